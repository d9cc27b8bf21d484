import { posix } from 'node:path';
import { type Configuration, configurationOf } from '../../analysis/claude/configuration.js';
import { instructionsOf, type Mention, mentionsIn, packageScripts } from '../../analysis/claude/mentions.js';
import { code } from '../../core/wording.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';
import { memory, page } from './examples.js';
import type { Judge } from './judge.js';

const placesOf = ({ file, name }: Mention): string[] =>
  [file.home, posix.dirname(file.path)].map((folder) => posix.join(folder, name));

/** Without a base to show that it was there, a missing file may be an example or one still to write. */
export async function noteStaleMentions(
  judge: Judge,
  configuration: Configuration,
  deleted: ReadonlySet<string>,
  edited: ReadonlySet<string>,
): Promise<void> {
  const { project } = judge;
  const editsPackage = [...edited].some((path) => path.endsWith('package.json'));
  for (const mention of [...configuration.memories, ...configuration.folders.flatMap(({ rules }) => rules)].flatMap(
    mentionsIn,
  )) {
    const { file, kind, name, start } = mention;
    const isInCode = file.source.text[start - 1] === '`';
    const places = placesOf(mention);
    const isStale =
      kind === 'script'
        ? !editsPackage &&
          / run /.test(file.source.text.slice(start, mention.end)) &&
          (await packageScripts(project))?.has(name) === false
        : name.includes('/') &&
          !places.some((path) => deleted.has(path)) &&
          (await project.files.resolve(posix.dirname(places[0] ?? ''))).kind === 'directory' &&
          (await project.areMissing(places));
    if (isInCode && isStale)
      judge.flagIn(file.source)(
        'stale-mention',
        mention,
        `The repository has no ${kind === 'path' ? 'file' : 'package script'} ${code(name)}.`,
        { anchor: name, impact: 'none' },
      );
  }
}

export async function checkBrokenMentions(sides: Sides, head: Configuration): Promise<void> {
  const { changes, report } = sides;
  const gone = new Map(
    changes.flatMap(({ before, after }) =>
      before && before !== after && !head.project.has(before) ? [[before, after] as const] : [],
    ),
  );
  const editsPackage = changes.some(({ before }) => before?.endsWith('package.json'));
  if (gone.size === 0 && !editsPackage) return;
  const [had, has] = editsPackage
    ? [await packageScripts((await configurationOf(sides.base)).project), await packageScripts(head.project)]
    : [];
  for (const mention of instructionsOf(head).flatMap(mentionsIn)) {
    const { file, kind, name, start, end } = mention;
    const places = placesOf(mention);
    const path =
      kind === 'path' && !places.some(head.project.has) ? places.find((place) => gone.has(place)) : undefined;
    // A link has a rule of its own, and a file that git now ignores is still there.
    if (
      path
        ? file.source.text.slice(start - 2, start) === '](' || (await head.project.isIgnoredByGit(path))
        : kind === 'path' || !had?.has(name) || has?.has(name)
    )
      continue;
    const renamed = path && gone.get(path);
    report(file.source, {
      rule: 'claude/stale-mention',
      start,
      end,
      anchor: name,
      message: `This change ${renamed ? 'renames' : 'removes'} ${path ? code(path) : `the package script ${code(name)}`}, which Claude is still told about here.`,
      help: renamed ? `Write ${code(renamed)}.` : undefined,
    });
  }
}

const TOLD = 'Run `scripts/check.sh` before you commit.\n';

export const MENTION_RULES = defineRules('claude', page('memory'), {
  'stale-mention': {
    severity: 'warning',
    title: 'Instructions name a file or a package script that is gone',
    why: 'Claude looks for it, fails, and makes up another way.',
    help: 'Name what has taken its place, or remove the instruction.',
    bad: { ...memory(TOLD), before: memory(TOLD, { 'scripts/check.sh': 'make\n' }).files },
    good: memory(TOLD, { 'scripts/check.sh': 'make\n' }),
  },
});
