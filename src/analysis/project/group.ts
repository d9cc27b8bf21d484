import { posix } from 'node:path';
import { append, memoize, memoizeWeakly, once, words } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { summaries } from '../../core/remember.js';
import { code } from '../../core/wording.js';
import { isBuildConfigOf, LATEST_EDITION, mayServe, withSameTargets } from '../../policy/groups.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { holdsScripts, polyfillStemOf } from '../../syntax/file-kinds.js';
import { aliasesIn } from './links.js';
import { scriptAddressesIn } from '../pieces.js';
import { type NamedSource, WordSearch } from './word-search.js';
import { keysOfBuild } from './builds/babel.js';
import { settingsOf } from '../js/environment.js';
import type { Answers, Questions } from '../js/guards/guards.js';
import { filesOfModule } from '../js/imports.js';
import {
  type ApiProblem,
  borrowedKey,
  flagKey,
  holdsAny,
  likelyKey,
  loadKey,
  type Provision,
  testKey,
} from '../js/polyfills/keys.js';
import {
  keysOfAddress,
  keysOfCopy,
  keysOfEntry,
  loadKeys,
  mentionsOfPackages,
  packagesProviding,
} from '../js/polyfills/packages.js';
import type { ScriptFacts } from '../js/script-facts.js';
import { type ScriptPiece, scriptsIn } from '../js/script.js';

/** The scripts of one legacy group in one snapshot, and the polyfills among them. */
export class GroupScripts {
  readonly #declared: Set<string>;

  constructor(
    private readonly files: Files,
    private readonly group: LegacyGroup,
  ) {
    this.#declared = new Set(group.polyfills.flatMap(keysOfEntry));
  }

  /** Whether a file can hold a polyfill. An ignored one can. */
  readonly has = (path: string): boolean => mayServe(this.group, path);

  /** The paths that can hold a polyfill, in the group and outside it. */
  readonly #listing = once(async () => {
    const [listed, aliases] = [await this.files.snapshot.list(), await aliasesIn(this.files)];
    const listing = { inside: [] as string[], outside: [] as string[] };
    for (const path of aliases.size > 0 ? new Set([...listed, ...aliases.keys()]) : listed) {
      if (holdsScripts(path) && this.group.contains(path)) listing.inside.push(path);
      else if (this.has(path)) listing.outside.push(path);
    }
    return listing;
  });

  readonly #paths = async (): Promise<string[]> => (await this.#listing()).inside;
  readonly #search = once(() => new WordSearch(this.files, this.#paths));

  /** What the build's configuration adds, and the polyfills outside the group that its files load. */
  readonly #fromOutside = once(async (): Promise<Set<string>> => {
    const keys = new Set<string>();
    for (const path of (await this.#listing()).outside) {
      const stem = isBuildConfigOf(this.group, path) ? undefined : polyfillStemOf(path);
      if (stem && ![...(await this.#definedNear(stem)).values()].some((loads) => loads.has(loadKey(stem)))) continue;
      for (const key of await this.definitionsIn(path)) keys.add(key);
    }
    return keys;
  });

  async count(): Promise<number> {
    return (await this.#paths()).length;
  }

  /** The names under which the group has these files, those that symlinks give included. */
  async namesOf(paths: readonly string[]): Promise<string[]> {
    const given = new Set(paths);
    const aliases = [...(await aliasesIn(this.files))];
    const isGiven = ([name, real]: [string, string]): boolean =>
      given.has(real) || paths.some((link) => name.startsWith(`${link}/`));
    return [...new Set([...paths, ...aliases.filter(isGiven).map(([name]) => name)])].filter(this.has);
  }

  /** Those of the problems of the file at `path` that no polyfill answers. `groups` are all those of the policy. */
  async unprovided<Found extends ApiProblem>(
    problems: readonly Found[],
    path: string,
    groups: readonly LegacyGroup[],
  ): Promise<Found[]> {
    const standing: Found[] = [];
    this.#expect(problems.flatMap(({ unless }) => unless ?? []));
    for (const problem of problems) {
      const { unless } = problem;
      if (unless && (await this.#provides(unless, path))) continue;
      const help = unless && (await this.#likelyProvider(unless, groups, problem.severity === 'error'));
      if (help) standing.push({ ...problem, severity: 'warning', help });
      else if (await this.#isInDoubt(problem)) standing.push({ ...problem, severity: 'warning' });
      else standing.push(problem);
    }
    return standing;
  }

  /** Says what may provide an API, though nothing in the group is seen to load it. */
  async #likelyProvider(
    api: Provision,
    groups: readonly LegacyGroup[],
    wouldBlock: boolean,
  ): Promise<string | undefined> {
    const advice = 'can provide this, but nothing here is seen to load it. If the pages do, name it under `polyfills`.';
    if (holdsAny(await this.#fromOutside(), api.keys.map(likelyKey))) return `A dependency in package.json ${advice}`;
    for (const sibling of withSameTargets(groups, this.group).filter((other) => other !== this.group)) {
      if (await scriptsOf(this.files, sibling).#provides(api))
        return `The group ${code(sibling.paths.join(', '), 200)} ${advice}`;
    }
    // A group that bans syntax stands apart from the rest of the project on purpose.
    if (!wouldBlock || this.group.ecmaVersion !== LATEST_EDITION) return undefined;
    const { distantPolyfills, keysInstalledFor, scriptsHolding } = await import('../js/distant-polyfills.js');
    if (holdsAny(await keysInstalledFor(this.files)(this.group), api.keys)) return `A dependency ${advice}`;
    const distant = await distantPolyfills(this.files);
    for (const { path, keys, scripts } of distant) {
      const provided = [keys, ...(await Promise.all(scripts.map((script) => this.definitionsIn(script))))];
      if (provided.some((some) => holdsAny(some, api.keys)))
        return `${code(path, 200)} may bring a polyfill for this. If the pages of this group have it, name it under \`polyfills\`.`;
    }
    const { loadsNamesakeOf } = await import('../js/loaders.js');
    const near = withSameTargets(groups, this.group).map((group) => scriptsOf(this.files, group));
    for (const path of (await scriptsHolding(this.files, api.name)).filter((one) => !this.has(one))) {
      const isLoaded = (await Promise.all(near.map((scripts) => loadsNamesakeOf(scripts, path)))).includes(true);
      if (isLoaded && holdsAny(await this.definitionsIn(path), api.keys))
        return `${code(path, 200)} has a polyfill for this. If the pages of this group load it first, name the API under \`polyfills\`.`;
    }
    return undefined;
  }

  #expect(apis: readonly Provision[]): void {
    this.#search().expect(apis.filter(({ keys }) => !holdsAny(this.#declared, keys)).flatMap(wordsFor));
  }

  /** Whether the policy, the file at `path` or any other of the group provides the API under one of its keys. */
  async #provides(api: Provision, path?: string): Promise<boolean> {
    const { keys } = api;
    if (holdsAny(this.#declared, keys) || (path && holdsAny(await this.definitionsIn(path), keys))) return true;
    const near = await this.#definedNear(wordsFor(api).join(' '));
    return [...near.values()].some((provided) => holdsAny(provided, keys)) || holdsAny(await this.#fromOutside(), keys);
  }

  async #isInDoubt({ unless, dependsOnState, knownBy }: ApiProblem): Promise<boolean> {
    if (knownBy && (await this.#hasKey(knownBy, borrowedKey(knownBy)))) return true;
    // Nothing can polyfill a capability of the device, so a project that tests for one switches its feature off.
    if (!unless || !dependsOnState || packagesProviding(unless.keys).length > 0) return false;
    return this.testsFor(unless.name);
  }

  /** Whether a script of the group, other than the one at `except`, has a feature test for this name. */
  testsFor(name: string, except?: string): Promise<boolean> {
    return this.#hasKey(name, testKey(name), except);
  }

  async #hasKey(word: string, key: string, except?: string): Promise<boolean> {
    return [...(await this.#definedNear(word))].some(
      ([path, found]) => path !== except && found.has(key) && !this.group.ignores(path),
    );
  }

  /** The flags and polyfills of the other scripts that a script's guards ask for. Nothing if there are none. */
  async answersTo({ flags, missing }: Questions, path: string, withFlags: boolean): Promise<Answers | undefined> {
    const polyfilled = new Set<string>();
    this.#expect(missing);
    for (const api of missing) if (await this.#provides(api, path)) polyfilled.add(api.keys.join());
    const found = new Map<string, ScriptFacts[]>();
    for (const { name, from, api } of withFlags || polyfilled.size > 0 ? flags : []) {
      const paths = from === undefined ? await this.#holdersOf(name, api) : await this.#modules(`${path}\0${from}`);
      for (const other of paths.filter((one) => one !== path)) {
        for (const { script } of await this.scriptsAt(other)) append(found, `${name} ${from}`, script.facts);
      }
    }
    return found.size + polyfilled.size > 0
      ? { neighbours: ({ name, from }) => [...new Set(found.get(`${name} ${from}`))], polyfilled }
      : undefined;
  }

  readonly #modules = memoize(async (key: string): Promise<string[]> => {
    const [importer = '', name = ''] = key.split('\0');
    return filesOfModule(name, importer, await this.#paths());
  });

  async #holdersOf(flag: string, api: string): Promise<string[]> {
    if (flag.length <= 2 || !api) return [];
    return [...(await this.#definedNear(api))].filter(([, keys]) => keys.has(flagKey(flag))).map(([path]) => path);
  }

  async scriptsAt(path: string): Promise<ScriptPiece[]> {
    try {
      return await scriptsIn(path, (await this.files.text(path))?.text ?? '', this.group);
    } catch (error) {
      if (asUncheckable(error, path)) return [];
      throw error;
    }
  }

  /** A file that cannot be read defines nothing. If it is guarded, its own check says so. */
  readonly definitionsIn = memoize(async (path: string): Promise<ReadonlySet<string>> => {
    try {
      const { text = '' } = (await this.files.text(path)) ?? {};
      if (isBuildConfigOf(this.group, path)) return keysOfBuild(path, text, this.group.compiled === true);
      const keys = await summaries.recall(
        text,
        `definitions ${posix.basename(path)} ${/core-?js/i.test(path)} ${settingsOf(path, this.group)}`,
        async () => {
          const blocks = (await scriptsIn(path, text, this.group)).filter(({ fragment }) => !fragment?.attribute);
          const addresses = await scriptAddressesIn(path, text);
          return [
            ...blocks.flatMap(({ script }) => [...script.definitions()]),
            ...addresses.flatMap(keysOfAddress),
            ...loadKeys(addresses),
            ...keysOfCopy(path, text),
          ];
        },
      );
      return new Set(keys);
    } catch (error) {
      if (asUncheckable(error, path)) return new Set();
      throw error;
    }
  });

  sources(): Promise<NamedSource[]> {
    return this.#search().all();
  }

  /** The paths whose text passes a test for some names. No other file can use or define them, so no other is parsed. */
  async mentioning(test: (text: string) => boolean): Promise<string[]> {
    return (await this.sources()).filter(({ source }) => test(source.text)).map(({ path }) => path);
  }

  /** The definitions of each file that holds one of these words. */
  readonly #definedNear = memoize(async (names: string): Promise<Map<string, ReadonlySet<string>>> => {
    const found = new Map<string, ReadonlySet<string>>();
    for (const name of words(names)) {
      for (const { path } of await this.holding(name)) found.set(path, await this.definitionsIn(path));
    }
    return found;
  });

  readonly holding = memoize((word: string) => this.#search().holding(word));
}

/** A file that provides an API holds one of these. */
const wordsFor = ({ name, keys }: Provision): string[] => [name, ...mentionsOfPackages(keys)].flatMap(words);

const known = memoizeWeakly((files: Files) => memoizeWeakly((group: LegacyGroup) => new GroupScripts(files, group)));

export const scriptsOf = (files: Files, group: LegacyGroup): GroupScripts => known(files)(group);
