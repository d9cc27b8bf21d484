// Harm at a distance. The providers read other files, so a change to what those offer has their dependants checked again.
import type { Foreign } from '../analysis/js/access.js';
import { type GuardNode, guardsAbove, LOADED } from '../analysis/js/guards/graph.js';
import { Signatures } from '../analysis/js/guards/signatures.js';
import type { Links } from '../analysis/links.js';
import { isPage } from '../analysis/project/loading.js';
import { isStrayBundle } from '../analysis/project/stray-bundles.js';
import { scriptsOf } from '../analysis/project/scripts.js';
import type { Load } from '../analysis/steps.js';
import { memoize, own } from '../core/collections.js';
import type { Files } from '../core/files.js';
import { type Change, pathsOf } from '../core/snapshot.js';
import { mayShapeBuild } from '../analysis/project/builds/config-names.js';
import { changedByBuilds } from './build-changes.js';
import type { LegacyGroup } from '../policy/policy.js';
import { holdsScripts, legacyKindOf } from '../syntax/file-kinds.js';
import { evidenceAt, type Question, type Site } from './guards.js';
import { defining, joinNames, overlaps, wordOf } from './other-files.js';
import { type Polyfills, polyfillsOf } from './polyfills.js';

/** Code that leans on these polyfills need not name them. */
const OTHER_MENTIONS: Record<string, string> = {
  intl: 'intl|locale',
  pointerevent: 'pointer',
  symbol: 'symbol|\\.\\.\\.| of ',
};
/** A property that more files hold is too common to follow. */
const MAX_HOLDERS = 20;

/** The items of either list that the other lacks. */
function differing<Item>(olds: ReadonlyMap<string, Item>, news: ReadonlyMap<string, Item>): Item[] {
  return [...[...olds].filter(([key]) => !news.has(key)), ...[...news].filter(([key]) => !olds.has(key))].map(
    ([, item]) => item,
  );
}

/** The kind of guard that no longer means what it did. */
interface Cause {
  is: 'loaded' | 'flag' | 'used';
  name: string;
}

class Dependants {
  readonly paths = new Set<string>();
  /** The APIs whose polyfills came, went or moved. */
  readonly #keys = new Set<string>();
  readonly #followed = new Set<string>();
  readonly #question: Question = { failure: 'exception', open: new WeakMap() };
  readonly #signatures = new Signatures();

  constructor(
    private readonly base: Polyfills,
    private readonly head: Polyfills,
  ) {}

  async follow({ before, after }: Change): Promise<void> {
    const { base, head } = this;
    const path = after ?? before ?? '';
    if (!holdsScripts(path) && !holdsScripts(before ?? '')) return;
    const [was, is] = [await this.#ifItBears(base, before), await this.#ifItBears(head, after)];
    // The head first, while its tree is at hand.
    const now = await offersOf(head, this.#signatures, is);
    const then = await offersOf(base, this.#signatures, was, was !== is);
    for (const keys of differing(then.polyfills, now.polyfills)) for (const key of keys) this.#keys.add(key);
    for (const { side, file, load } of differing(then.loads, now.loads)) await this.#followLoad(side, file, load);
    for (const { file, name, isExport } of differing(then.flags, now.flags))
      await this.#followFlag(was ?? file, name, isExport);
    // What this file used without a test was exposed already.
    const usedBefore = new Set([...then.uses.values()].map(({ name, from }) => `${name} ${from}`));
    for (const use of now.uses.values())
      if (is && (was !== is || !usedBefore.has(`${use.name} ${use.from}`))) await this.#followUse(use, is);
    for (const [key, use] of then.uses)
      if (was && !now.uses.has(key) && (await this.#wasGuarded(use.site))) await this.#followUse(use, was);
    if (is) await this.#followMembers(was, is);
  }

  async #ifItBears({ loading }: Polyfills, path: string | undefined): Promise<string | undefined> {
    const source = path ? await loading.scripts.files.textIfReadable(path) : undefined;
    const file = path && source && { path, source };
    return file && !(await loading.isLeftOut(file)) && !(await isStrayBundle(loading, file)) ? path : undefined;
  }

  /** Whether, before the change, there was evidence for some target or other. */
  async #wasGuarded(site: Site): Promise<boolean> {
    return (await evidenceAt(site, this.#question, this.base.elsewhere(new Set()))).length > 0;
  }

  #wasGuardedAs(node: GuardNode, path: string): Promise<boolean> {
    return this.#wasGuarded({ path, guards: [node], guard: 0 });
  }

  /** A load that comes, goes or moves takes polyfills with it, and may bring scripts to browsers that did not get them. */
  async #followLoad(side: Polyfills, file: string, load: Load): Promise<void> {
    const { loading } = side;
    const targets = await loading.resolver.resolve(load, file);
    const forEffect = (await loading.below(targets, ({ isBare }) => isBare)) ?? targets;
    for (const path of forEffect)
      for (const { keys } of await side.inFile(path)) for (const key of keys) this.#keys.add(key);
    for (const target of targets) {
      const wasGuarded = await this.#wasGuardedAs({ is: 'loaded' }, target);
      const below = wasGuarded || isPage(file) ? await loading.below([target]) : [target];
      for (const path of below ?? (await loading.scripts.ownPaths())) this.paths.add(path);
      for (const path of wasGuarded ? (below ?? []) : []) await this.#recheck(path, { is: 'loaded', name: '' });
    }
  }

  /** A flag that was a test, and is now another: whatever reads it, and the flags that are made of it. */
  async #followFlag(path: string, name: string, isExport: boolean): Promise<void> {
    if (this.#hasFollowed('flag', path, name)) return;
    const { loading } = this.base;
    const flag = { name, from: isExport ? `./${path.replace(/.*\//, '')}` : undefined };
    const ways = [false, true].flatMap((isCalled) =>
      [false, true].map((outcome) => ({ is: 'flag', flag, isCalled, outcome }) as const),
    );
    let wasTest = false;
    for (const way of ways) wasTest ||= await this.#wasGuardedAs(way, isExport ? path : '');
    if (!wasTest) return;
    const readers = new Set(name ? (await loading.scripts.search.holding(wordOf(name))).map((one) => one.path) : []);
    for await (const loader of isExport ? loading.loadersOf(path, [], name.split('.')[0]) : [])
      readers.add(loader.path);
    for (const reader of readers) await this.#recheck(reader, { is: 'flag', name: '' });
  }

  /** A function that ran only behind a test, and is now used in another way. */
  async #followUse({ name, from }: Foreign, user: string): Promise<void> {
    const { scripts, resolver } = this.base.loading;
    const isExport = from !== undefined;
    const word = wordOf(name);
    const holders = isExport ? [] : await scripts.search.holding(word);
    const definers = isExport
      ? await resolver.resolve({ name: from, how: 'module' }, user)
      : holders
          .filter(({ path, source }) => scripts.group.contains(path) && defining(word).test(source.text))
          .map(({ path }) => path);
    for (const path of definers) {
      const { text = '' } = (await scripts.files.textIfReadable(path)) ?? {};
      if (this.#hasFollowed('use', path, name) || !(text.includes(word) || /\bexport\s*\*/.test(text))) continue;
      const { offers = [], passesOn = [] } = (await scripts.linksOf(path)) ?? {};
      for (const offer of offers.filter((one) => one.isExport === isExport && overlaps(one.name, name)))
        if (await this.#wasClosed(path, offer.name.length > name.length ? offer.name : name, isExport))
          await this.#recheck(path, { is: 'used', name });
      for (const { from: inner, name: start, as } of isExport ? passesOn.filter((one) => overlaps(one.as, name)) : [])
        await this.#followUse({ name: joinNames(start, name.slice(as.length)), from: inner }, path);
    }
  }

  /** Whether no other file used it without a test, though none may have used it at all. */
  #wasClosed(path: string, name: string, isExport: boolean): Promise<boolean> {
    const guards: GuardNode[] = [
      { is: 'all', of: [1, 2] },
      { is: 'used', name, isExport },
      { is: 'evidence', kind: 'feature-test', at: 0 },
    ];
    return this.#wasGuarded({ path, guards, guard: 0 });
  }

  /** A method that only its own file named. */
  async #followMembers(was: string | undefined, is: string): Promise<void> {
    const { files, search } = this.base.loading.scripts;
    const old = new Set(was && (await files.textIfReadable(was))?.text.match(/\.[\w$]+/g));
    const members = new Set((await this.head.loading.scripts.files.textIfReadable(is))?.text.match(/\.[\w$]+(?=\()/g));
    const added = [...members].filter((member) => !old.has(member)).map((member) => member.slice(1));
    search.expect(added.map((name) => `this.${name}`));
    for (const name of added) {
      const holders = await search.holding(`this.${name}`);
      for (const { path } of holders.length > MAX_HOLDERS ? [] : holders) this.paths.add(path);
    }
  }

  /** The file is checked again, and so is all that leans on those of its guards which lead to the cause. */
  async #recheck(path: string, cause: Cause): Promise<void> {
    if (this.#hasFollowed('file', path, cause.is, cause.name)) return;
    this.paths.add(path);
    const isCause = (node: GuardNode): boolean =>
      node.is === cause.is && (node.is !== 'used' || overlaps(node.name, cause.name));
    const leaningOn = memoize((guards: readonly GuardNode[]) => guardsAbove(guards, isCause));
    const leans = ({ guards, guard }: Site): boolean => leaningOn(guards).has(guard);
    const { loads, flags, uses } = await offersOf(this.base, this.#signatures, path);
    for (const { name, isExport, sites } of flags.values())
      if (sites.some(leans)) await this.#followFlag(path, name, isExport);
    for (const use of uses.values())
      if (leans(use.site) && (await this.#wasGuarded(use.site))) await this.#followUse(use, path);
    for (const { load, site } of loads.values())
      if (load.guard !== LOADED && leans(site) && (await this.#wasGuarded(site)))
        await this.#followLoad(this.base, path, load);
  }

  #hasFollowed(...parts: string[]): boolean {
    const key = parts.join('\0');
    return this.#followed.has(key) || !this.#followed.add(key);
  }

  /** The files that mention an API whose polyfill is not what it was. */
  async addUsers(): Promise<void> {
    if (this.#keys.size === 0) return;
    const names = [...this.#keys].map((key) => key.replace(/\.\*$/, '').replace(/.*\./, ''));
    const mentions = new RegExp(
      [...new Set(names)].map((name) => own(OTHER_MENTIONS, name) ?? name.replace(/\W/g, '.')).join('|'),
      'i',
    );
    for (const { path, source } of await this.head.loading.scripts.ownSources())
      if (mentions.test(source.text)) this.paths.add(path);
  }
}

/** What providers can read in a file, each part under a key that changes when its meaning does. */
async function offersOf(side: Polyfills, signatures: Signatures, file = '', isMoved = false) {
  const { scripts } = side.loading;
  const [outline, links]: [Awaited<ReturnType<typeof scripts.outlineOf>>, Links | undefined] = file
    ? [await scripts.outlineOf(file), await scripts.linksOf(file)]
    : [undefined, undefined];
  const bare = outline?.loads.filter(({ isBare }) => isBare) ?? [];
  /** Only what is loaded for its effect has a place that matters. */
  const placeOf = ({ time }: { time?: number }): unknown =>
    time === undefined
      ? 'later'
      : outline?.loads.filter((one) => (one.time ?? Infinity) < time).map(({ name }) => name);
  const keyed = <Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Map<string, Item> =>
    new Map(items.map((item) => [JSON.stringify([isMoved, keyOf(item)]), item]));
  const polyfills = file ? await side.inFile(file) : [];
  return {
    polyfills: new Map(
      [...keyed(polyfills, (one) => [[...one.keys], signatures.of(one.guards, one.guard), placeOf(one)])].map(
        ([key, one]) => [key, one.keys],
      ),
    ),
    loads: keyed(
      (outline?.loads ?? []).map((load) => ({
        side,
        file,
        load,
        site: { path: file, guards: outline?.guards ?? [], guard: load.guard },
      })),
      ({ load, site }) => [
        load.name,
        signatures.of(site.guards, load.guard),
        bare.includes(load) && placeOf(load),
        isPage(file) && outline?.loadsUnnamed,
      ],
    ),
    flags: keyed(
      (links?.offers ?? []).map((offer) => ({
        ...offer,
        file,
        sites: offer.outcomes.map((guard) => ({ path: file, guards: links?.guards ?? [], guard })),
      })),
      ({ name, isExport, outcomes }) => [
        name,
        isExport,
        outcomes.map((guard) => signatures.of(links?.guards ?? [], guard)),
      ],
    ),
    uses: keyed(
      (links?.uses ?? []).map((use) => ({
        ...use,
        site: { path: file, guards: links?.guards ?? [], guard: use.guard },
      })),
      ({ name, from, site }) => [name, from, signatures.of(site.guards, site.guard)],
    ),
  };
}

/** The files whose findings a change may alter, though it leaves them alone. */
export async function dependantsOf(
  changes: readonly Change[],
  base: Files,
  head: Files,
  group: LegacyGroup,
): Promise<string[]> {
  const dependants = new Dependants(polyfillsOf(scriptsOf(base, group)), polyfillsOf(scriptsOf(head, group)));
  for (const change of changes) await dependants.follow(change);
  await dependants.addUsers();
  if (pathsOf(changes).some(mayShapeBuild))
    for (const path of await changedByBuilds(base, head, group)) dependants.paths.add(path);
  const sheets = changes.flatMap(({ before }) => (before && legacyKindOf(before) === 'compiled-style' ? before : []));
  for (const sheet of sheets) {
    const { importsOf, isImportedAs } = await import('../analysis/css/importers.js');
    const names = importsOf((await base.textIfReadable(sheet)) ?? ({ path: sheet, text: '' } as never));
    for (const path of await head.snapshot.list())
      if (path.endsWith('.css') && names.some((name) => isImportedAs(path, name))) dependants.paths.add(path);
  }
  return [...dependants.paths].filter(group.contains);
}
