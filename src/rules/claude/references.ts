import { posix } from 'node:path';
import { deadScope } from '../../analysis/claude/dead-patterns.js';
import type { Document } from '../../analysis/claude/document.js';
import type { Project } from '../../analysis/claude/project.js';
import { scopeTest } from '../../analysis/claude/scopes.js';
import { expansionCount, isExclusion } from '../../core/globs.js';
import { LIMITS } from '../../core/limits.js';
import { code } from '../../core/wording.js';
import { isInCopy } from '../../policy/policy.js';
import { globsOf } from '../../policy/rule-files.js';
import { get } from '../../syntax/data.js';
import { locateIn } from '../../syntax/markdown.js';
import { defineRules, files } from '../define.js';
import { adviceOn } from './dead-patterns.js';
import { page, scoped, skill, SKILL_PATH, skillText } from './examples.js';
import type { Judged } from './judge.js';

/** Reports the `paths` globs that match no file. */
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
  const matchesAny = (glob: string): boolean => {
    const test = scopeTest(glob);
    const isMatched = (path: string): boolean =>
      test(path) || (home !== '' && path.startsWith(`${home}/`) && test(path.slice(home.length + 1)));
    return project.paths.some((path) => !isInCopy(path) && isMatched(path));
  };
  const dead: typeof globs = [];
  for (const entry of globs) {
    const { glob } = entry;
    const isUnclosed = /(?<!\\)\[[^\]]*$/.test(glob) || glob.length > 4096;
    if (!isUnclosed && matchesAny(glob)) continue;
    const sample = posix.join(home, glob.replace(/\{([^,}]*)[^}]*\}/g, '$1').replace(/\*+/g, 'x'));
    if (isUnclosed || deadScope(glob) || !(await project.isIgnoredByGit(sample))) dead.push(entry);
  }
  for (const { glob, ...entry } of dead) {
    const span = locateIn(source.text, entry, glob);
    const effect = dead.length === globs.length ? `the ${subject} never loads` : `it never makes the ${subject} load`;
    const misspelt = deadScope(glob);
    if (misspelt?.working.some(matchesAny)) {
      const [text = '', another] = misspelt.working;
      // Without quotes, YAML takes a first `*` for an alias.
      const isReplaceable =
        !another &&
        source.text.slice(span.start, span.end) === glob &&
        (/^[\w./]/.test(text) || /["']/.test(source.text.charAt(span.start - 1)));
      flag('dead-pattern', span, `${misspelt.reason}, so ${effect}.`, {
        help: adviceOn(misspelt),
        anchor: glob,
        impact: dead.length < globs.length ? 'silent' : undefined,
        fix: isReplaceable && subject === 'rule' ? [{ start: span.start, end: span.end, text }] : undefined,
      });
      continue;
    }
    flag('dead-glob', span, `${code(glob)} matches no file in the repository, so ${effect}.`, {
      help: /(?<!\\)\[/.test(glob)
        ? 'Brackets are a character class. Write `\\[` and `\\]` for literal ones.'
        : undefined,
      anchor: glob,
      // One more pattern for a file's name, beside those in use, is foresight.
      impact: dead.length < globs.length && /^(\*\*\/)?\*[\w.{},*-]+$/.test(glob) ? 'none' : undefined,
    });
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
    help: 'Correct it. As in `.gitignore`, a pattern with a slash starts at the root of the project.',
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
