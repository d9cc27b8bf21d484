import { LOADED } from '../analysis/js/guards/graph.js';
import { holdsAny, isPatchable, type Provision } from '../analysis/js/polyfills/keys.js';
import {
  keysOfAddress,
  keysOfCopy,
  keysOfEntry,
  keysOfLoad,
  mentionsOfPackages,
} from '../analysis/js/polyfills/packages.js';
import type { AddedPolyfills, Build } from '../analysis/project/builds/build.js';
import { buildsOf } from '../analysis/project/builds/builds.js';
import { reaches } from '../analysis/project/builds/two-bundles.js';
import { isPage, type Loading, loadingOf } from '../analysis/project/loading.js';
import { isStrayBundle } from '../analysis/project/stray-bundles.js';
import type { Step } from '../analysis/steps.js';
import { scriptSupport } from '../compat/scripts.js';
import { memoize, memoizeWeakly, words } from '../core/collections.js';
import type { Evidence } from '../core/evidence.js';
import { code, escapeRegExp } from '../core/wording.js';
import { isCompiled } from '../policy/groups.js';
import { placeOfGroup } from '../policy/policy.js';
import { type Elsewhere, evidenceAt, type Site } from './guards.js';
import { OtherFiles } from './other-files.js';

/** A definition of some APIs in a file, or the load of a package that has them. */
export interface Polyfill extends Step, Site {
  keys: ReadonlySet<string>;
}

export interface PolyfillQuestion {
  provision: Provision;
  path: string;
  target: string;
  loadTime?: number;
  reads: Set<string>;
  /** The same project before the change, if there is one. */
  before?: Loading;
}

/** `remark` says why a polyfill of the project does not count. */
interface Answer {
  evidence?: Evidence;
  remark?: string;
}

type Added = Omit<AddedPolyfills, 'keys'> & { keys: ReadonlySet<string> };

const addedBy = memoizeWeakly(({ polyfills = [], loads = [], coreJs }: Build): Added[] =>
  [
    ...polyfills,
    ...loads.flatMap(({ name, place }) =>
      name.startsWith('.') ? [] : { place, keys: keysOfLoad({ name, how: 'module' }, false, coreJs) },
    ),
  ].map((one) => ({ ...one, keys: new Set(one.keys) })),
);

/** The polyfills of a project, and which of them reach a script in time. */
export class Polyfills {
  readonly #declared: ReadonlySet<string>;

  constructor(readonly loading: Loading) {
    this.#declared = new Set(loading.scripts.group.polyfills.flatMap(keysOfEntry));
  }

  /** One search serves all the APIs that are announced together. */
  expect(provisions: readonly Provision[]): void {
    this.loading.scripts.search.expect(
      provisions.filter(({ keys }) => !holdsAny(this.#declared, keys)).flatMap(wordsFor),
    );
  }

  elsewhere(reads: Set<string>, asker = ''): Elsewhere {
    const others = new OtherFiles(this.loading, reads);
    return {
      sitesOf: (node, path, question) => others.sitesOf(node, path, question),
      mayBePolyfilled: async (provision) => {
        const { group } = this.loading.scripts;
        const near = (await this.#definitionsOf(provision)).filter(({ path }) => group.contains(path) || isPage(path));
        for (const { path } of near) reads.add(path);
        return near.length > 0 || (await this.#given(provision, asker, reads)) !== undefined;
      },
    };
  }

  /** What the policy gives every file of the group, or its build gives this one. Without a target, any will do. */
  async #given({ keys }: Provision, path: string, reads: Set<string>, label?: string): Promise<Evidence | undefined> {
    const { group } = this.loading.scripts;
    if (holdsAny(this.#declared, keys)) return { kind: 'declared-polyfill', ...placeOfGroup(group) };
    const target = group.targets.find((one) => one.label === label);
    const added = (await this.addedByBuilds(path)).find(
      (one) => holdsAny(one.keys, keys) && (!target || reaches(one, target)),
    );
    if (added) reads.add(added.place.path);
    return added && { kind: 'build', ...added.place };
  }

  /** The builds that speak for a file. One that runs as it is written has none. */
  readonly buildsFor = memoize(async (path: string): Promise<Build[]> => {
    const { files, group } = this.loading.scripts;
    return isCompiled(path, group) ? buildsOf(files).covering(path, 'scripts') : [];
  });

  async addedByBuilds(path: string): Promise<Added[]> {
    return (await this.buildsFor(path)).flatMap(addedBy);
  }

  /** What one file defines, or loads from outside the repository. A file that is in it is read, whatever its name. */
  readonly inFile = memoize(async (path: string): Promise<Polyfill[]> => {
    const { scripts, resolver } = this.loading;
    const outline = await scripts.outlineOf(path);
    if (!outline) return [];
    const { guards, polyfills, loads, installs } = outline;
    const found = polyfills.map(({ keys, ...step }): Polyfill => ({ ...step, keys: new Set(keys), path, guards }));
    // A copy of a known package is not read to its last API, once one of them shows that it is that package.
    const named = new Set(keysOfAddress(`/${path}`));
    const first = found.find(({ keys }) => holdsAny(named, [...keys]));
    const copied = first ? [...named] : keysOfCopy(path, (await scripts.files.text(path))?.text ?? '');
    if (copied.length > 0) found.push({ at: first?.at ?? 0, guard: LOADED, keys: new Set(copied), path, guards });
    const builds = loads.some(({ name }) => name.startsWith('core-js')) ? await this.buildsFor(path) : [];
    const coreJs = builds.every((build) => build.coreJs) ? builds[0]?.coreJs : undefined;
    for (const load of loads) {
      const keys =
        load.how !== 'directive' || (await resolver.runsSprockets()) ? keysOfLoad(load, installs, coreJs) : [];
      if (keys.length > 0 && (await resolver.resolve(load, path)).length === 0)
        found.push({ ...load, keys: new Set(keys), path, guards });
    }
    return found;
  });

  /** Wherever in the project they are. A test's mock is none. */
  #definitionsOf({ name, owner = '', keys }: Provision): Promise<Polyfill[]> {
    return this.#definitions([name, owner, ...keys].join('\0'));
  }

  readonly #definitions = memoize(async (joined: string): Promise<Polyfill[]> => {
    const [name = '', owner, ...keys] = joined.split('\0');
    const { search } = this.loading.scripts;
    const defining = new RegExp(
      `\\b${escapeRegExp(name)}\\]?\\s*((\\?\\?|\\|\\|)?=(?![=>])|:)|function\\s+${escapeRegExp(name)}\\b|['" .]${escapeRegExp(name)}['" ,]|[{,]\\s*${escapeRegExp(name)}\\(`,
    );
    const paths = new Set<string>();
    for (const word of wordsFor({ name, owner, keys })) {
      for (const holder of await search.holding(word)) {
        const { text } = holder.source;
        const mayDefine = word !== (owner || name) || (defining.test(text) && mayExtend(text, keys));
        if (!mayDefine || paths.has(holder.path) || (await this.loading.isLeftOut(holder))) continue;
        if (!(await isStrayBundle(this.loading, holder))) paths.add(holder.path);
      }
    }
    const found: Polyfill[] = [];
    for (const path of paths) found.push(...(await this.inFile(path)).filter((one) => holdsAny(one.keys, keys)));
    return found;
  });

  async answer(question: PolyfillQuestion): Promise<Answer> {
    const { provision, path, target, reads } = question;
    const evidence = await this.#given(provision, path, reads, target);
    if (evidence) return { evidence };
    const names = isPatchable(provision.name, scriptSupport(this.loading.scripts.group.targets))
      ? []
      : [provision.name];
    const running: Polyfill[] = [];
    let remark: string | undefined;
    for (const polyfill of await this.#definitionsOf(provision)) {
      reads.add(polyfill.path);
      const asked = { target, failure: 'uncaught', name: provision.name, tested: { names, isInstance: true } } as const;
      if ((await evidenceAt(polyfill, asked, this.elsewhere(reads))).length === 0) running.push(polyfill);
      else remark = `The definition in ${code(polyfill.path, 200)} does not run on ${target}.`;
    }
    if (running.length === 0) return { remark };

    const ancestry = await this.loading.ancestryOf(path);
    for (const one of ancestry?.files ?? []) reads.add(one);
    const pages = ancestry?.pages.length ? ancestry.pages : [undefined];
    const answers: Answer[] = [];
    for (const page of pages) answers.push(await this.#onPage(page, running, question));
    const [served, unserved] = [answers.find((one) => one.evidence), answers.find((one) => !one.evidence)];
    if (!served?.evidence || !unserved) return served ?? unserved ?? {};
    return { evidence: { ...served.evidence, kind: 'polyfill-on-some-pages' }, remark: unserved.remark };
  }

  /** `page` is absent where none is seen to load the script. */
  async #onPage(page: string | undefined, polyfills: readonly Polyfill[], question: PolyfillQuestion): Promise<Answer> {
    let remark: string | undefined;
    for (const polyfill of polyfills) {
      const fault = await this.#faultOf(polyfill, page, question);
      const { path, at } = polyfill;
      if (!fault) return { evidence: { kind: 'polyfill', path, line: await this.loading.scripts.lineAt(path, at) } };
      remark ??= `${code(path, 200)} has a polyfill, but ${fault}. If your pages do load it first, name the API under \`polyfills\`.`;
    }
    return { remark };
  }

  /** What shows that a polyfill does not reach a use. One in the group counts unless something does. */
  async #faultOf(
    polyfill: Polyfill,
    page: string | undefined,
    question: PolyfillQuestion,
  ): Promise<string | undefined> {
    const { loading } = this;
    const { path, loadTime, reads } = question;
    if (polyfill.path === path)
      return (polyfill.time ?? -Infinity) > (loadTime ?? Infinity) ? 'it comes after this use' : undefined;
    const ancestry = await loading.ancestryOf(polyfill.path);
    const above = ancestry?.files ?? new Set([polyfill.path]);
    for (const one of above) reads.add(one);
    const templates = page ? await loading.below([page], ({ how }) => how === 'template') : undefined;
    const isOnPage = [...(templates ?? [])].some((one) => above.has(one));
    for (const start of loadTime === undefined ? [] : page ? [page] : (ancestry?.entries ?? []))
      if ((!page || isOnPage) && (await this.#comesLate(polyfill, start, question)))
        return `${code(start, 200)} runs this script first`;
    if (isOnPage || above.has(path)) return undefined;

    const { group } = loading.scripts;
    const builds = await this.buildsFor(path);
    if (builds.some(({ entries }) => entries?.some((entry) => above.has(entry))) && !page) return undefined;
    if (![...above].some(group.contains)) return 'nothing shows that it is loaded with this script';
    if (!ancestry) return undefined;
    const [closed] = builds.every(({ isClosed }) => isClosed) && ancestry.pages.length === 0 ? builds : [];
    if (closed) return `no entry in ${code(closed.place.path, 200)} leads to it`;
    const spots = page ? await loading.blindSpotsOf(page) : undefined;
    const isNamed = async (): Promise<boolean> =>
      (await Promise.all(ancestry.entries.map(loading.isNamed))).includes(true);
    if (page && spots && !spots.isBuilt && !spots.isUnnamed && !(group.compiled && (await isNamed())))
      return `${code(page, 200)} does not load it`;
    const isUnloaded =
      ancestry.pages.length === 0 && (spots?.isBuilt === false || (await this.#wasLoaded(ancestry.entries, question)));
    return isUnloaded && !loading.scripts.files.snapshot.isMetered && !(await isNamed())
      ? 'nothing loads it'
      : undefined;
  }

  /** Whether the change took away all that loaded these scripts, though not what loads the use. */
  async #wasLoaded(entries: readonly string[], { before, path, reads }: PolyfillQuestion): Promise<boolean> {
    const own = before && (await this.loading.ancestryOf(path));
    for (const entry of entries) {
      const loader = await before?.loadersOf(entry).next();
      if (!loader || loader.done || own?.files.has(entry)) return false;
      reads.add(loader.value.path);
    }
    return entries.length > 0;
  }

  /** Follows the order in which a page or an entry loads, until it meets the polyfill or the use. */
  async #comesLate(polyfill: Polyfill, start: string, { path, loadTime }: PolyfillQuestion): Promise<boolean> {
    const { scripts, resolver } = this.loading;
    const above = (await this.loading.ancestryOf(polyfill.path))?.files;
    const seen = new Set<string>();
    const firstIn = async (file: string): Promise<'use' | 'polyfill' | undefined> => {
      if (seen.has(file)) return undefined;
      seen.add(file);
      const steps: { time?: number; meet(): ReturnType<typeof firstIn> }[] = [];
      if (file === polyfill.path) steps.push({ time: polyfill.time, meet: async () => 'polyfill' });
      if (file === path) steps.push({ time: loadTime, meet: async () => 'use' });
      for (const load of (await scripts.outlineOf(file))?.loads ?? []) {
        for (const next of await resolver.resolve(load, file)) {
          // What has no certain place may come in time, but cannot be said to come early.
          const mayLead = load.how === 'template' ? next !== path : above?.has(next);
          if (load.time !== undefined || mayLead) steps.push({ time: load.time, meet: () => firstIn(next) });
        }
      }
      for (const { meet } of steps.sort((a, b) => (a.time ?? -2e9) - (b.time ?? -2e9))) {
        const met = await meet();
        if (met) return met;
      }
      return undefined;
    };
    return (await firstIn(start)) === 'use';
  }
}

/** A file that provides an API holds one of these. */
const wordsFor = ({ name, owner, keys }: Provision): string[] =>
  [owner || name, ...mentionsOfPackages(keys)].flatMap(words);

/** A member of a built-in cannot be defined without naming its owner or a prototype. That spares most files a parse. */
const mayExtend = (text: string, keys: readonly string[]): boolean =>
  keys.some((key) => key.startsWith('window.')) ||
  new RegExp(`proto|implement|\\b(${keys.map((key) => key.replace(/\..*/, '')).join('|')})\\b`, 'i').test(text);

export const polyfillsOf = memoizeWeakly((scripts: Loading['scripts']) => new Polyfills(loadingOf(scripts)));
