// Resolves a module's name as a bundler for browsers does, among the files of the repository.
import { posix } from 'node:path';
import { exports as exportsOf, imports as importsOf } from 'resolve.exports';
import { memoize, memoizeWeakly, own } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { recordings } from '../../core/recorded.js';
import { type Manifest, manifestAt, parentOf, splitSpecifier, workspaceNamed } from '../../policy/packages.js';
import type { Alias } from './builds/build.js';
import { buildsOf } from './builds/builds.js';
import { nearestManifest } from './manifests.js';

const ENDINGS = ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.mts', '.cjs', '.vue', '.svelte', '.es6'];
/** A package points to what its build writes, and the repository holds the source of that. */
const OUTPUT = /^(\.\/)?((dist|lib|build|out|esm?|cjs|prod|dev)\/)+/;

interface Mapping {
  aliases: Alias[];
  /** The folders in which a bare name is looked for. */
  roots: string[];
}

export class Modules {
  constructor(private readonly files: Files) {}

  /** `outside` for a package that the repository does not hold. Nothing where the name leads nowhere that is known. */
  async resolve(name: string, from: string): Promise<{ path: string } | 'outside' | undefined> {
    const folder = parentOf(from);
    const first = async (paths: readonly string[]): Promise<{ path: string } | undefined> => {
      for (const candidate of paths) {
        const path = await this.#fileAt(candidate);
        if (path) return { path };
      }
      return undefined;
    };
    if (/^\.\.?(\/|$)/.test(name)) return first([posix.join(folder, name)]);
    const { aliases, roots } = await this.#mappingAt(folder);
    const mapped = await first([
      ...aliases.flatMap((alias) => applied(alias, name) ?? []),
      ...roots.map((root) => posix.join(root, name)),
    ]);
    if (mapped) return mapped;
    const holder = await nearestManifest(this.files, folder);
    if (name.startsWith('#'))
      return (
        holder &&
        first(
          inPackage(
            holder,
            attempt(() => importsOf(holder.fields, name, { browser: true })),
          ),
        )
      );
    const [packageName, rest = ''] = splitSpecifier(name) ?? [];
    const range = packageName && (await this.#rangeOf(packageName, holder));
    const workspace =
      packageName && !/^(npm:|https?:|git)/.test(range ?? '')
        ? await workspaceNamed(this.files, packageName)
        : undefined;
    if (workspace) return (await first(inPackage(workspace, entriesOf(workspace, rest)))) ?? 'outside';
    return range !== undefined || name.startsWith('node:') ? 'outside' : undefined;
  }

  /** The names under which a file can be loaded that do not hold its own. */
  async otherNamesOf(path: string): Promise<string[]> {
    const holder = await nearestManifest(this.files, parentOf(path));
    const exported = Object.keys(holder?.fields.exports ?? {}).filter((key) => key.startsWith('./'));
    const { aliases } = await this.#mappingAt(parentOf(path));
    const names = [
      ...aliases.flatMap(({ find }) =>
        typeof find === 'string' ? find : (/^\^([\w@/\\-]+)\$$/.exec(find.source)?.[1]?.replaceAll('\\', '') ?? []),
      ),
      ...(holder?.name && holder.folder !== ''
        ? [holder.name, ...exported.map((key) => `${holder.name}${key.slice(1)}`)]
        : []),
      ...Object.keys(holder?.fields.imports ?? {}),
    ];
    const found = await Promise.all(names.map((name) => this.resolve(name, path)));
    return [...new Set(names.filter((_, at) => typeof found[at] === 'object' && found[at].path === path))];
  }

  /** Changes when the aliases that hold for a file do. */
  async signatureAt(path: string): Promise<string> {
    const { aliases, roots } = await this.#mappingAt(parentOf(path));
    return [...aliases.map((alias) => `${alias.find} ${alias.path}`), ...roots].join();
  }

  async #rangeOf(name: string, manifest: Manifest | undefined): Promise<string | undefined> {
    if (!manifest) return undefined;
    const above = manifest.folder === '' ? undefined : await nearestManifest(this.files, parentOf(manifest.folder));
    return own(manifest.dependencies, name) ?? this.#rangeOf(name, above);
  }

  readonly #namesIn = memoize(async (folder: string): Promise<ReadonlySet<string>> => {
    const { kind, path } = await this.files.resolve(folder);
    return new Set(kind === 'directory' ? await this.files.snapshot.children(path) : []);
  });

  readonly #fileAt = memoize(async (given: string): Promise<string | undefined> => {
    const path = posix.normalize(given).replace(/^\.\/?$|\/$/, '');
    if (path.startsWith('..') || /(^|\/)node_modules(\/|$)/.test(path)) return undefined;
    // TypeScript has its files imported under the names of their output.
    for (const stem of new Set([path, path.replace(/\.[cm]?jsx?$/, ''), posix.join(path, 'index')])) {
      const [names, name] = [await this.#namesIn(parentOf(stem)), posix.basename(stem)];
      for (const ending of stem === path ? ['', ...ENDINGS] : ENDINGS)
        if (names.has(name + ending) && (await this.files.resolve(stem + ending)).kind === 'file') return stem + ending;
    }
    const manifest = (await this.#namesIn(path)).has('package.json') ? await manifestAt(this.files, path) : undefined;
    const [main] = manifest
      ? inPackage(manifest, entriesOf(manifest, '')).filter((one) => one.startsWith(`${path}/`) && /\.\w+$/.test(one))
      : [];
    return main && this.#fileAt(main);
  });

  readonly #mappingAt = memoize(async (folder: string): Promise<Mapping> => {
    const [above, builds] = [
      folder === '' ? undefined : await this.#mappingAt(parentOf(folder)),
      await buildsOf(this.files).at(folder),
    ];
    const names = await this.#namesIn(folder);
    const mappings = [
      ...builds.map(({ aliases = [], modules: roots = [] }) => ({ aliases, roots })),
      ...(await Promise.all(
        TSCONFIGS.filter((name) => names.has(name))
          .map((name) => posix.join(folder, name))
          .map((path) => recordings.recall(this.files, `mapping ${path}`, (files) => mappingOf(files, path))),
      )),
      ...(above ? [above] : []),
    ];
    return { aliases: mappings.flatMap(({ aliases }) => aliases), roots: mappings.flatMap(({ roots }) => roots) };
  });
}

async function mappingOf(files: Files, path: string): Promise<Mapping> {
  const tsconfig = await (await import('./tsconfig.js')).tsconfigAt(files, path);
  const [base, paths] = [tsconfig?.find('compilerOptions', 'baseUrl'), tsconfig?.find('compilerOptions', 'paths')];
  const roots = base?.setting.paths(base.folder) ?? [];
  // The longest start wins.
  const entries =
    paths?.setting.entries().sort(([a], [b]) => b.replace(/\*.*/, '').length - a.replace(/\*.*/, '').length) ?? [];
  const aliases = entries.flatMap(([key, targets]) =>
    targets.paths(roots[0] ?? paths?.folder ?? '').map((target) => ({
      find: new RegExp(`^${key.replace(/[\\^$.+?()[\]{}|]/g, '\\$&').replace('*', '(.*)')}$`),
      path: target.replace('*', '$1'),
    })),
  );
  return { aliases, roots };
}

const TSCONFIGS = ['tsconfig.json', 'tsconfig.app.json', 'tsconfig.base.json', 'jsconfig.json'];

function applied({ find, path }: Alias, name: string): string | undefined {
  if (typeof find !== 'string') return find.test(name) ? name.replace(find, path) : undefined;
  return `${name}/`.startsWith(find.replace(/\/?$/, '/'))
    ? posix.join(path, name.slice(find.length).replace(/^\/?/, './'))
    : undefined;
}

/** The library throws for a name that a package does not offer. */
function attempt(resolve: () => ReturnType<typeof importsOf>): string[] {
  try {
    return resolve() ?? [];
  } catch {
    return [];
  }
}

/** The files that a name may mean in a package, from its folder. */
export function entriesOf({ fields }: Manifest, rest: string): string[] {
  const exported = attempt(() =>
    exportsOf(fields, rest ? `./${rest}` : '.', { browser: true, conditions: ['source', 'module'] }),
  );
  const named = ['source', 'browser', 'module', 'main']
    .map((key) => fields[key])
    .filter((one) => typeof one === 'string');
  return exported.length > 0 ? [...exported, rest || 'index'] : rest ? [rest] : [...named, 'index'];
}

const inPackage = ({ folder }: Manifest, names: readonly string[]): string[] =>
  names
    .flatMap((name) => [name, `src/${name.replace(OUTPUT, '')}`, name.replace(OUTPUT, '')])
    .map((name) => posix.join(folder, name));

export const modulesIn = memoizeWeakly((files: Files) => new Modules(files));
