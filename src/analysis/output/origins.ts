// Whose code stands at a place in a built file.
import { posix } from 'node:path';
import { memoize } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { Position, Source } from '../../core/source.js';
import { manifestAt } from '../../policy/packages.js';
import { sourceMapOf } from './source-maps.js';

export type Origin =
  | ({ is: 'package'; name: string; version?: string; path: string } & Position)
  | ({ is: 'project'; source: Source } & Position)
  /** `fault` is absent where the map is sound, and the code is the bundler's own. */
  | { is: 'unknown'; fault?: string };

const IN_PACKAGE = /^(.*(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/.][^/]*))\//;
/** pnpm, Bun and Yarn's archives have the version in the name of a folder. */
const IN_STORE =
  /\/\.(?:pnpm|bun|store)\/@?[^/@]+@(\d[^/_(+]*)[^/]*\/node_modules\/|-npm-(\d[^/]*?)-[\da-f]{10}[^/]*\/node_modules\//;

/** Takes off what bundlers put around a path: `webpack://app/./`, `turbopack:///[project]/`, `\0`, a query. */
const pathIn = (name: string): string =>
  name
    .replaceAll('\\', '/')
    .replace(/^(file:\/\/)?(\/?[a-z]:(?=\/(?!\/)))?/i, '')
    .replace(/^webpack:\/\/(@[^/]+\/)?[^/]*\/|^[\w-]+:\/\/+(\[project\]\/)?|\0|\?.*/g, '')
    .replaceAll('%40', '@');

export class Origins {
  /** `home` is the folder of the package that was built. */
  constructor(
    private readonly disk: Files,
    private readonly home: string,
  ) {}

  /** The reader holds the map, which is large, so keep it no longer than the file is looked at. */
  async readerOf(built: Source): Promise<(offset: number) => Promise<Origin>> {
    const map = await sourceMapOf(this.disk, built);
    if ('fault' in map) return async () => ({ is: 'unknown', fault: map.fault });
    const ownerOf = memoize((name: string) => this.#ownerOf(pathIn(name), map.folder));
    return async (offset) => {
      const mapped = map.at(offset);
      const owner = mapped && (await ownerOf(mapped.name));
      const isStale = owner?.is === 'project' && (mapped?.line ?? 0) > owner.source.lineCount;
      return owner && !isStale ? { ...owner, line: mapped.line, column: mapped.column } : { is: 'unknown' };
    };
  }

  async #ownerOf(written: string, folder: string) {
    // An absolute path is that of the machine that built it, so only its end can be compared.
    const ends = written.startsWith('/')
      ? written
          .split('/')
          .map((_, at, parts) => parts.slice(at + 1).join('/'))
          .slice(0, -1)
      : [];
    // An adapter may copy the output to another depth, so the way up in its maps no longer fits.
    const candidates = [written.replace(/^\//, ''), ...ends, written.replace(/^(\.\.\/)+/, '')]
      .flatMap((end) => [folder, this.home, ''].map((start) => posix.join(start, end)))
      .filter((path) => !path.startsWith('../'));
    const [, , name] = IN_PACKAGE.exec(written) ?? [];
    if (name === undefined) {
      for (const path of candidates) {
        const source = await this.disk.textIfReadable(path);
        if (source) return { is: 'project', source } as const;
      }
      return undefined;
    }
    for (const path of candidates) {
      const installed = IN_PACKAGE.exec(path)?.[1];
      const { version } = (installed && (await manifestAt(this.disk, installed))?.fields) || {};
      if (typeof version === 'string') return { is: 'package', name, version, path } as const;
    }
    const [, stored, archived] = IN_STORE.exec(written) ?? [];
    return {
      is: 'package',
      name,
      version: stored ?? archived,
      path: written.replace(/^.*?(?=node_modules\/)/, ''),
    } as const;
  }
}
