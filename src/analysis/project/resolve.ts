import { posix } from 'node:path';
import { groupBy, memoize, once } from '../../core/collections.js';
import { holdsScripts, legacyKindOf } from '../../syntax/file-kinds.js';
import { packageNamed } from '../js/polyfills/packages.js';
import type { Load } from '../steps.js';
import { modulesIn } from './modules.js';
import type { ProjectScripts } from './scripts.js';

const withoutEnding = (path: string): string =>
  path.replace(/(\.(c?js|m?[jt]s|[jt]sx|es6|vue|svelte|erb))+$/, '').replace(/\/index$/, '');

/** The word that a load of a file holds. */
export const stemOf = (path: string): string => /([^/.]+)[^/]*$/.exec(withoutEnding(path))?.[1] ?? path;

export const isExternal = (address: string): boolean => /^(\w+:)?\/\//.test(address);

/** The part of an address that is written out, unless it leads to another site. */
export const scriptPathIn = (address: string): string | undefined =>
  isExternal(address) ? undefined : address.split(/[\s'"{}<>()?#]/).find((part) => /\.([cm]?js|[jt]sx?)$/.test(part));

/** Finds the files of the repository that a load means. */
export class Resolver {
  constructor(private readonly scripts: ProjectScripts) {}

  readonly #byStem = once(async () => groupBy(await this.scripts.paths(), stemOf));

  async resolve({ name, how }: Pick<Load, 'name' | 'how'>, from: string): Promise<string[]> {
    return this.#resolve(`${how}\0${name}\0${posix.dirname(from)}`);
  }

  readonly #resolve = memoize(async (key: string): Promise<string[]> => {
    const [how, name = '', folder = ''] = key.split('\0');
    if (how === 'directive' && !(await this.runsSprockets())) return [];
    if (how === 'directive' && name.endsWith('/')) {
      const start = posix.join(folder, name);
      return (await this.scripts.paths()).filter((path) => path.startsWith(start.replace(/^\.\/$/, ''))).sort();
    }
    const written = how === 'address' ? scriptPathIn(name) : name.replace(/\?.*/, '');
    if (!written || isExternal(name)) return [];
    const module =
      how === 'module' ? await modulesIn(this.scripts.files).resolve(written, posix.join(folder, 'x')) : undefined;
    if (module === 'outside' || module) return module === 'outside' || !holdsScripts(module.path) ? [] : [module.path];
    if (how === 'module' && (name.startsWith('.') || packageNamed(name))) return [];
    const whole = posix.join(folder, written).replace(/\/$/, '');
    const stems = await this.#byStem();
    const same = [...new Set([stemOf(whole), stemOf(written)])].flatMap((stem) => stems.get(stem) ?? []);
    const isPage = (path: string): boolean => legacyKindOf(path) === 'template';
    const namesakes = same.filter((path) => isPage(path) === (how === 'template'));
    const plain = (path: string): string =>
      how === 'address' ? path : how === 'template' ? path.replace(/(\.\w+)+$/, '') : withoutEnding(path);
    const exact = namesakes.filter((path) => plain(path) === plain(whole));
    if (exact.length > 0 && how !== 'module' && name.startsWith(written)) return exact;
    // A server, a template tag or a loader that is not read supplies the start, so only the end can be compared. The nearest is meant.
    const end = `/${plain(written).replace(/^((\.*|[@~#]|\$lib)\/)+/, '')}`;
    const fitting = groupBy(
      namesakes.filter((path) => `/${plain(path)}`.endsWith(end)),
      (path) => posix.relative(folder, path).split('../').length,
    );
    return fitting.get(Math.min(...fitting.keys())) ?? [];
  });

  /** Elsewhere, `//= require` is only a comment. */
  readonly runsSprockets = once(async (): Promise<boolean> => {
    const { files } = this.scripts;
    const manifests = (await files.snapshot.list()).filter((path) => /(^|\/)Gemfile(\.lock)?$|\.gemspec$/.test(path));
    const texts = await Promise.all(manifests.map(async (path) => (await files.textIfReadable(path))?.text ?? ''));
    return texts.some((text) => /^[^#\n]*\b(rails|sprockets)\b/m.test(text));
  });
}
