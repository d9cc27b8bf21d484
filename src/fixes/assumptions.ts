import { code } from '../core/wording.js';
import type { GlobalNames } from './proofs/global-names.js';

interface Kind {
  /** As a clause that a reader can check. */
  says(name: string): string;
  isDisprovedBy(other: GlobalNames, name: string): boolean;
}

/** What a fix may take for granted of the other scripts of its pages. */
const ASSUMPTIONS = {
  /** A new global. */
  unknown: {
    says: (name) => `no other script of the page uses the name ${code(name)}`,
    isDisprovedBy: ({ properties, variables }, name) => properties.has(name) || variables.has(name),
  },
  /** A top-level name that becomes a property of `window`. */
  'not-on-window': {
    says: (name) => `no other script of the page uses ${code(`window.${name}`)}`,
    isDisprovedBy: ({ properties }, name) => properties.has(name),
  },
  /** A top-level `const`, which refuses other scripts' writes, or a `let` that starts without their value. */
  unassigned: {
    says: (name) => `no other script assigns to ${code(name)}`,
    isDisprovedBy: ({ assigned }, name) => assigned.has(name),
  },
  /** A global whose type the fix rests on. */
  'own-global': {
    says: (name) => `no other script assigns to ${code(name)}`,
    isDisprovedBy: ({ assigned, declared }, name) => assigned.has(name) || declared.has(name),
  },
  'own-property': {
    says: (name) => `no other script assigns to ${code(`.${name}`)}`,
    isDisprovedBy: ({ written }, name) => written.has(name),
  },
  /** A method whose result is known by its name. */
  'built-in-method': {
    says: (name) => `${code(name)} is the built-in method`,
    isDisprovedBy: ({ methods }, name) => methods.has(name),
  },
  /** A field that becomes an assignment, which would call a subclass's setter. */
  'no-accessor': {
    says: (name) => `no subclass has a getter or setter ${code(name)}`,
    isDisprovedBy: ({ accessors }, name) => accessors.has(name),
  },
} satisfies Record<string, Kind>;

export interface Assumption {
  name: string;
  is: keyof typeof ASSUMPTIONS;
}

export const kindOf = ({ is }: Assumption): Kind => ASSUMPTIONS[is];
export const wordsFor = (assumption: Assumption): string => kindOf(assumption).says(assumption.name);
