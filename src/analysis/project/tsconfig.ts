import { posix } from 'node:path';
import { memoize, memoizeWeakly } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { Config, Setting } from './config/setting.js';
import { parentOf, splitSpecifier, workspaceNamed } from '../../policy/packages.js';

/** A tsconfig.json, and after it those that it extends. */
export class Tsconfig {
  constructor(
    readonly configs: readonly Config[],
    /** False where it extends a file that the repository does not hold. */
    readonly isWhole: boolean,
  ) {}

  /** The setting that applies, and the folder from which its paths start. */
  find(...keys: string[]): { setting: Setting; folder: string } {
    const config = this.configs.find(({ root }) => root.get(...keys).isSet);
    return { setting: config?.root.get(...keys) ?? new Setting(), folder: parentOf(config?.path ?? '') };
  }

  option(name: string): Setting {
    return this.find('compilerOptions', name).setting;
  }
}

const MAX_EXTENDED = 10;

const tsconfigsOf = memoizeWeakly((files: Files) =>
  memoize(async (path: string): Promise<Tsconfig | undefined> => {
    const first = await Config.read(files, path);
    const configs = first ? [first] : [];
    let isWhole = true;
    for (const config of configs) {
      for (const name of config.root.get('extends').texts().reverse()) {
        const [inPackage, rest] = splitSpecifier(name) ?? [];
        const folder = inPackage ? (await workspaceNamed(files, inPackage))?.folder : parentOf(config.path);
        const file = posix.join(folder ?? '', inPackage ? rest || 'tsconfig' : name).replace(/(\.json)?$/, '.json');
        const extended =
          folder !== undefined && configs.length < MAX_EXTENDED ? await Config.read(files, file) : undefined;
        if (extended) configs.push(extended);
        else isWhole = false;
      }
    }
    return first && new Tsconfig(configs, isWhole);
  }),
);

export const tsconfigAt = (files: Files, path: string): Promise<Tsconfig | undefined> => tsconfigsOf(files)(path);
