import { declaredKeys } from '../../analysis/scripts/keys.js';
import { memoize, once } from '../../core/collections.js';
import { isStackOverflow, UncheckableError } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import type { Problem } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { legacyKindOf, wholeLanguageOf } from '../../syntax/file-kinds.js';
import type { Analysis, Depth, Environment } from './script.js';

// Each language's parser and tables load only when a file needs them.
const scripts = once(() => import('./script.js'));
const styles = once(() => import('../css/check.js'));
const templates = once(() => import('../html/check.js'));

export const holdsScripts = (path: string): boolean => /^(script|template)/.test(legacyKindOf(path) ?? '');

/** One legacy group in one snapshot. It analyses each file once, and knows the group's polyfills. */
export class GroupFiles {
  readonly #declared: Set<string>;

  constructor(
    readonly group: LegacyGroup,
    private readonly files: Files,
    private readonly wantsFixes: boolean,
  ) {
    this.#declared = new Set(group.polyfills.flatMap(declaredKeys));
  }

  /** The files that can hold a polyfill, ignored ones included. */
  readonly scriptPaths = once(async () =>
    (await this.files.snapshot.list()).filter((path) => holdsScripts(path) && this.group.contains(path)),
  );

  readonly #analyses = new Map<string, { depth: Depth; analysis: Promise<Analysis> }>();

  /** A deeper analysis serves for a shallower one. */
  #analysisOf(path: string, depth: Depth): Promise<Analysis> {
    const known = this.#analyses.get(path);
    if (known && (depth === 'definitions' || known.depth === depth)) return known.analysis;
    const analysis = this.#analyze(path, { ...this.group, depth });
    this.#analyses.set(path, { depth, analysis });
    return analysis;
  }

  async #analyze(path: string, environment: Environment): Promise<Analysis> {
    const kind = legacyKindOf(path);
    const { text = '' } = (await this.files.text(path)) ?? {};
    if (kind === 'script') return (await scripts()).analyzeScript(text, environment);
    if (kind === 'style')
      return { problems: (await styles()).checkStyle(text, this.group.targets), definitions: new Set() };
    return (await templates()).analyzeTemplate(text, environment, wholeLanguageOf(kind));
  }

  async problemsIn(path: string): Promise<Problem[]> {
    const { problems, definitions } = await this.#analysisOf(path, this.wantsFixes ? 'fixes' : 'problems');
    const standing: Problem[] = [];
    for (const problem of problems) {
      const { keys = [], name = '' } = problem.unless ?? {};
      const isDefined = keys.some((key) => definitions.has(key) || this.#declared.has(key));
      const elsewhere = keys.length > 0 && !isDefined ? await this.#definedNear(name) : undefined;
      if (!isDefined && !keys.some((key) => elsewhere?.has(key))) standing.push(problem);
    }
    return standing;
  }

  /** A file that cannot be read defines nothing. If it is guarded, its own check says so. */
  async definitionsIn(path: string): Promise<ReadonlySet<string>> {
    try {
      return (await this.files.textIfReadable(path))
        ? (await this.#analysisOf(path, 'definitions')).definitions
        : new Set();
    } catch (error) {
      if (isStackOverflow(error) || error instanceof UncheckableError) return new Set();
      throw error;
    }
  }

  /** The paths whose text has one of the names. No other file can use or define it, so no other is parsed. */
  async mentioning(test: (source: Source) => boolean): Promise<string[]> {
    const paths = await this.scriptPaths();
    const sources = await Promise.all(paths.map((path) => this.files.textIfReadable(path)));
    return paths.filter((_, at) => sources[at] && test(sources[at]));
  }

  readonly #definedNear = memoize(async (name: string): Promise<Set<string>> => {
    const keys = new Set<string>();
    for (const path of await this.mentioning(({ text }) => text.includes(name))) {
      for (const key of await this.definitionsIn(path)) keys.add(key);
    }
    return keys;
  });
}
