import { posix } from 'node:path';
import type { Document } from '../../analysis/claude/document.js';
import type { Project } from '../../analysis/claude/project.js';
import { expansionCount, globTest, isExclusion, nameGlobTest } from '../../core/globs.js';
import { LIMITS } from '../../core/limits.js';
import { code } from '../../core/wording.js';
import { isInCopy } from '../../policy/policy.js';
import { globsOf } from '../../policy/rule-files.js';
import { get } from '../../syntax/data.js';
import { locateIn } from '../../syntax/markdown.js';
import { defineRules, files } from '../define.js';
import { page, scoped, skill, SKILL_PATH, skillText } from './examples.js';
import type { Judged } from './judge.js';

/** Reports the `paths` globs that match no file. Where the documentation is silent, it matches generously. */
export async function checkGlobs(
  project: Project,
  { fields, flag, home, source }: Judged<Document>,
  subject: string,
): Promise<void> {
  const globs = globsOf(get(fields, 'paths')).filter(({ glob }) => !isExclusion(glob));
  if (globs.reduce((sum, { glob }) => sum + expansionCount(glob), 0) > LIMITS.globExpansions) {
    return flag(
      'dead-glob',
      globs[0] ?? { start: 0, end: 0 },
      `These globs expand to more than ${LIMITS.globExpansions} patterns, which is more than Claude Code expands.`,
    );
  }
  const dead: typeof globs = [];
  for (const entry of globs) {
    const { glob } = entry;
    const isUnclosed = /(?<!\\)\[[^\]]*$/.test(glob) || glob.length > 4096;
    // A wildcard without a slash is documented as root only. A bare name may be a folder anywhere.
    const test = glob.includes('*') ? globTest([glob]) : nameGlobTest([glob]);
    // picomatch would also take `[id]` literally, which Claude Code does not.
    const isLiteralOnly = (path: string): boolean =>
      /(?<!\\)\[[^\]]+\]/.exec(glob)?.some((bracket) => path.includes(bracket)) ?? false;
    const matches = (path: string): boolean =>
      (test(path) || (home !== '' && path.startsWith(`${home}/`) && test(path.slice(home.length + 1)))) &&
      !isLiteralOnly(path);
    if (!isUnclosed && project.paths.some((path) => !isInCopy(path) && matches(path))) continue;
    if (
      isUnclosed ||
      !(await project.isIgnoredByGit(posix.join(home, glob.replace(/\{([^,}]*)[^}]*\}/g, '$1').replace(/\*+/g, 'x'))))
    )
      dead.push(entry);
  }
  for (const { glob, ...span } of dead) {
    const effect = dead.length === globs.length ? `the ${subject} never loads` : `it never makes the ${subject} load`;
    const help = /(?<!\\)\[/.test(glob)
      ? 'Brackets are a character class. Write `\\[` and `\\]` for literal ones.'
      : glob.startsWith('*.')
        ? `That is the root only. Write ${code(`**/${glob}`)} for any depth.`
        : undefined;
    flag(
      'dead-glob',
      locateIn(source.text, span, glob),
      `${code(glob)} matches no file in the repository, so ${effect}.`,
      {
        help,
        anchor: glob,
        // One more pattern for a file's name, beside those in use, is foresight.
        impact: dead.length < globs.length && /^\*\*\/\*[\w.{},*-]+$/.test(glob) ? 'none' : undefined,
      },
    );
  }
}

export async function checkLinks(project: Project, document: Judged<Document>): Promise<void> {
  const { source, flag, path, home, body } = document;
  if (!/\]\(|\]:|CLAUDE_SKILL_DIR/.test(body)) return;
  const isDead = (target: string, folders: string[]): Promise<boolean> =>
    project.areMissing(folders.map((folder) => posix.join(folder, target)));
  for (const block of document.markdown().prose) {
    for (const link of block.links) {
      const target = link
        .replace(/^\$\{CLAUDE_SKILL_DIR\}\//, '')
        .replace(/[#?].*/, '')
        .replaceAll('%20', ' ');
      // Addresses, placeholders such as `[text](url)`, and sample paths are no links to files.
      if (/^([a-z][\w+.-]*:|[/~])|[${}<>*[\]%]|\.\.\.|path\/to/i.test(target) || !/\.[a-z]\w{0,4}$|\/$/i.test(target))
        continue;
      if (
        (await isDead(target, [posix.dirname(path), posix.dirname(source.path), home])) &&
        !(document.plugin && !/^(\.\.?|references?|scripts|templates|examples|assets)\//.test(target))
      ) {
        flag(
          'dead-link',
          locateIn(source.text, block, link),
          `${code(target)} does not exist, so Claude cannot read what this link promises.`,
          { anchor: target },
        );
      }
    }
  }
  // Claude Code fills this placeholder in everywhere, code blocks included.
  for (const { 0: match, 1: target = '', index } of path.endsWith('/SKILL.md')
    ? source.text.matchAll(/(?<!\]\()\$\{CLAUDE_SKILL_DIR\}\/((?:scripts|references|templates)\/[\w./-]+\.\w+)/g)
    : []) {
    if (await isDead(target, [posix.dirname(path)]))
      flag('dead-link', { start: index, end: index + match.length }, `${code(target)} is not in the skill's folder.`, {
        anchor: target,
      });
  }
}

export const REFERENCE_RULES = defineRules('claude', page('memory'), {
  'dead-glob': {
    severity: 'warning',
    title: 'A `paths` glob that matches no file',
    why: 'A scoped rule or skill loads only when Claude reads a matching file.',
    help: 'Correct the glob. It starts at the root of the project.',
    bad: scoped('server/**/*.ts'),
    good: scoped('src/**/*.ts'),
  },
  'dead-link': {
    severity: 'warning',
    title: 'A link to a file that does not exist',
    why: 'Claude follows links to load supporting files.',
    help: 'Add the file, or correct the link.',
    bad: skill('', 'Follow [the template](template.md).'),
    good: files({
      [SKILL_PATH]: skillText('', 'Follow [the template](template.md).'),
      '.claude/skills/notes/template.md': 'Features first.\n',
    }),
    source: page('skills'),
  },
});
