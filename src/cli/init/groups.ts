import type { FrontEnd } from '../../analysis/project/front-ends/front-ends.js';
import { groupBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { folderOfGlob, globTest, isExclusion } from '../../core/globs.js';
import { isInCopy } from '../../policy/policy.js';
import { builtPartsOf } from './built-source.js';
import { type Candidate, vendorFolders } from './legacy-folders.js';
import { copiedLibraries } from './libraries.js';
import { polyfillsInReadme } from './readme.js';
import { browserslistTargets, buildTargets, type ChosenTargets, LEGACY_TARGETS } from './targets.js';
import type { NewGroup } from './templates.js';

/** What is known of the project's folders. */
export interface Found {
  /** Those that a name or a rule calls legacy. */
  named: readonly Candidate[];
  frontEnds: readonly FrontEnd[];
}

interface Part extends ChosenTargets {
  glob: string;
  compiled?: true;
  /** The globs inside it that belong to other parts. */
  except: string[];
  ignore: string[];
  /** Whether its targets are those of another folder, which must then stand first in its group. */
  isBorrowed?: boolean;
}

async function partsOf(
  glob: string,
  files: Files,
  listed: readonly string[],
  { named, frontEnds }: Found,
): Promise<Part[]> {
  const folder = folderOfGlob(glob);
  const isNamed = named.some((one) => folderOfGlob(one.glob) === folder);
  const frontEnd = isNamed ? undefined : frontEnds.find((one) => one.glob === glob);
  const own = await browserslistTargets(files, folder, isNamed);
  const borrowed = !own && frontEnd ? await browserslistTargets(files, frontEnd.home) : undefined;
  const targets = own ?? borrowed ?? (frontEnd ? await buildTargets(files, frontEnd.builds) : LEGACY_TARGETS);
  const built = frontEnd?.isCompiled ? [glob] : await builtPartsOf(files, listed, glob, isNamed);
  const inner = frontEnd ? named.map((one) => one.glob).filter((one) => one.startsWith(`${folder}/`)) : [];
  return [...new Set([glob, ...built])].map((part) => ({
    glob: part,
    ...targets,
    compiled: built.includes(part) || undefined,
    except: part === glob ? [...built.filter((one) => one !== glob), ...inner] : [],
    ignore: frontEnd?.ignore ?? [],
    isBorrowed: borrowed !== undefined,
  }));
}

/** One group for each way in which the paths are built. */
export async function groupsOf(
  root: string,
  paths: readonly string[],
  files: Files,
  found: Found,
): Promise<NewGroup[]> {
  const listed = await files.snapshot.list();
  const parts: Part[] = [];
  for (const glob of paths.filter((one) => !isExclusion(one)))
    parts.push(...(await partsOf(glob, files, listed, found)));
  const groups: NewGroup[] = [];
  for (const same of groupBy(parts, ({ targets, resolved, compiled }) =>
    JSON.stringify([targets, resolved, compiled]),
  ).values()) {
    const [first] = same.sort((a, b) => Number(a.isBorrowed) - Number(b.isBorrowed)) as [Part];
    const own = same.map(({ glob }) => glob);
    const others = same.flatMap(({ except }) => except).filter((glob) => !own.includes(glob));
    const globs = [...own, ...paths.filter(isExclusion), ...others.map((glob) => `!${glob}`)];
    const held = listed.filter((path) => !isInCopy(path)).filter(globTest(globs));
    const known = [...new Set([...vendorFolders(held), ...same.flatMap(({ ignore }) => ignore)])];
    const isKnown = globTest(known);
    const copies = await copiedLibraries(
      root,
      files,
      held.filter((path) => !isKnown(path)),
    );
    const polyfills = first.compiled ? await polyfillsInReadme(files) : undefined;
    const { targets, origin, compiled } = first;
    groups.push({
      paths: globs,
      ignore: [...known, ...copies],
      targets,
      origin,
      compiled,
      polyfills: polyfills?.length ? polyfills : undefined,
    });
  }
  return groups;
}
