import type { Foreign } from '../analysis/js/access.js';
import { type Links, outcomeIn } from '../analysis/links.js';
import { isPage, type Loading } from '../analysis/project/loading.js';
import type { NamedSource } from '../analysis/project/word-search.js';
import { buildsOf } from '../analysis/project/builds/builds.js';
import { groupBy, memoizeWeakly } from '../core/collections.js';
import type { Source } from '../core/source.js';
import type { Evidence } from '../core/evidence.js';
import { serverRuleFor } from './builds.js';
import { escapeRegExp } from '../core/wording.js';
import { type ForeignNode, type Question, type Site, UNGUARDED } from './guards.js';

/** A name that more files give a value is too common to mean one thing. */
const MAX_DEFINERS = 20;
const MAX_BARRELS = 5;
const passesOn = memoizeWeakly(({ text }: Source) => /export\s*(\*|\{[^}]*\}\s*from)/.test(text));

const startsWith = (name: string, start: string): boolean => start === '' || `${name}.`.startsWith(`${start}.`);
export const overlaps = (name: string, other: string): boolean => startsWith(name, other) || startsWith(other, name);
export const joinNames = (start: string, rest: string): string =>
  [start, rest.replace(/^\./, '')].filter(Boolean).join('.');

/** The word that a use of a dotted name holds. A method is reached through its class. */
export const wordOf = (name: string): string => name.replace(/\.?prototype\b.*/, '').replace(/.*\./, '');

/** What the text of a file that gives a name its value must match. */
export const defining = (word: string): RegExp =>
  new RegExp(
    `(function\\*?|class)\\s+${escapeRegExp(word)}|${escapeRegExp(word)}(['"\\]]*\\s*[:=]|\\([^()]*\\)\\s*\\{)`,
  );

/** Follows a guard into the files that define a flag, use a function or load a script. It records each that it reads. */
export class OtherFiles {
  constructor(
    private readonly loading: Loading,
    readonly reads: Set<string>,
  ) {}

  sitesOf(node: ForeignNode, path: string, question: Question): AsyncIterator<Site> {
    if (node.is === 'loaded') return this.#loads(path);
    if (node.is === 'unread') return this.#readers(node.name, path);
    if (node.is === 'flag') return this.#values(node, path, question);
    return node.isExport ? this.#importers(node.name, path) : this.#users(node.name, path);
  }

  #linksOf(path: string): Promise<Links | undefined> {
    this.reads.add(path);
    return this.loading.scripts.linksOf(path);
  }

  async *#loads(path: string): AsyncGenerator<Site> {
    const { files } = this.loading.scripts;
    const rule = await serverRuleFor(files, path);
    if (rule) return yield await this.#siteOf(rule);
    // A build loads its entries for every browser.
    if ((await buildsOf(files).covering(path, 'scripts')).some(({ entries }) => entries?.includes(path)))
      yield UNGUARDED;
    let isLoaded = false;
    for await (const { path: loader, outline, load } of this.loading.loadersOf(path)) {
      isLoaded = true;
      this.reads.add(loader);
      yield { path: loader, guards: outline.guards, guard: load.guard, isLater: true };
    }
    if (!isLoaded || (await this.loading.isNamed(path))) yield UNGUARDED;
  }

  async #siteOf({ kind, path, line }: Evidence): Promise<Site> {
    this.reads.add(path);
    const at = (await this.loading.scripts.files.textIfReadable(path))?.lineSpan(line).start ?? 0;
    return { path, guards: [{ is: 'evidence', kind, at }], guard: 0 };
  }

  async *#importers(name: string, path: string): AsyncGenerator<Site> {
    const rule = await serverRuleFor(this.loading.scripts.files, path, name);
    if (rule) yield await this.#siteOf(rule);
    for await (const { path: importer, outline, load } of this.loading.loadersOf(path, [], name.split('.')[0])) {
      if (load.how !== 'module') continue;
      // What `import()` gives is not followed, but nothing gets it except by way of that place.
      if (load.isBare && !((load.time ?? 0) < 0))
        yield { path: importer, guards: outline.guards, guard: load.guard, isLater: true };
      const links = load.isBare ? undefined : await this.#linksOf(importer);
      if (links) yield* usesAmong(links, importer, { name, from: load.name });
      for (const passed of links?.passesOn.filter(({ from }) => from === load.name) ?? []) {
        const used = {
          is: 'used',
          name: joinNames(passed.as, name.slice(passed.name.length)),
          isExport: true,
        } as const;
        if (startsWith(name, passed.name)) yield { path: importer, guards: [used], guard: 0 };
      }
    }
  }

  async *#users(name: string, path: string): AsyncGenerator<Site> {
    const word = wordOf(name);
    const written = name.includes(`.${word}`)
      ? /./
      : new RegExp(`(?<![.\\w$])${escapeRegExp(word)}|(window|self)\\.${escapeRegExp(word)}`);
    for (const user of await this.#holding(word, written, path)) {
      const links = await this.#linksOf(user.path);
      yield* links ? usesAmong(links, user.path, { name }) : [UNGUARDED];
    }
    if (await this.loading.isInUnreadPage(word)) yield UNGUARDED;
  }

  async *#readers(name: string, path: string): AsyncGenerator<Site> {
    const readers = (await this.#holding(name, new RegExp(`\\.${escapeRegExp(name)}\\b`), path)).filter(
      (one) => one.path !== path,
    );
    const isModule = readers.length > 0 && (await this.#linksOf(path))?.offers.some(({ isExport }) => isExport);
    if (readers.length > 0 && !isModule) yield UNGUARDED;
    for await (const loader of isModule ? this.loading.loadersOf(path) : [])
      if (readers.some((one) => one.path === loader.path)) yield UNGUARDED;
  }

  async *#values(node: Extract<ForeignNode, { is: 'flag' }>, path: string, question: Question): AsyncGenerator<Site> {
    const { flag, isCalled, outcome, hasArguments, isOptional } = node;
    const word = wordOf(flag.name);
    // A function that is given something to look at tests for an API only if its file names that.
    const mayTest = async (file: string): Promise<boolean> =>
      !hasArguments ||
      !question.name ||
      (await this.loading.scripts.files.textIfReadable(file))?.text.includes(question.name) === true;
    const definers =
      flag.from === undefined
        ? (await this.#holding(word, defining(word), path)).map((one) => one.path)
        : await this.loading.resolver.resolve({ name: flag.from, how: 'module' }, path);
    let isDefined = isOptional;
    for (const definer of definers.length > MAX_DEFINERS ? [] : definers) {
      for await (const { file, links, outcomes } of this.#offers(definer, flag, mayTest, 0)) {
        isDefined = true;
        yield { path: file, guards: links.guards, guard: outcomeIn(outcomes, isCalled, outcome), isLater: true };
      }
    }
    if (!isDefined) yield UNGUARDED;
  }

  async *#offers(
    file: string,
    { name, from }: Foreign,
    mayTest: (file: string) => Promise<boolean>,
    depth: number,
  ): AsyncGenerator<{ file: string; links: Links } & Links['offers'][number]> {
    const source = await this.loading.scripts.files.textIfReadable(file);
    if (!source) return;
    const isNamed = source.text.includes(wordOf(name));
    const mayPassOn = from !== undefined && passesOn(source);
    const links = mayPassOn || (isNamed && (await mayTest(file))) ? await this.#linksOf(file) : undefined;
    const offers = links?.offers.filter((one) => one.name === name && one.isExport === (from !== undefined)) ?? [];
    for (const offer of offers) yield { file, links: links as Links, ...offer };
    for (const passed of offers.length > 0 || from === undefined || depth > MAX_BARRELS
      ? []
      : (links?.passesOn ?? [])) {
      const flag = { name: joinNames(passed.name, name.slice(passed.as.length)), from: passed.from };
      const targets = startsWith(name, passed.as)
        ? await this.loading.resolver.resolve({ name: passed.from, how: 'module' }, file)
        : [];
      for (const target of targets) yield* this.#offers(target, flag, mayTest, depth + 1);
    }
  }

  /** The group's scripts and the project's pages that hold a word in this way. A page has several scripts, so it may be the asker. */
  async #holding(word: string, written: RegExp, asker: string): Promise<NamedSource[]> {
    const { scripts } = this.loading;
    const found: NamedSource[] = [];
    for (const one of word ? await scripts.search.holding(word) : []) {
      const isNear = isPage(one.path) || (one.path !== asker && scripts.group.contains(one.path));
      if (isNear && written.test(one.source.text) && !(await this.loading.isLeftOut(one))) found.push(one);
    }
    return found.sort((a, b) => a.source.text.length - b.source.text.length);
  }
}

const usesBySource = memoizeWeakly(({ uses }: Links) => groupBy(uses, ({ from }) => from));

/** To use an object is to use all in it, though not at that moment. */
function usesAmong(links: Links, path: string, { name, from }: Foreign): Site[] {
  return (usesBySource(links).get(from) ?? [])
    .filter((use) => overlaps(name, use.name))
    .map((use) => ({ path, guards: links.guards, guard: use.guard, isLater: use.name !== name }));
}
