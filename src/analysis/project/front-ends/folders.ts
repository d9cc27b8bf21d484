import { posix } from 'node:path';
import { memoize } from '../../../core/collections.js';
import { escapeGlob } from '../../../core/globs.js';
import { isNamedAsTestOrTool } from '../../../policy/groups.js';
import { parentOf } from '../../../policy/packages.js';
import { holdsScripts, legacyKindOf } from '../../../syntax/file-kinds.js';
import { isBelow } from '../builds/builds.js';
import { isPage } from '../loading.js';
import { PROJECT_FILE, SIDELINE, type Survey } from './survey.js';

const SERVER_LANGUAGE = /\.(py|rb|php|go|rs|java|kt|cs|exs?|scala)$/;

/** The folders that hold these files and little else, and the files that stand alone among other code. */
export async function placesHolding(survey: Survey, reached: ReadonlySet<string>, home: string): Promise<string[]> {
  // A package for Node is often imported for its types alone, or by a part that stays on the server.
  const isForNode = memoize(async (folder: string): Promise<boolean> => {
    const { browser, node } = await survey.count(await survey.scriptsBelow(folder));
    return node > browser;
  });
  const isFrontEnd = memoize(async (folder: string): Promise<boolean> => {
    const paths = await survey.below(folder);
    const web = paths.filter((path) => legacyKindOf(path) && !isPage(path)).length;
    if (paths.filter((path) => SERVER_LANGUAGE.test(path)).length > web / 5) return false;
    if (paths.some((one) => PROJECT_FILE.test(one) && parentOf(one) !== folder && !SIDELINE.test(one))) return false;
    const scripts = await survey.scriptsBelow(folder);
    const [others, generated] = [
      await survey.count(scripts.filter((path) => !reached.has(path))),
      scripts.length - (await survey.count(scripts)).all,
    ];
    const strangers = others.node > 0 ? others.all - others.browser : (others.all - others.browser) / 3;
    return strangers + generated <= scripts.length / 2;
  });
  const places = new Set<string>();
  for (const path of reached) {
    if (isPage(path) || SIDELINE.test(path)) continue;
    const top = await survey.projectOf(parentOf(path));
    if (top !== '' && top !== (await survey.projectOf(home)) && (await isForNode(top))) continue;
    let place = path;
    // A package's own folder is taken only for a file that lies right in it.
    for (let next = parentOf(place); next !== '' && (next !== top || place === path); next = parentOf(place)) {
      if (!places.has(next) && !(await isFrontEnd(next))) break;
      place = next;
      if (place === top) break;
    }
    places.add(place);
  }
  return [...places].filter((place) => ![...places].some((other) => other !== place && isBelow(place, other))).sort();
}

/** The globs for what lies in a folder of the front end and is no part of it. `configs` are the files of the builds' settings. */
export async function strangersIn(
  survey: Survey,
  folder: string,
  reached: ReadonlySet<string>,
  configs: ReadonlySet<string>,
): Promise<string[]> {
  const paths = (await survey.below(folder)).filter(
    (path) => legacyKindOf(path) && !isNamedAsTestOrTool(path, [folder]),
  );
  const isKept = async (path: string): Promise<boolean> =>
    reached.has(path) || (await survey.traitsOf(path))?.isForBrowser === true;
  const holdsKept = memoize(async (inner: string): Promise<boolean> => {
    for (const path of await survey.below(inner))
      if (legacyKindOf(path) && (!holdsScripts(path) || (await isKept(path)))) return true;
    return false;
  });
  const globs = new Set<string>();
  const sidelineOf = (path: string): string | undefined => SIDELINE.exec(path.slice(folder.length))?.[2];
  const inUse = new Set(paths.filter((path) => reached.has(path)).map(sidelineOf));
  for (const path of paths) {
    const [sideline, traits] = [
      sidelineOf(path),
      holdsScripts(path) || path.endsWith('.css') ? await survey.traitsOf(path) : undefined,
    ];
    if (sideline && !inUse.has(sideline)) globs.add(`${escapeGlob(folder)}/**/${escapeGlob(sideline)}/**`);
    else if (!traits && /\.(js|css)$/.test(path))
      globs.add(/\.min\.\w+$/.test(path) ? `${escapeGlob(folder)}/**/*.min.*` : escapeGlob(path));
    else if (!reached.has(path) && (traits?.isForNode || configs.has(path))) {
      let place = path;
      while (parentOf(place) !== folder && !(await holdsKept(parentOf(place)))) place = parentOf(place);
      globs.add(place === path ? escapeGlob(path) : posix.join(escapeGlob(place), '**'));
    }
  }
  return [...globs].sort();
}
