import { memoize, memoizeWeakly } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import { recordings } from '../../../core/recorded.js';
import { holdsScripts, holdsStyles } from '../../../syntax/file-kinds.js';
import { parentOf } from '../../../policy/packages.js';
import { dependantsOfPackage } from '../manifests.js';
import type { Build } from './build.js';
import { mayHoldBuild } from './config-names.js';
import { folderAt } from './folder.js';

export const isBelow = (path: string, folder: string): boolean => folder === '' || path.startsWith(`${folder}/`);

/** The folders in which a build's source lies. An entry stands for the one that it is in. */
export const sourcesOf = ({ entries = [], folders = [] }: Build): string[] => [...folders, ...entries.map(parentOf)];

export type Language = 'scripts' | 'styles';

/** The builds of a project, and which of them take a file. */
export class Builds {
  constructor(private readonly files: Files) {}

  /** Those that are set up in one folder. */
  readonly at = memoize(async (path: string): Promise<Build[]> => {
    if (!(await folderAt(this.files, path).names()).some(mayHoldBuild)) return [];
    return recordings.recall(this.files, `builds ${path}`, async (files) =>
      (await import('./adapters.js')).buildsIn(folderAt(files, path)),
    );
  });

  /**
   * The builds above a file whose source it lies in, and those nearer to it whose source is not known. Where none claims
   * it, the nearest. A build for Node counts only where there is no other.
   */
  async covering(
    path: string,
    language: Language = holdsScripts(path) || !holdsStyles(path) ? 'scripts' : 'styles',
  ): Promise<Build[]> {
    const levels = await Promise.all(folderAt(this.files, parentOf(path)).chain.map((folder) => this.at(folder.path)));
    const taking = levels.map((builds) =>
      builds.filter(
        (build) => build[language] && !build.isForNode && (language === 'styles' || (build.takes?.test(path) ?? true)),
      ),
    );
    const claims = (build: Build): boolean => sourcesOf(build).some((folder) => isBelow(path, folder));
    const nearest = taking.findIndex((builds) => builds.some(claims));
    // Sprockets never leaves its folders.
    if (nearest === -1)
      return (
        taking.map((builds) => builds.filter(({ tool }) => tool !== 'Sprockets')).find(({ length }) => length > 0) ?? []
      );
    return taking.flatMap((builds, level) =>
      builds.filter((build) => claims(build) || (level <= nearest && sourcesOf(build).length === 0)),
    );
  }

  /** The builds of the repository's other packages that bundle the one that holds a file. */
  async downstream(path: string, language: Language): Promise<Build[]> {
    const builds = await Promise.all((await dependantsOfPackage(this.files, path)).map(this.at));
    return builds.flat().filter((build) => build[language] && !build.isForNode);
  }
}

export const buildsOf = memoizeWeakly((files: Files) => new Builds(files));
