import type { Guard } from './js/guards/graph.js';

/** Something that a file does when it runs. */
export interface Step {
  /** An offset in the file. */
  at: number;
  guard: Guard;
  /** Its place in the order in which the file loads, counted as offsets. Nothing where that is not certain. */
  time?: number;
}

/** Added to the offsets of what runs before all the code of a file, and of what runs after it. */
export const FIRST = -1e9;
export const LAST = 1e9;

export interface Load extends Step {
  /** As it is written. */
  name: string;
  /** A module's name, a script's address, a directive of Sprockets, or a template that a page extends or includes. */
  how: 'module' | 'address' | 'directive' | 'template';
  /** Whether it is loaded for what it does, or in a way that hides who uses its exports. */
  isBare: boolean;
}
