import { memoize, memoizeWeakly, once } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { ContentMemory, ROOM_FOR_SUMMARIES } from '../../core/remember.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import { aliasesIn } from '../links.js';
import { declaredKeys, type Provision } from './keys.js';
import { scriptsIn, settingsOf } from './script.js';

const definitions = new ContentMemory<Promise<ReadonlySet<string>>>(ROOM_FOR_SUMMARIES);

/** The scripts of one legacy group in one snapshot, and the polyfills among them. */
export class GroupScripts {
  readonly #declared: Set<string>;

  constructor(
    private readonly files: Files,
    private readonly group: LegacyGroup,
  ) {
    this.#declared = new Set(group.polyfills.flatMap(declaredKeys));
  }

  /** Whether a file can hold a polyfill. An ignored one can. */
  readonly has = (path: string): boolean => holdsScripts(path) && this.group.contains(path);

  readonly #paths = once(async () =>
    [...new Set([...(await this.files.snapshot.list()), ...(await aliasesIn(this.files)).keys()])].filter(this.has),
  );

  /** The names under which the group has these files, those that symlinks give included. */
  async namesOf(paths: readonly string[]): Promise<string[]> {
    const given = new Set(paths);
    const aliases = [...(await aliasesIn(this.files))];
    const isGiven = ([name, real]: [string, string]): boolean =>
      given.has(real) || paths.some((link) => name.startsWith(`${link}/`));
    return [...new Set([...paths, ...aliases.filter(isGiven).map(([name]) => name)])].filter(this.has);
  }

  /** Whether the policy, the file at `path` or any other of the group provides the API under one of its keys. */
  async provides({ name, keys }: Provision, path: string): Promise<boolean> {
    const hasAny = (provided: ReadonlySet<string>): boolean => keys.some((key) => provided.has(key));
    return hasAny(this.#declared) || hasAny(await this.definitionsIn(path)) || hasAny(await this.#definedNear(name));
  }

  /** A file that cannot be read defines nothing. If it is guarded, its own check says so. */
  readonly definitionsIn = memoize(async (path: string): Promise<ReadonlySet<string>> => {
    try {
      const { text = '' } = (await this.files.text(path)) ?? {};
      return await definitions.get(text, settingsOf(path, this.group), async () => {
        const blocks = (await scriptsIn(path, text, this.group)).filter(({ fragment }) => !fragment?.attribute);
        return new Set(blocks.flatMap(({ script }) => [...script.definitions()]));
      });
    } catch (error) {
      if (asUncheckable(error, path)) return new Set();
      throw error;
    }
  });

  /** The paths whose text passes a test for some names. No other file can use or define them, so no other is parsed. */
  async mentioning(test: (text: string) => boolean): Promise<string[]> {
    const paths = await this.#paths();
    const sources = await Promise.all(paths.map((path) => this.files.textIfReadable(path)));
    return paths.filter((_, at) => sources[at] && test(sources[at].text));
  }

  readonly #definedNear = memoize(async (name: string): Promise<Set<string>> => {
    const keys = new Set<string>();
    for (const path of await this.mentioning((text) => text.includes(name))) {
      for (const key of await this.definitionsIn(path)) keys.add(key);
    }
    return keys;
  });
}

const known = memoizeWeakly((files: Files) => memoizeWeakly((group: LegacyGroup) => new GroupScripts(files, group)));

export const scriptsOf = (files: Files, group: LegacyGroup): GroupScripts => known(files)(group);
