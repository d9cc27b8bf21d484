import { mayShapeBuild } from '../analysis/project/builds/config-names.js';
import { aliasesIn } from '../analysis/project/symlinks.js';
import { append, once } from '../core/collections.js';
import { filesOf } from '../core/files.js';
import type { Finding, Report, Scope } from '../core/report.js';
import type { Problem, Reporter } from '../core/rule.js';
import { type Change, pathsOf, type Range } from '../core/snapshot.js';
import type { Source } from '../core/source.js';
import { DIRECTIVE } from '../core/suppressions.js';
import type { Policies } from '../policy/load.js';
import { CATALOG, FAMILIES } from '../rules/catalog.js';
import type { Family, Sides } from '../rules/family.js';
import { holdsScripts, legacyKindOf } from '../syntax/file-kinds.js';
import { checkFiles } from './file-checks.js';
import type { Outcome } from './outcome.js';
import { CheckedSide, type FixTaker } from './side.js';

export interface Question extends Range {
  policies: Policies;
  families?: readonly Family[];
  /** Limits the findings to these paths. */
  includes?: (path: string) => boolean;
  scope?: Scope;
  /** Leaves the files that the change may harm from afar to the caller, who asks `reachesFurther`. */
  staysNear?: boolean;
}

/** The one question that every way in asks: what did this change make worse? Each answer costs only what it needs. */
export class Comparison {
  readonly head: CheckedSide;
  readonly base?: CheckedSide;
  readonly #changes: readonly Change[];
  readonly #families: readonly Family[];
  /** Whether findings in a file are asked for, under any of its names. */
  readonly includes: (path: string) => boolean;
  readonly #linked = new Set<string>();
  /** The names behind symlinks under which the base is checked. */
  readonly #baseAliases: string[] = [];
  readonly #ofChange = new Map<Source, Problem[]>();
  readonly #sides?: Sides;
  readonly #earlierPath: Map<string, string | undefined>;
  /** Unchanged files whose findings may differ all the same. */
  readonly #affected = new Set<string>();
  /** Files that were checked in the head alone, because nothing can have made them differ. */
  readonly #untouched = new Set<string>();

  constructor(
    private readonly question: Question,
    private readonly onFix?: FixTaker,
  ) {
    const { head, base, policies, families = FAMILIES, includes = () => true } = question;
    const deleted = new Set(base?.changes.flatMap(({ before, after }) => (before && before !== after ? before : [])));
    this.head = new CheckedSide(filesOf(head), policies.effective, deleted, base && filesOf(base.snapshot));
    this.base = base && new CheckedSide(filesOf(base.snapshot), policies.effective);
    this.#changes = base?.changes ?? [];
    this.#families = families;
    this.includes = (path) => includes(path) || this.#linked.has(path);
    this.#earlierPath = new Map(this.#changes.flatMap(({ before, after }) => (after ? [[after, before]] : [])));
    const report: Reporter = (source, problem) => append(this.#ofChange, source, problem);
    this.#sides = this.base && {
      base: this.base,
      head: this.head,
      changes: this.#changes,
      policies,
      catalog: CATALOG,
      report,
    };
  }

  /** A head without problems needs no look at the base. */
  async findings(): Promise<Finding[]> {
    await this.#examineHead();
    return this.head.problems.size + this.#ofChange.size > 0 ? (await this.outcome()).findings : [];
  }

  /** The findings, and what was fixed and suppressed. */
  readonly outcome = once(async (): Promise<Outcome> => {
    const { head, base } = this;
    await this.#examineHead();
    await this.#examineBase();
    if (head.problems.size + this.#ofChange.size + (base?.problems.size ?? 0) === 0)
      return { findings: [], fixed: 0, suppressed: 0 };
    return (await import('./outcome.js')).outcomeOf({
      head,
      base,
      changes: this.#changes,
      families: this.#families,
      ofChange: this.#ofChange,
      untouched: this.#untouched,
      includes: this.includes,
      scope: this.question.scope ?? 'new',
    });
  });

  /** Whether the change may alter the findings of a file that it leaves alone. */
  async reachesFurther(): Promise<boolean> {
    await this.#examineHead();
    return this.#sides !== undefined && (await this.#dependants(this.#sides)).length > 0;
  }

  /** What the families add to the report. */
  async summary(): Promise<Partial<Report>> {
    const sides = this.#sides;
    await this.#examineHead();
    const parts = sides ? await Promise.all(this.#families.map(async (family) => family.summarize?.(sides))) : [];
    return Object.assign({}, ...parts) as Partial<Report>;
  }

  readonly #examineHead = once(async (): Promise<void> => {
    const { head } = this;
    const sides = this.#sides;
    const isWhole = !sides || this.question.scope === 'all';
    const paths = isWhole ? await head.files.snapshot.list() : [...this.#earlierPath.keys()];
    const aliases = await this.#aliasesToCheck(isWhole);
    await this.#checkInHead([...new Set([...paths, ...aliases.keys()])], aliases);
    if (sides) {
      for (const path of this.question.staysNear ? [] : await this.#dependants(sides)) this.#affected.add(path);
      for (const path of paths) if (this.#isUnchanged(path) && !this.#affected.has(path)) this.#untouched.add(path);
      for (const name of [...this.#baseAliases, ...this.#affected]) this.#untouched.delete(aliases.get(name) ?? name);
      if (!isWhole) await this.#checkInHead([...this.#affected]);
    }
    const edited = new Set(this.#changes.flatMap(({ after, sameContent }) => (after && !sameContent ? after : [])));
    for (const family of this.#families)
      await family.checkSnapshot?.(head, {
        head: head.files,
        edited,
        touches: this.#touches,
        own: this.question.policies.head,
      });
    await head.releaseFixes('the configuration', this.onFix);
    if (sides) for (const family of this.#families) await family.checkChange?.(sides);
    await noteSuppressingFiles(head);
  });

  /** The legacy files whose evidence the change may alter. A file behind a symlink changes under the link's name too. */
  async #dependants({ base, head, changes }: Sides): Promise<string[]> {
    const mayBear = (path: string): boolean =>
      legacyKindOf(path) === 'compiled-style' || holdsScripts(path) || mayShapeBuild(path);
    const isAsked = this.#families.some(({ reads }) => reads) && head.policy.legacy.length > 0;
    const lost = head.deleted.size > 0 && head.files.snapshot.links ? [...(await aliasesIn(base.files)).keys()] : [];
    const gone = await Promise.all(
      lost.map(async (name) => ((await head.files.resolve(name)).kind === 'file' ? [] : name)),
    );
    const all = [...changes, ...[...this.#baseAliases, ...gone.flat()].map((name) => ({ before: name, after: name }))];
    if (!isAsked || !pathsOf(all).some(mayBear)) return [];
    const { dependantsOf } = await import('../mitigations/dependants.js');
    const paths: string[] = [];
    for (const group of head.policy.legacy) paths.push(...(await dependantsOf(all, base.files, head.files, group)));
    return paths.filter(this.#isUnchanged);
  }

  readonly #isUnchanged = (path: string): boolean => !this.#earlierPath.has(path) && !this.head.deleted.has(path);

  readonly #touches = (path: string): boolean =>
    !this.base || this.question.scope === 'all' || this.#earlierPath.has(path);

  /** A file behind a symlink is checked under the link's name, when it or the way to it has changed. */
  async #aliasesToCheck(isWhole: boolean): Promise<Map<string, string>> {
    const { head, base } = this;
    const isRead = (path: string): boolean => this.#families.some((family) => family.reads?.(path, head.policy));
    const aliases = new Map<string, string>();
    for (const [name, real] of await aliasesIn(head.files)) {
      if (!isRead(name)) continue;
      if (this.includes(name)) this.#linked.add(real);
      const hasChanged = this.#earlierPath.has(real) || (await base?.files.resolve(name))?.path !== real;
      if (hasChanged) this.#baseAliases.push(name);
      if (hasChanged || isWhole) aliases.set(name, real);
    }
    return aliases;
  }

  #checkInHead(paths: readonly string[], aliases?: ReadonlyMap<string, string>): Promise<void> {
    const { base } = this;
    const textBefore = async (path: string): Promise<string> => {
      const before = this.#earlierPath.has(path) ? this.#earlierPath.get(path) : path;
      return (before ? await base?.files.textIfReadable(before) : undefined)?.text ?? '';
    };
    const run = { families: this.#families, textBefore: base && textBefore, onFix: this.onFix };
    return checkFiles(
      this.head,
      paths.filter((path) => this.includes(path) || this.#linked.has(aliases?.get(path) ?? '')),
      run,
    );
  }

  async #examineBase(): Promise<void> {
    const { base } = this;
    if (!base) return;
    const paths = [...this.#changes.flatMap(({ before }) => before ?? []), ...this.#affected];
    const aliases = this.#baseAliases.length > 0 ? await aliasesIn(base.files) : new Map<string, string>();
    const linked = this.#baseAliases.filter((name) => aliases.has(name));
    await checkFiles(base, [...new Set([...paths, ...linked])], { families: this.#families });
    for (const family of this.#families)
      await family.checkSnapshot?.(base, {
        head: this.head.files,
        edited: new Set(),
        touches: this.#touches,
        own: this.question.policies.base,
      });
    await noteSuppressingFiles(base);
  }
}

/** A file without findings can still hold a suppression that is malformed or unused. */
async function noteSuppressingFiles(side: CheckedSide): Promise<void> {
  for (const path of Object.values(side.checked).flatMap((paths) => [...paths])) {
    const source = side.policy.protects(path) ? undefined : await side.files.textIfReadable(path);
    if (source?.text.includes(DIRECTIVE) && !side.problems.has(source)) side.problems.set(source, []);
  }
}
