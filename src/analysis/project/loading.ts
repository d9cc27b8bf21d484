import { posix } from 'node:path';
import { append, memoize, memoizeWeakly, once, uniqueBy } from '../../core/collections.js';
import { escapeRegExp } from '../../core/wording.js';
import { isNamedAsTestOrTool, isNamedAsTool } from '../../policy/groups.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import { packageNamed, requiredBySprockets } from '../js/polyfills/packages.js';
import type { Outline } from '../outline.js';
import type { Load } from '../steps.js';
import { bareDotsIn, mayWriteTag, type Mention, mentionsIn } from './mentions.js';
import { modulesIn } from './modules.js';
import { isExternal, Resolver, stemOf } from './resolve.js';
import type { ProjectScripts } from './scripts.js';
import { type NamedSource, projectSearch } from './word-search.js';

export interface Loader {
  path: string;
  outline: Outline;
  load: Load;
}

/** A script, and all that leads to its being loaded. */
export interface Ancestry {
  files: Set<string>;
  /** The pages at the top, and the scripts that nothing is seen to load. */
  pages: string[];
  entries: string[];
}

/** Past these, the way up or down is not followed, and is taken to be unknown. */
const MAX_SCRIPTS_ABOVE = 12;
const MAX_FILES_BELOW = 200;

/** What stands in front of a file's name where it is loaded. */
const BEFORE_NAME = ["'", '"', '`', '/', '=', 'require '];
/** A path of dots and slashes alone ends in one of these. */
const BARE_DOTS = ["'", '"', '`'].flatMap((quote) =>
  [`${quote}.`, '/..', `${quote}..`, './'].map((end) => end + quote),
);
const isIndex = (path: string): boolean => /\/index\.\w+$/.test(path);

/** Server code, and templates in languages that are not read. They put scripts on pages in ways that no parser here follows. */
const SERVER_SOURCE = /\.(inc|module|py|rb|pm|java|cs|go|rs|haml|slim|pug|jade|astro|libraries\.yml)$/;
const isOthers = (path: string): boolean => /(^|\/)(vendor|node_modules)\//.test(path) || isNamedAsTestOrTool(path);
export const serverSourceOf = projectSearch((path) => SERVER_SOURCE.test(path) && !isOthers(path));
const unreadPagesOf = projectSearch((path) => /\.(haml|slim|pug|jade|astro)$/.test(path) && !isOthers(path));
const settingsOf = projectSearch(
  (path) => /\.(json|ya?ml|toml|xml)$|(^|\/)Makefile$/.test(path) && !/lock/.test(path) && !isOthers(path),
);

export const isPage = (path: string): boolean => legacyKindOf(path) === 'template';

/** Who loads what: pages by their tags, and scripts by imports, directives and addresses. */
export class Loading {
  readonly resolver: Resolver;
  #foreseen: readonly string[] = [];

  constructor(readonly scripts: ProjectScripts) {
    this.resolver = new Resolver(scripts);
  }

  readonly #stemsOf = memoize(async (path: string): Promise<string[]> => {
    return [
      stemOf(path),
      ...(isIndex(path) ? ['index'] : []),
      ...(await modulesIn(this.scripts.files).otherNamesOf(path)),
    ];
  });

  /** The files whose text holds a file's name in the way of a path, the shortest first and the tests last. */
  readonly #naming = memoize(async (path: string): Promise<NamedSource[]> => {
    const { search } = this.scripts;
    const stems = await this.#stemsOf(path);
    const folders = (await this.resolver.runsSprockets()) ? ['require_tree', 'require_directory'] : [];
    const written = new RegExp(`(${BEFORE_NAME.join('|')})(${stems.map(escapeRegExp).join('|')})(?![\\w-])`);
    search.foresee(folders);
    for (const one of this.#foreseen) search.foresee(await this.#stemsOf(one), BEFORE_NAME);
    search.expect(stems, BEFORE_NAME);
    const holders = await Promise.all([
      ...stems.map((stem) => search.holdingAfter(BEFORE_NAME, stem)),
      ...folders.map((word) => search.holding(word)),
    ]);
    return uniqueBy(holders.flat(), (one) => one.path)
      .filter((one) => one.path !== path && (!isPage(one.path) || written.test(one.source.text)))
      .map((one) => ({ one, isTest: this.scripts.isNamedAsTestOrTool(one) }))
      .sort((a, b) => Number(a.isTest) - Number(b.isTest) || a.one.source.text.length - b.one.source.text.length)
      .map(({ one }) => one);
  });

  /** `import '..'` names a folder's index without a word. */
  async #namingFromInside(path: string): Promise<NamedSource[]> {
    const { group } = this.scripts;
    const holders = isIndex(path) ? await this.#withBareDots() : [];
    return holders.filter(
      (one) =>
        one.path !== path &&
        one.path.startsWith(`${posix.dirname(path)}/`) &&
        group.contains(one.path) &&
        !isNamedAsTestOrTool(one.path, group.paths),
    );
  }

  readonly #withBareDots = once(async () =>
    (await this.scripts.search.mayHoldAny(BARE_DOTS)).filter(({ source }) => bareDotsIn(source.text).length > 0),
  );

  /** These files' loaders may be asked for, so one search should find them all. */
  foresee(paths: readonly string[]): void {
    this.#foreseen = paths;
  }

  /** The files that could load a file, or get its export of this name. No other is parsed. */
  async *mayLoad(path: string, exported?: string): AsyncGenerator<NamedSource> {
    const mayGet = ({ imports }: Mention): boolean =>
      !exported || !imports || imports.includes(exported) || imports.includes('default');
    const mentionsBy = this.#mentionsOf(path);
    const naming = await this.#naming(path);
    for (const holder of naming) if ((await mentionsBy(holder)).some(mayGet)) yield holder;
    for (const holder of await this.#namingFromInside(path))
      if (!naming.some((one) => one.path === holder.path) && (await mentionsBy(holder)).some(mayGet)) yield holder;
  }

  readonly #mentionsOf = memoize((path: string) =>
    memoize(async (holder: NamedSource): Promise<Mention[]> => {
      const [{ text }, stems] = [holder.source, await this.#stemsOf(path)];
      const hasDirectives = (await this.resolver.runsSprockets()) && requiredBySprockets(text).length > 0;
      if (isPage(holder.path) || hasDirectives || mayWriteTag(text, stems)) return [{ path }];
      const found: Mention[] = [];
      for (const mention of mentionsIn(text, stems)) {
        const name = mention.path;
        for (const how of /\.m?js($|\?)/.test(name) ? (['module', 'address'] as const) : (['module'] as const))
          if ((await this.resolver.resolve({ name, how }, holder.path)).includes(path)) found.push(mention);
      }
      return found;
    }),
  );

  /** Tests and tools load nothing into a browser, unless a page loads them. `asking` are the files on the way here. */
  async *loadersOf(path: string, asking: readonly string[] = [], exported?: string): AsyncGenerator<Loader> {
    for await (const holder of this.mayLoad(path, exported)) {
      if (asking.includes(holder.path)) continue;
      const isOut = asking.length > 0 ? this.isLeftOut(holder, [...asking, path]) : this.#isOutFor(path)(holder);
      if (!(await isOut)) yield* (await this.loadsByTarget(holder.path)).get(path) ?? [];
    }
  }

  readonly #isOutFor = memoize((path: string) => memoize((holder: NamedSource) => this.isLeftOut(holder, [path])));

  readonly loadsByTarget = memoize(async (path: string): Promise<Map<string, Loader[]>> => {
    const loaders = new Map<string, Loader[]>();
    const outline = await this.scripts.outlineOf(path);
    for (const load of outline?.loads ?? [])
      for (const target of await this.resolver.resolve(load, path))
        append(loaders, target, { path, outline: outline as Outline, load });
    return loaders;
  });

  /** The pages that name a script themselves. */
  async pagesLoading(path: string): Promise<string[]> {
    const pages: string[] = [];
    for await (const holder of this.mayLoad(path)) {
      const isShown = isPage(holder.path) && !(await this.isLeftOut(holder));
      if (isShown && (await this.loadsByTarget(holder.path)).has(path)) pages.push(holder.path);
    }
    return pages;
  }

  /** Whether a file is named as a test or a tool, and nothing else loads it. */
  async isLeftOut(file: NamedSource, asking: readonly string[] = []): Promise<boolean> {
    if (!this.scripts.isNamedAsTestOrTool(file)) return false;
    const { path, source } = file;
    if (asking.length > 2) return true;
    if (!holdsScripts(path)) return !(await this.#isLinked(path));
    const isServed = new RegExp(`src\\W+[\\w./-]*${escapeRegExp(posix.basename(path))}`);
    const onServer = await serverSourceOf(this.scripts.files).holding(posix.basename(source.path));
    const isLoaded = !(await this.loadersOf(path, asking).next()).done;
    return !isLoaded && !onServer.some((one) => isServed.test(one.source.text));
  }

  /** A style sheet is not followed through its imports. It is enough that a page or a script names it. */
  async #isLinked(path: string): Promise<boolean> {
    return (await this.scripts.search.holding(posix.basename(path))).some(
      (one) => !this.scripts.isNamedAsTestOrTool(one),
    );
  }

  /** Nothing where more scripts lead to it than are followed. */
  readonly ancestryOf = memoize(async (start: string): Promise<Ancestry | undefined> => {
    const ancestry: Ancestry = { files: new Set([start]), pages: [], entries: [] };
    const read = new Set<string>();
    for (const path of ancestry.files) {
      const isWhole = isPage(path) && (await this.scripts.outlineOf(path))?.isWholePage;
      for await (const holder of isWhole ? [] : this.mayLoad(path))
        if (!isPage(holder.path) && read.add(holder.path).size > MAX_SCRIPTS_ABOVE) return undefined;
      let isTop = true;
      for await (const loader of isWhole ? [] : this.loadersOf(path)) {
        ancestry.files.add(loader.path);
        isTop = false;
      }
      if (isTop) (isPage(path) ? ancestry.pages : ancestry.entries).push(path);
    }
    return ancestry;
  });

  /** A file and all that it loads through the loads that are followed. Nothing where those are too many. */
  async below(
    starts: readonly string[],
    follows: (load: Load) => boolean = () => true,
    most = MAX_FILES_BELOW,
  ): Promise<Set<string> | undefined> {
    const reached = new Set(starts);
    for (const path of reached) {
      if (reached.size > most) return undefined;
      for (const load of (await this.scripts.outlineOf(path))?.loads.filter(follows) ?? [])
        for (const next of await this.resolver.resolve(load, path)) reached.add(next);
    }
    return reached;
  }

  /** Whether a page may run scripts of the project that are not seen: one that a build writes, or one that is not named. */
  readonly blindSpotsOf = memoize(async (page: string): Promise<{ isBuilt: boolean; isUnnamed: boolean }> => {
    const reached = await this.below([page]);
    const spots = { isBuilt: !reached, isUnnamed: false };
    for (const path of reached ?? []) {
      const outline = await this.scripts.outlineOf(path);
      spots.isUnnamed ||= outline?.loadsUnnamed ?? true;
      for (const load of outline?.loads ?? []) {
        const isLocal =
          load.how === 'module'
            ? /^[.~#$/]|^@\//.test(load.name) && !/\.(?!m?[jt]s)\w+$/.test(load.name)
            : isPage(path) && load.how !== 'template';
        if (isLocal && !isExternal(load.name) && !packageNamed(load.name))
          spots.isBuilt ||= (await this.resolver.resolve(load, path)).length === 0;
      }
    }
    return spots;
  });

  /** Whether something that is not followed names a script or its folder, and so may load it: a server, or a build's settings. */
  readonly isNamed = memoize(async (path: string): Promise<boolean> => {
    const { files, search } = this.scripts;
    const [stem, folder] = [stemOf(path), posix.basename(posix.dirname(path))];
    const written = new RegExp(`['"\`/=]${escapeRegExp(stem)}(\\.[\\w.]+)?['"\`?\\s]|${escapeRegExp(folder)}/\\*`);
    for (const word of [stem, `${folder}/*`]) {
      const tools = (await search.holding(word)).filter(
        (one) => isNamedAsTool(one.path) && !/karma|jest|vitest|lint/.test(one.path),
      );
      const others = [...(await serverSourceOf(files).holding(word)), ...(await settingsOf(files).holding(word))];
      if ([...tools, ...others].some((one) => !/guardrails|tsconfig/.test(one.path) && written.test(one.source.text)))
        return true;
    }
    for (const holder of await this.#naming(path)) {
      const loads = this.scripts.isNamedAsTestOrTool(holder) ? [] : (await this.scripts.outlineOf(holder.path))?.loads;
      for (const load of loads?.filter(({ name }) => written.test(`/${name} `)) ?? [])
        if ((await this.resolver.resolve(load, holder.path)).length === 0 && load.how !== 'directive') return true;
    }
    return false;
  });

  /** Whether a template in a language that is not read holds a word. */
  async isInUnreadPage(word: string): Promise<boolean> {
    return (await unreadPagesOf(this.scripts.files).holding(word)).length > 0;
  }
}

export const loadingOf = memoizeWeakly((scripts: ProjectScripts) => new Loading(scripts));
