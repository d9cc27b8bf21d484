import { SIDELINE, surveyOf } from '../../analysis/project/front-ends/survey.js';
import type { Files } from '../../core/files.js';
import { groupBy } from '../../core/collections.js';
import { escapeGlob, globTest } from '../../core/globs.js';
import { plural } from '../../core/wording.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';

export interface Candidate {
  glob: string;
  reason: string;
  /** What it must run on, where that is not iOS 9. */
  browsers?: string;
}

const LEGACY_FOLDER = /^(.*?(?:^|\/)(?:[\w.]+[-_])?(?:legacy|es5|ios-?9|ie-?11|kiosk|old-?ipad)(?:[-_][\w.-]+)?)\//i;
/** A folder for other people's code, or one whose name has a release's number, such as `jquery-ui-1.10.3`. */
const VENDOR_FOLDER =
  /^(.*?\/(?:vendors?|third[-_]?party|3rd[-_]?party|bower_components|[a-z][\w.-]*?[-_.]v?\d+\.\d+\.\d+[\w.-]*))\//i;

function foldersMatching(paths: readonly string[], pattern: RegExp): Candidate[] {
  const folders = groupBy(paths.filter(legacyKindOf), (path) => pattern.exec(path)?.[1]);
  return [...folders].flatMap(([folder, files]) =>
    folder ? { glob: `${escapeGlob(folder)}/**`, reason: plural(files.length, 'file') } : [],
  );
}

/** Folders with a telling name. One whose scripts need a build, or Node, holds old code and not code for old browsers. */
export async function likelyLegacyFolders(files: Files, paths: readonly string[]): Promise<Candidate[]> {
  const survey = surveyOf(files);
  const folders = foldersMatching(
    paths.filter((path) => !SIDELINE.test(path) && !/(^|\/)build\//.test(path)),
    LEGACY_FOLDER,
  );
  const likely: Candidate[] = [];
  for (const folder of folders) {
    const { all, built, node } = await survey.count(paths.filter(globTest([folder.glob])));
    if (Math.max(built, node) <= all / 2) likely.push(folder);
  }
  return likely;
}

export function vendorFolders(paths: readonly string[]): string[] {
  return foldersMatching(paths, VENDOR_FOLDER).map(({ glob }) => glob);
}
