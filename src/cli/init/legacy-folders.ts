import { createInterface } from 'node:readline';
import { SIDELINE, surveyOf } from '../../analysis/project/front-ends/survey.js';
import type { Files } from '../../core/files.js';
import { groupBy } from '../../core/collections.js';
import { CheckError } from '../../core/errors.js';
import { escapeGlob, globTest, splitList } from '../../core/globs.js';
import { plural } from '../../core/wording.js';
import { logLine } from '../../report/text-safety.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { print } from '../output.js';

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

export async function askForPaths(candidates: readonly Candidate[]): Promise<string[]> {
  const terminal = createInterface({ input: process.stdin });
  const answers = terminal[Symbol.asyncIterator]();
  const ask = async (question: string): Promise<string> => {
    print(`${logLine(question)} `);
    const answer = await answers.next();
    if (answer.done)
      throw new CheckError('No answer came. Without a terminal, use `--yes` or `--legacy GLOB`. Nothing was written.');
    return answer.value.trim();
  };
  try {
    const paths: string[] = [];
    for (const { glob, reason, browsers = 'iOS 9' } of candidates) {
      if (!/^n/i.test(await ask(`Must ${glob} (${reason}) run on ${browsers}? [Y/n]`))) paths.push(glob);
    }
    const more = await ask(
      `${paths.length > 0 ? 'Other legacy' : 'Legacy'} paths, as globs with commas between (Enter for none):`,
    ).catch((error: unknown) => {
      if (candidates.length > 0) return '';
      throw error;
    });
    print('\n');
    return [...paths, ...(/^(y(es)?|no?)$/i.test(more) ? [] : splitList(more))];
  } finally {
    terminal.close();
  }
}
