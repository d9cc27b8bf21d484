// Evaluates a guard for one target. It is written once for both callers: one that sees a single script and cannot wait,
// and one that reads the project.
import type { EvidenceNode, Failure, Guard, GuardNode } from '../analysis/js/guards/graph.js';
import type { Provision } from '../analysis/js/polyfills/keys.js';
import type { Tested } from '../analysis/use.js';
import type { MitigationKind } from '../core/evidence.js';
import { isProof } from './table.js';

/** A guard in the graph of a file. */
export interface Site {
  path: string;
  guards: readonly GuardNode[];
  guard: Guard;
  /** Set where a failure cannot travel to it. */
  isLater?: boolean;
}

export interface Question {
  /** The target's label. Without one, it asks whether there is evidence for any target and any API. */
  target?: string;
  failure: Failure;
  /** The API's own name. */
  name?: string;
  tested?: Tested;
  /** For a question that is asked of many places: the guards found open, each with the fewest files on the way to it. */
  open?: WeakMap<readonly GuardNode[], Map<string, number>>;
  /** Collects the lists of targets that were looked at. Two targets that no list tells apart get the same answer. */
  consulted?: Set<readonly string[]>;
}

export interface Found {
  kind: MitigationKind;
  path: string;
  at: number;
}

export type ForeignNode = Extract<GuardNode, { is: 'flag' | 'used' | 'unread' | 'loaded' }>;

/** What lies beyond a file. */
export interface Elsewhere {
  /** The guards that must all hold for this one to. */
  sitesOf(node: ForeignNode, path: string, question: Question): Iterator<Site> | AsyncIterator<Site>;
  mayBePolyfilled(api: Provision): boolean | Promise<boolean>;
}

/** The evidence on every way, which is none where there is no way. Nothing where a way is open. */
type Result = readonly Found[] | undefined;
type Steps<Value> = Generator<unknown, Value, unknown>;

// Past these a way counts as open, so that the work on one use is bounded.
const MAX_FILES = 5;
const MAX_DEPTH = 400;
const MAX_STEPS = 20_000;

/** Stands for a way that leads back to the place in question, and so adds none. */
const CIRCLE: Found = { kind: 'feature-test', path: '', at: -1 };

class Evaluation {
  readonly #known = new Map<readonly GuardNode[], Map<string, Result>>();
  #steps = 0;

  constructor(
    private readonly question: Question,
    private readonly elsewhere: Elsewhere,
  ) {}

  *of(site: Site, guard: Guard, failure: Failure, files: number, depth: number): Steps<Result> {
    const node = site.guards[guard];
    if (!node || depth > MAX_DEPTH || ++this.#steps > MAX_STEPS) return undefined;
    if (node.is === 'evidence')
      return (yield* this.#holds(node, failure)) ? [{ kind: node.kind, path: site.path, at: node.at }] : undefined;
    const known = this.#known.get(site.guards) ?? new Map<string, Result>();
    const key = `${guard} ${failure}`;
    if (known.has(key)) return known.get(key);
    const open = this.question.open?.get(site.guards) ?? new Map<string, number>();
    if ((open.get(key) ?? Infinity) <= files) return undefined;
    this.#known.set(site.guards, known.set(key, [CIRCLE]));
    const result = yield* this.#compute(node, site, failure, files, depth + 1);
    if (!result && this.#steps <= MAX_STEPS) this.question.open?.set(site.guards, open.set(key, files));
    // What rests on a circle may not outlast it.
    if (result?.includes(CIRCLE)) known.delete(key);
    else known.set(key, result);
    return result;
  }

  *#compute(
    node: Exclude<GuardNode, EvidenceNode>,
    site: Site,
    failure: Failure,
    files: number,
    depth: number,
  ): Steps<Result> {
    switch (node.is) {
      case 'all': {
        let found: Result = [];
        for (const guard of node.of) found &&= joined(found, yield* this.of(site, guard, failure, files, depth));
        return found;
      }
      case 'any': {
        let likely: Result;
        for (const guard of node.of) {
          const found = yield* this.of(site, guard, failure, files, depth);
          if (found?.every(isProof)) return found;
          likely ??= found;
        }
        return likely;
      }
      case 'step':
        return yield* this.of(site, node.of, failure === 'uncaught' ? failure : node[failure], files, depth);
      case 'reached':
      case 'likely': {
        const found = yield* this.of(site, node.of, failure, files, depth);
        if (!found?.length) return undefined;
        return node.is === 'reached'
          ? found
          : found.map((one) => (one === CIRCLE ? one : { ...one, kind: 'guarded-method' }));
      }
      default: {
        let found: Result = files < MAX_FILES ? [] : undefined;
        const sites = this.elsewhere.sitesOf(node, site.path, this.question);
        while (found) {
          const next = (yield sites.next()) as IteratorResult<Site>;
          if (next.done) break;
          const { guard, isLater } = next.value;
          found = joined(found, yield* this.of(next.value, guard, isLater ? 'uncaught' : failure, files + 1, depth));
        }
        return found;
      }
    }
  }

  *#holds({ targets, unless, about, on, catches }: EvidenceNode, failure: Failure): Steps<boolean> {
    const { target, name, tested } = this.question;
    if (catches) return catches === failure;
    if (target === undefined) return true;
    if (targets) this.question.consulted?.add(targets);
    if (targets && !targets.includes(target)) return false;
    if (about !== undefined) {
      const isSameObject = on === undefined || on === tested?.on || (on === '*' && tested?.isInstance === true);
      return isSameObject && tested?.names.some((one) => one.toLowerCase() === about.toLowerCase()) === true;
    }
    // A polyfill for the API itself passes the test, and then also serves the use.
    return !unless || unless.name === name || !(yield this.elsewhere.mayBePolyfilled(unless));
  }
}

/** Every way must be closed, and the weakest evidence speaks for all. */
function joined(found: readonly Found[], more: Result): Result {
  if (!more) return undefined;
  const all = [...new Set([...found, ...more])];
  const likely = all.filter((one) => !isProof(one));
  return [
    ...(likely.length > 0 ? likely : all.filter((one) => one !== CIRCLE)).slice(0, 3),
    ...(all.includes(CIRCLE) ? [CIRCLE] : []),
  ];
}

function* evaluate(site: Site, question: Question, elsewhere: Elsewhere): Steps<Found[]> {
  const found = yield* new Evaluation(question, elsewhere).of(site, site.guard, question.failure, 0, 0);
  return found?.filter((one) => one !== CIRCLE) ?? [];
}

/** What keeps the target away from a place, or catches its failure there. Empty where nothing does. */
export async function evidenceAt(site: Site, question: Question, elsewhere: Elsewhere): Promise<Found[]> {
  const steps = evaluate(site, question, elsewhere);
  let step = steps.next();
  while (!step.done) step = steps.next(await step.value);
  return step.value;
}

/** `evidenceAt` for one place and one target after another. Most targets take the same ways, which are followed once. */
export function evidenceByTarget(site: Site, elsewhere: Elsewhere): (question: Question) => Promise<Found[]> {
  const answers: { target: string; consulted: (readonly string[])[]; found: Found[] }[] = [];
  return async (question) => {
    const { target = '' } = question;
    const alike = answers.find((one) =>
      one.consulted.every((list) => list.includes(one.target) === list.includes(target)),
    );
    if (alike) return alike.found;
    const consulted = new Set<readonly string[]>();
    const found = await evidenceAt(site, { ...question, consulted }, elsewhere);
    answers.push({ target, consulted: [...consulted], found });
    return found;
  };
}

/** The same as `evidenceAt`, where `elsewhere` answers at once. */
export function evidenceAtOnce(site: Site, question: Question, elsewhere: Elsewhere): Found[] {
  const steps = evaluate(site, question, elsewhere);
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}

/** A way that nothing guards. */
export const UNGUARDED: Site = { path: '', guards: [], guard: 0 };
