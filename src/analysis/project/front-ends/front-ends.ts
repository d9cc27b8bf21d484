// Finds the code that visitors' browsers get. These are guesses, for `init` to write down and `doctor` to point to.
import { posix } from 'node:path';
import { groupBy, memoizeWeakly } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import { escapeGlob } from '../../../core/globs.js';
import { browserslistAt } from '../../../policy/browserslist.js';
import { isNamedAsTestOrTool } from '../../../policy/groups.js';
import { parentOf } from '../../../policy/packages.js';
import { holdsStyles, legacyKindOf } from '../../../syntax/file-kinds.js';
import type { Build } from '../builds/build.js';
import { buildsOf, isBelow } from '../builds/builds.js';
import { mayHoldBuild } from '../builds/config-names.js';
import { isPage } from '../loading.js';
import { nearestManifest } from '../manifests.js';
import { placesHolding, strangersIn } from './folders.js';
import { SIDELINE, type Survey, surveyOf } from './survey.js';

export interface FrontEnd {
  glob: string;
  /** What in it is for Node, is generated or is an example. */
  ignore: string[];
  /** How it was found, such as "built by Vite". */
  reason: string;
  /** The folder of the project that it was reached from, and that one's builds. */
  home: string;
  builds: Build[];
  isCompiled: boolean;
}

type Start = Pick<FrontEnd, 'reason' | 'home' | 'builds' | 'isCompiled'> & { reached: Set<string> };

/** These also build for Node, so the source must show what it is for. */
const GENERAL_TOOL = /^(Babel|SWC|tsc|esbuild|Rollup|Vite|webpack|Parcel)$/;
const USUAL_FOLDER =
  /^(src|source|lib|assets|static|public|client|front-?end|javascripts?|js|scripts|ui|web|www|wwwroot|resources|media)$/;
const PAGES_FOLDER = /^(.*\/)?(templates|views|layouts|_layouts|_includes)(?=\/)/;

async function startsOfBuilds(survey: Survey, home: string): Promise<Start[]> {
  const starts: Start[] = [];
  for (const build of (await buildsOf(survey.files).at(home)).filter(({ isForNode }) => !isForNode)) {
    const { tool, entries = [], folders = [] } = build;
    const inFolders = await Promise.all(
      folders.map(async (folder) => [
        ...(await survey.scriptsBelow(folder)),
        ...(await survey.below(folder)).filter((path) => /\.s?css$/.test(path)).slice(0, 1),
      ]),
    );
    // Where a build works its entries out, the components beside its settings are what it is there for.
    const components =
      entries.length + folders.length === 0 && build.bundles
        ? (await survey.scriptsBelow(home)).filter((path) => legacyKindOf(path) === 'component')
        : [];
    const reached = await survey.reachedFrom(
      [...entries, ...inFolders.flat(), ...components].filter((path) => !SIDELINE.test(path)),
    );
    const { all, browser, node } = await survey.count([...reached].filter((path) => isBelow(path, home)));
    const isForBrowsers =
      !GENERAL_TOOL.test(tool) ||
      entries.some(isPage) ||
      [...reached].every(holdsStyles) ||
      ((browser > Math.max(2 * node, all / 50) || (node === 0 && (await namesBrowsers(survey, home, build)))) &&
        (await isForPages(survey, home)));
    if (reached.size > 0 && isForBrowsers)
      starts.push({ reason: `built by ${tool}`, home, builds: [build], isCompiled: tool !== 'Sprockets', reached });
  }
  return starts;
}

/** Whether a folder's own browserslist, or a compiler's targets, say that its code is for browsers. */
async function namesBrowsers({ files }: Survey, folder: string, build?: Build): Promise<boolean> {
  const config = await browserslistAt(files, folder).catch(() => undefined);
  const own = config && parentOf(config.source.path) === folder ? [config.queries].flat() : [];
  const targets =
    build?.scripts?.flatMap(({ tool, level }) =>
      tool === 'Vite' || level?.browserslistAt !== undefined ? [] : (level?.browsers ?? []),
    ) ?? [];
  return [...own, ...targets].some((query) => !/node|electron/i.test(query));
}

async function isForPages({ files }: Survey, folder: string): Promise<boolean> {
  const { fields = {}, dependencies = {} } = (await nearestManifest(files, folder)) ?? {};
  return !(fields.engines as { vscode?: string } | undefined)?.vscode && !('react-native' in dependencies);
}

/** A folder with a usual name, whose scripts are evidently for pages. */
async function startOfFolder(survey: Survey, folder: string): Promise<Start[]> {
  const scripts = await survey.scriptsBelow(folder);
  const { all, browser, node, built } = await survey.count(scripts);
  const isSource = /(^|\/)(src|source)$/.test(folder) && all > 0 && node === 0;
  const isEvident = browser > 0 && browser >= all / 5 && node <= browser / 4;
  if (!isEvident && !(isSource && (await namesBrowsers(survey, parentOf(folder))))) return [];
  if (!(await isForPages(survey, folder))) return [];
  const home = (await nearestManifest(survey.files, folder))?.folder ?? '';
  const own: string[] = [];
  for (const path of scripts) if (!(await survey.traitsOf(path))?.isForNode) own.push(path);
  const builds = await buildsOf(survey.files).covering(own[0] ?? '');
  return [
    {
      reason: isEvident ? 'its scripts use the page' : 'its package has a browserslist',
      home,
      builds,
      isCompiled: built > all / 2,
      reached: await survey.reachedFrom(own),
    },
  ];
}

async function startsOfPages(
  survey: Survey,
  isTaken: (path: string) => boolean,
): Promise<{ starts: Start[]; withScripts: string[] }> {
  const [loaded, withScripts]: [string[], string[]] = [[], []];
  for (const page of (await survey.paths()).filter(
    (path) => isPage(path) && !SIDELINE.test(path) && !isNamedAsTestOrTool(path) && !isTaken(path),
  )) {
    const { text = '' } = (await survey.files.textIfReadable(page)) ?? {};
    if (/<script|javascript_/i.test(text)) loaded.push(...(await survey.loadedBy(page)));
    if (/<script(?![^>]*(src=|json|template))[^>]*>\s*[^\s<]/i.test(text)) withScripts.push(page);
  }
  const reached = await survey.reachedFrom(loaded.filter((path) => !isTaken(path)));
  return { starts: [{ reason: 'loaded by pages', home: '', builds: [], isCompiled: false, reached }], withScripts };
}

export const frontEndsOf = memoizeWeakly(async (files: Files): Promise<FrontEnd[]> => {
  const survey = surveyOf(files);
  const paths = (await survey.paths()).filter((path) => !SIDELINE.test(path));
  const homes = [...new Set(paths.filter((path) => mayHoldBuild(posix.basename(path))).map(parentOf))];
  const usual = [...new Set(paths.filter(legacyKindOf).flatMap(foldersAbove))]
    .filter((folder) => USUAL_FOLDER.test(posix.basename(folder)))
    .sort((a, b) => a.length - b.length);
  const found = new Map<string, Start>();
  const reached = new Set<string>();
  const isTaken = (path: string): boolean => [path, ...foldersAbove(path)].some((place) => found.has(place));
  const take = async (starts: readonly Start[]): Promise<void> => {
    for (const start of starts) for (const path of start.reached) reached.add(path);
    for (const start of starts)
      for (const place of await placesHolding(survey, start.reached, start.home))
        if (!isTaken(place)) found.set(place, start);
  };
  const takeFolders = async (folders: readonly string[]): Promise<void> => {
    for (const folder of folders)
      if (!isTaken(folder) && ![...found.keys()].some((place) => isBelow(place, folder)))
        await take(await startOfFolder(survey, folder));
  };
  // What a package with a browserslist imports is for those browsers, so such packages come first.
  const hasBrowsers = await Promise.all(homes.map((home) => browserslistAt(files, home).then(Boolean, () => false)));
  for (const wanted of [true, false]) {
    const some = homes.filter((_, at) => hasBrowsers[at] === wanted);
    for (const home of some) await take(await startsOfBuilds(survey, home));
    await takeFolders(
      usual.filter((folder) => some.includes(parentOf(folder)) && /^(src|source)$/.test(posix.basename(folder))),
    );
  }
  const { starts, withScripts } = await startsOfPages(survey, isTaken);
  await take(starts);
  // A project's `scripts` and `lib` are its tools and its output, unless they lie among its assets.
  await takeFolders(
    usual.filter(
      (folder) => !/(^|\/)(scripts|lib)$/.test(folder) || (!homes.includes(parentOf(folder)) && folder.includes('/')),
    ),
  );
  for (const [folder, [page = '']] of groupBy(
    withScripts.filter((path) => !isTaken(path)),
    (path) => PAGES_FOLDER.exec(path)?.[0] ?? path,
  ))
    if (folder !== page || !(await buildsOf(files).covering(page)).some(({ entries }) => entries?.includes(page)))
      found.set(folder, { reason: 'pages with scripts in them', home: '', builds: [], isCompiled: false, reached });

  const configs = new Set(
    (await Promise.all(homes.map(buildsOf(files).at))).flat().flatMap((build) => build.configs ?? []),
  );
  const outermost = [...found].filter(([place]) => !foldersAbove(place).some((folder) => found.has(folder)));
  return Promise.all(
    outermost.map(async ([place, { reason, home, builds, isCompiled }]) => {
      const isFolder = (await survey.below(place)).length > 0;
      const ignore = isFolder ? await strangersIn(survey, place, reached, configs) : [];
      return { glob: escapeGlob(place) + (isFolder ? '/**' : ''), ignore, reason, home, builds, isCompiled };
    }),
  );
});

function foldersAbove(path: string): string[] {
  const folder = parentOf(path);
  return folder === '' ? [] : [folder, ...foldersAbove(folder)];
}
