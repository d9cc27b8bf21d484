// A guard says what would keep a browser away from a place in a script. It is plain data and names what lies in other
// files without reading them, so it can be kept by the script's text. src/mitigations/guards.ts evaluates it.
import { append } from '../../../core/collections.js';
import type { MitigationKind } from '../../../core/evidence.js';
import type { Foreign } from '../access.js';
import type { Provision } from '../polyfills/keys.js';

/** The index of a node in its graph. */
export type Guard = number;

/** How a failure travels: as an exception, as a rejected promise, or past every `catch` around. */
export type Failure = 'exception' | 'rejection' | 'uncaught';

export interface EvidenceNode {
  is: 'evidence';
  kind: MitigationKind;
  /** An offset in the file. */
  at: number;
  /** The labels of the targets that it holds for, unless it holds for all. */
  targets?: string[];
  /** A polyfill of this would make the test pass. */
  unless?: Provision;
  /** A test that the data cannot decide counts only for the API of this name, on this receiver or on `*` for any. */
  about?: string;
  on?: string;
  catches?: Failure;
}

export type GuardNode =
  | EvidenceNode
  | { is: 'all' | 'any'; of: Guard[] }
  /** Code that nothing is seen to reach may be reached unseen, so this needs some evidence. */
  | { is: 'reached'; of: Guard }
  | { is: 'likely'; of: Guard }
  | { is: 'step'; of: Guard; exception: Failure; rejection: Failure }
  /** A value of another script's never comes out this way. `isOptional`: unless no other script gives it one. */
  | { is: 'flag'; flag: Foreign; isCalled: boolean; outcome: boolean; hasArguments?: boolean; isOptional?: boolean }
  /** Each use in other files of this global, or of this file's export, is guarded. */
  | { is: 'used'; name: string; isExport: boolean }
  /** No other script that could hold the object reads a property of this name. */
  | { is: 'unread'; name: string }
  /** Each load of this file is guarded. */
  | { is: 'loaded' };

/** Nothing stands in the way. */
export const OPEN: Guard = 0;
/** There is no way here. */
export const CLOSED: Guard = 1;
export const LOADED: Guard = 2;

const MAX_NODES = 200_000;
const MAX_DEPTH = 500;

/** Whether a guard can hold for any target: never, only where the file is not loaded at all, or perhaps. */
type Prospect = 0 | 1 | 2;
const [NEVER, IF_LOADED, PERHAPS] = [0, 1, 2] as const;

export class Graph {
  readonly nodes: GuardNode[] = [{ is: 'any', of: [] }, { is: 'all', of: [] }, { is: 'loaded' }];
  readonly #waiting = new Map<Guard, () => Guard>();
  readonly #prospects = new Map<Guard, Prospect>([[LOADED, IF_LOADED]]);

  add(node: GuardNode): Guard {
    return 'of' in node && node.of === OPEN ? OPEN : this.nodes.push(node) - 1;
  }

  any(guards: readonly Guard[]): Guard {
    const of = [...new Set(guards)].filter((guard) => guard !== OPEN);
    return of.length > 1 ? this.add({ is: 'any', of }) : (of[0] ?? OPEN);
  }

  all(guards: readonly Guard[]): Guard {
    const of = [...new Set(guards)].filter((guard) => guard !== CLOSED);
    return of.includes(OPEN) ? OPEN : of.length > 1 ? this.add({ is: 'all', of }) : (of[0] ?? CLOSED);
  }

  /** For code that runs apart from the place that hands it on. */
  later(of: Guard): Guard {
    return this.add({ is: 'step', of, exception: 'uncaught', rejection: 'uncaught' });
  }

  /** A guard that `finish` builds if it matters. Calls go in circles, and their chains may be longer than the stack. */
  defer(build: () => Guard): Guard {
    const guard = this.add({ is: 'any', of: [] });
    this.#waiting.set(guard, build);
    return guard;
  }

  /** Builds what the roots rest on, the nearest first. One open way settles a guard, and what is left unbuilt is open. */
  finish(roots: readonly Guard[], most = MAX_NODES): GuardNode[] {
    const needed = new Set(roots);
    for (const guard of needed)
      if (this.#prospectOf(guard, 0, most) !== NEVER)
        for (const child of childrenOf(this.nodes[guard])) needed.add(child);
    this.#waiting.clear();
    return this.nodes;
  }

  #prospectOf(guard: Guard, depth: number, most: number): Prospect {
    const known = this.#prospects.get(guard);
    if (known !== undefined || depth > MAX_DEPTH) return known ?? PERHAPS;
    // A circle may hold.
    this.#prospects.set(guard, PERHAPS);
    const build = this.nodes.length < most ? this.#waiting.get(guard) : undefined;
    if (build) this.nodes[guard] = { is: 'any', of: [build()] };
    const node = this.nodes[guard];
    const isAny = node?.is === 'any';
    let prospect: Prospect = isAny ? NEVER : PERHAPS;
    for (const child of childrenOf(node)) {
      const inner = this.#prospectOf(child, depth + 1, most);
      if (isAny ? inner > prospect : inner < prospect) prospect = inner;
      if (isAny === (prospect === PERHAPS)) break;
    }
    // What keeps a browser from loading the file keeps it from all the other ways too.
    if (prospect === IF_LOADED)
      this.nodes[guard] = { is: 'step', of: LOADED, exception: 'uncaught', rejection: 'uncaught' };
    this.#prospects.set(guard, prospect);
    return prospect;
  }
}

/** What keeps a browser from running a script at all. */
export function startOf(
  { fragment, skippedBy: targets }: { fragment?: { locate(offset: number): number }; skippedBy?: string[] },
  graph: Graph,
): Guard {
  if (!fragment) return LOADED;
  return targets ? graph.add({ is: 'evidence', kind: 'module-fallback', at: fragment.locate(0), targets }) : OPEN;
}

export const childrenOf = (node: GuardNode | undefined): readonly Guard[] =>
  node && 'of' in node ? (typeof node.of === 'number' ? [node.of] : node.of) : [];

/** The guards that pass the test, and all that are made of them. */
export function guardsAbove(nodes: readonly GuardNode[], test: (node: GuardNode) => boolean): Set<Guard> {
  const parents = new Map<Guard, Guard[]>();
  const found = new Set<Guard>();
  for (const [guard, node] of nodes.entries()) {
    if (test(node)) found.add(guard);
    for (const child of childrenOf(node)) append(parents, child, guard);
  }
  for (const guard of found) for (const parent of parents.get(guard) ?? []) found.add(parent);
  return found;
}
