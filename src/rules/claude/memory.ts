import { posix } from 'node:path';
import { SIZES } from '../../analysis/claude/claude-code.js';
import { booleanOf } from '../../analysis/claude/document.js';
import { linesIn, type Memory, type RuleFile } from '../../analysis/claude/memory.js';
import { HOME_FOLDER, type Project } from '../../analysis/claude/project.js';
import { code, plural } from '../../core/wording.js';
import { get } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { checkFields, checkFrontmatter } from './document.js';
import { chain, lines, memory, page } from './examples.js';
import { FILE_START, type Judge, type Judged } from './judge.js';
import { checkGlobs } from './references.js';

const PROCEDURE_STEPS = 10;

export async function checkMemory(judge: Judge, memory: Judged<Memory>): Promise<void> {
  const { source, flag, markdown, loaded } = memory;
  if (!markdown) {
    flag('memory-length', FILE_START, 'This file is over 4 MiB, so Claude Code skips all of it.', { anchor: 'bytes' });
    return;
  }
  const lines = linesIn(loaded[0]?.text ?? '');
  if (lines > SIZES.memoryLines) {
    const message = `This file has ${plural(lines, 'line')}. The documented advice is under ${SIZES.memoryLines}, since longer files are followed less well.`;
    flag('memory-length', source.lineSpan(SIZES.memoryLines + 1), message, {
      impact: lines > SIZES.memoryLines * SIZES.leeway ? 'silent' : 'none',
      anchor: 'lines',
    });
  }
  for (const list of markdown.numberedLists.filter(({ items }) => items >= PROCEDURE_STEPS)) {
    const heading = markdown.headings.findLast(({ start }) => start < list.start)?.text ?? '';
    if (!/rule|principle|convention|guideline|constraint|contents/i.test(heading)) {
      flag(
        'procedure-in-memory',
        list,
        `These ${list.items} numbered steps are loaded for every task, though few tasks need them.`,
        { anchor: heading || 'steps' },
      );
    }
  }
  await checkImports(judge, memory);
}

export async function checkRule(judge: Judge, document: Judged<RuleFile>): Promise<void> {
  const { project } = judge;
  checkFrontmatter(document, 'its `paths` are lost and the rule is loaded for every task');
  const unscoped: [string, string] = ['it scopes nothing and the rule is loaded for every task', 'Write `paths`.'];
  const isOnDemand = booleanOf(get(document.fields, 'alwaysApply')) === false && !get(document.fields, 'globs');
  const foreign = document.isScoped
    ? []
    : ['globs', 'glob', 'applyTo', 'applies_to', 'files', 'include', ...(isOnDemand ? ['alwaysApply'] : [])];
  checkFields(
    document,
    { paths: 'any' },
    {
      ...Object.fromEntries(foreign.map((key) => [key, unscoped])),
      hooks: ['these hooks never run', 'Move them to `.claude/settings.json`.'],
    },
    project.policy.claude,
  );
  await checkGlobs(project, document, 'rule');
  await checkImports(judge, document);
}

async function checkImports(judge: Judge, { imports, path, home }: Memory | RuleFile): Promise<void> {
  const { project } = judge;
  for (const { source, target, folders, imported, isTooDeep, ignored, ...span } of imports) {
    const flag = judge.flagIn(source);
    const isInstructions = /\.(md[cx]?|markdown|txt)$/.test(target);
    if (ignored === 'extension')
      flag(
        'import-ignored',
        span,
        `Claude Code imports no ${code(posix.extname(target))} file, so this loads nothing.`,
        {
          impact: isInstructions ? undefined : 'silent',
          help: 'Import a `.md` file, or put the path in backticks if it is only a pointer.',
        },
      );
    else if (ignored && isInstructions && !imports.some((one) => one.imported === imported && !one.ignored))
      flag('import-ignored', span, 'An import is `@` and the path, after white space, so this loads nothing.', {
        impact: source.text.startsWith(`@${target}`, span.start) ? 'silent' : undefined,
        help: `Write ${code(`@${target}`, 200)} with a space before it.`,
      });
    if (HOME_FOLDER.test(target))
      flag('import-missing', span, "This import is in one person's home folder, so nobody else loads it.", {
        impact: 'silent',
      });
    if (imported && isTooDeep)
      flag(
        'import-depth',
        span,
        `This is hop ${SIZES.importHops + 1} from ${code(path)}. Imports stop after ${SIZES.importHops}, so ${code(imported.path)} is not loaded.`,
      );
    if (imported || /^[~/]/.test(target)) continue;
    const paths = folders.map((folder) => posix.join(folder, target));
    if (
      target.includes('/') &&
      project.paths.some(
        (one) => one.endsWith('.md') && paths.includes(`${posix.dirname(one)}${target.endsWith('/') ? '/' : ''}`),
      )
    )
      flag('import-ignored', span, 'An import names one file, so nothing in this folder is loaded.', {
        impact: 'silent',
      });
    if (!(await isMeantAsFile(project, target, [...folders, home])) || !(await project.areMissing(paths))) continue;
    const fromRoot = posix.join(home, target);
    const help =
      (await project.files.resolve(fromRoot)).kind === 'file'
        ? `Imports start from the importing file. Write ${code(`@${posix.relative(`/${folders[0]}`, `/${fromRoot}`)}`)}.`
        : undefined;
    flag('import-missing', span, `${code(paths[0] ?? target)} does not exist, so this import loads nothing.`, { help });
  }
}

/** `@alex`, `@types/node` and `@app.route` name no file, and nobody meant them to. */
async function isMeantAsFile(project: Project, target: string, folders: string[]): Promise<boolean> {
  if (/[*<>{}[\]$(@]|path\/to|\.\.\./.test(target)) return false;
  if (/^\.\.?\/./.test(target) || /\.(md|mdx|txt|rst)$/i.test(target)) return true;
  if (!target.includes('/')) return /\.(json|ya?ml|toml)$/.test(target);
  const tops = await Promise.all(
    folders.map((folder) => project.files.resolve(posix.join(folder, target.slice(0, target.indexOf('/'))))),
  );
  return /\.[a-z]\w{0,4}$/.test(target) && tops.some(({ kind }) => kind === 'directory');
}

export const MEMORY_RULES = defineRules('claude', page('memory'), {
  'memory-length': {
    severity: 'error',
    title: 'CLAUDE.md is too long',
    why: 'All of it is loaded for every task. Well past 200 lines that is a warning, and past 4 MiB it is not loaded at all.',
    help: 'Move what only some files need to a rule with `paths`, and procedures to skills.',
    bad: memory(lines(250)),
    good: memory(lines(20)),
  },
  'import-missing': {
    severity: 'error',
    title: 'An `@` import of a file that does not exist',
    why: 'The import loads nothing, and Claude works without those instructions.',
    help: 'Correct the path, or put it in backticks if no import is meant.',
    bad: memory('See @docs/style.md\n'),
    good: memory('See @docs/style.md\n', { 'docs/style.md': 'Be brief.\n' }),
  },
  'import-ignored': {
    severity: 'error',
    title: 'An `@` import that loads nothing, though its file is there',
    why: 'Claude works without those instructions, and nothing says so.',
    help: 'Import each `.md` file as `@path`, or put the path in backticks if no import is meant.',
    bad: memory('@import docs/style.md\n', { 'docs/style.md': 'Be brief.\n' }),
    good: memory('@docs/style.md\n', { 'docs/style.md': 'Be brief.\n' }),
  },
  'import-depth': {
    severity: 'error',
    title: 'An import more than four hops away',
    why: 'Claude Code stops following imports there.',
    help: 'Import the file from nearer the top.',
    bad: chain(5),
    good: chain(4),
  },
  'procedure-in-memory': {
    severity: 'notice',
    title: 'A long procedure in CLAUDE.md',
    why: 'A skill is loaded only when it is needed.',
    help: 'Move the steps to a skill.',
    bad: memory(lines(10, '1. Do the next thing.')),
    good: memory(lines(3, '1. Do the next thing.')),
  },
});
