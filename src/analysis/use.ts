import type { Lack } from '../compat/table.js';
import type { Problem } from '../core/rule.js';
import type { Guard, GuardNode } from './js/guards/graph.js';
import type { Provision } from './js/polyfills/keys.js';

/** What a test that the data cannot decide must have asked for, to be a test of this use. */
export interface Tested {
  names: string[];
  /** The text of the use's receiver. */
  on?: string;
  /** Whether a test on another object may be one on the same type. */
  isInstance?: boolean;
}

/** The use of a feature that some targets lack, with all that the providers need to weigh it. */
export interface Use {
  /** The problem's message lists these, and is reworded where evidence takes some away. */
  lacks: readonly Lack[];
  guard: Guard;
  throws?: boolean;
  tested?: Tested;
  /** What a polyfill would have to define. */
  provision?: Provision;
  /** Where in its file it is reached while the file loads, if it is. */
  loadTime?: number;
}

/** A feature that a build can write in an older way. `group` and `name` are its keys in the compatibility table. */
export interface Lowerable {
  kind: 'syntax' | 'nesting' | 'prefixes' | 'values';
  group: string;
  name: string;
  /** The edition that brought a form of syntax. */
  since?: number;
  /** Whether `compiled: true` stands for it, unless the build is seen to leave it in. */
  isPromised?: boolean;
}

export interface UseProblem extends Problem {
  use?: Use;
  /** The graph that holds the guard of its use, once it is weighed. */
  guards?: readonly GuardNode[];
  lowerable?: Lowerable;
  /** In built output: the name of a method that is taken for the built-in, though its receiver is not known. */
  method?: string;
  /** What a target loses by a style, where that is more than polish. */
  loses?: 'block' | 'layout';
  /** For the report, where the problem is cleared on the policy's word alone. */
  note?: string;
}

/** What a rule has found in one file, and the graph that holds the guards of its uses. */
export interface FileProblems {
  problems: UseProblem[];
  guards: GuardNode[];
}

export const guardsOf = (problems: readonly UseProblem[]): Guard[] => problems.flatMap(({ use }) => use?.guard ?? []);
