// Where a project names a package that it ships, and why it has it.
import { posix } from 'node:path';
import { groupBy, memoize, once } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import { type Manifest, manifestAt, parentOf, workspaceNamed } from '../../policy/packages.js';
import { entriesOf, entryOf, get } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import { type Locked, LOCKFILES } from './lockfiles.js';

export interface Shipped {
  name: string;
  version?: string;
}

export interface Listing {
  version?: string;
  /** The direct dependencies that lead to it, the nearest first. Itself alone, if it is one. */
  broughtBy: string[];
  /** Its line in the lockfile or in package.json. */
  place?: { source: Source; at: number };
}

const foldersFrom = (folder: string): string[] => (folder === '' ? [''] : [folder, ...foldersFrom(parentOf(folder))]);
const namesIn = (manifest: Manifest | undefined): string[] =>
  ['dependencies', 'optionalDependencies', 'peerDependencies'].flatMap((list) =>
    Object.keys(manifest?.fields[list] ?? {}),
  );

export class Dependencies {
  /** `files` are those that git holds, and `home` is the folder of the package that was built. */
  constructor(
    private readonly files: Files,
    private readonly disk: Files,
    private readonly home: string,
  ) {}

  /** The package's own manifest, those above it, and those of the workspaces that they name. */
  readonly #manifests = once(async (): Promise<Manifest[]> => {
    const found = new Set(await Promise.all(foldersFrom(this.home).map((folder) => manifestAt(this.files, folder))));
    for (const manifest of found)
      for (const name of Object.keys(manifest?.dependencies ?? {})) found.add(await workspaceNamed(this.files, name));
    return [...found].filter((one) => one !== undefined);
  });

  readonly #direct = once(async () => [
    ...new Set((await this.#manifests()).flatMap(({ dependencies }) => Object.keys(dependencies))),
  ]);

  readonly #lock = once(async (): Promise<{ source?: Source; entries: Locked[] }> => {
    for (const folder of foldersFrom(this.home)) {
      for (const [name, read] of Object.entries(LOCKFILES)) {
        const source = await this.files.textIfReadable(posix.join(folder, name));
        try {
          const entries = source ? await read(source) : [];
          if (entries.length > 0) return { source, entries };
        } catch (error) {
          if (!asUncheckable(error, name)) throw error;
        }
      }
    }
    return { entries: await this.#installed() };
  });

  /** Without a lockfile, what is installed at the top of `node_modules`. */
  async #installed(): Promise<Locked[]> {
    const entries: Locked[] = [];
    const names = new Set(await this.#direct());
    for (const name of names) {
      const manifests = await Promise.all(
        foldersFrom(this.home).map((folder) => manifestAt(this.disk, posix.join(folder, 'node_modules', name))),
      );
      const manifest = manifests.find(Boolean);
      if (manifest)
        entries.push({
          name,
          version: String(manifest.fields.version),
          at: 0,
          keys: [name],
          needs: namesIn(manifest).map((one) => [one]),
        });
      for (const needed of namesIn(manifest)) names.add(needed);
    }
    return entries;
  }

  readonly #graph = once(async () => {
    const { entries } = await this.#lock();
    const byKey = new Map(entries.flatMap((entry) => entry.keys.map((key) => [key, entry])));
    const edges = entries.flatMap((from) =>
      from.needs.flatMap((keys) =>
        keys
          .flatMap((key) => byKey.get(key) ?? [])
          .slice(0, 1)
          .map((to) => ({ from, to })),
      ),
    );
    return { byName: groupBy(entries, ({ name }) => name), into: groupBy(edges, ({ to }) => to) };
  });

  /** Whether a package, or without one the project itself, depends on another directly. */
  async needs(user: string | undefined, name: string): Promise<boolean> {
    if (user === undefined) return (await this.#direct()).includes(name);
    const { byName, into } = await this.#graph();
    return (byName.get(name) ?? []).some((entry) => into.get(entry)?.some(({ from }) => from.name === user));
  }

  async listingOf({ name, version }: Shipped): Promise<Listing> {
    const [{ source }, { byName, into }, direct] = [await this.#lock(), await this.#graph(), await this.#direct()];
    const namesakes = byName.get(name) ?? [];
    const entry = namesakes.find((one) => one.version === version) ?? namesakes[0];
    const above = new Set(entry ? [entry] : []);
    for (const one of above)
      for (const { from } of one === entry || !direct.includes(one.name) ? (into.get(one) ?? []) : []) above.add(from);
    // A second version of a direct dependency lies inside the package that wants it.
    const isNested = entry?.keys.every((key) => key.includes(' '));
    const bringers = [...new Set([...above].map((one) => one.name))].filter(
      (one) => one !== name && direct.includes(one),
    );
    const broughtBy = direct.includes(name) && !(isNested && bringers.length > 0) ? [name] : bringers;
    const place = source && entry ? { source, at: entry.at } : await this.#inManifest(broughtBy[0] ?? name);
    return { version: version ?? entry?.version, broughtBy, place };
  }

  readonly #inManifest = memoize(async (name: string): Promise<Listing['place']> => {
    const manifests = await this.#manifests();
    const { source } = manifests.find(({ dependencies }) => Object.hasOwn(dependencies, name)) ?? manifests[0] ?? {};
    const { root } = parseJson(source?.text ?? '');
    const lists = entriesOf(root).filter(({ key }) => /ependencies$/.test(key));
    const entry = lists.map(({ key }) => entryOf(get(root, key), name)).find(Boolean) ?? lists[0];
    return source && { source, at: entry?.start ?? 0 };
  });
}
