import { posix } from 'node:path';
import { SIZES } from '../../analysis/claude/claude-code.js';
import type { Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code, plural } from '../../core/wording.js';
import { globsOf } from '../../policy/rule-files.js';
import { get } from '../../syntax/data.js';
import { locateIn, type Markdown, parseMarkdown } from '../../syntax/markdown.js';
import { booleanOf, checkFields, readDocument } from './document.js';
import { type ConfigFile, FILE_START, HOME_FOLDER, type Project } from './project.js';
import { checkGlobs } from './references.js';

const PROCEDURE_STEPS = 10;

/** Text that Claude Code loads, without the comments that it removes. */
export interface Loaded {
  source: Source;
  text: string;
}

function loadedFrom(source: Source, { comments }: Markdown, from = 0): Loaded {
  let text = '';
  let position = from;
  for (const { start, end } of comments.filter((comment) => source.position(comment.start).column === 1)) {
    text += source.text.slice(position, start);
    position = end + (/^\r?\n/.exec(source.text.slice(end, end + 2))?.[0].length ?? 0);
  }
  return { source, text: text + source.text.slice(position) };
}

export const linesIn = (text: string): number => (text === '' ? 0 : text.replace(/\n$/, '').split('\n').length);

/** Checks a CLAUDE.md, and gives what it loads, imports included. */
export async function checkMemory(project: Project, file: ConfigFile): Promise<Loaded[]> {
  const { source, flag } = file;
  if (Buffer.byteLength(source.text) > SIZES.memoryBytes) {
    flag('memory-length', FILE_START, 'This file is over 4 MiB, so Claude Code skips all of it.', { anchor: 'bytes' });
    return [];
  }
  const markdown = parseMarkdown(source.text);
  const loaded = loadedFrom(source, markdown);
  const lines = linesIn(loaded.text);
  if (lines > SIZES.memoryLines) {
    const message = `This file has ${plural(lines, 'line')}. The documented advice is under ${SIZES.memoryLines}, since longer files are followed less well.`;
    flag('memory-length', source.lineSpan(SIZES.memoryLines + 1), message, { severity: 'warning', anchor: 'lines' });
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
  return [loaded, ...(await followImports(project, file, markdown))];
}

/** Checks a file under .claude/rules/, and gives what it loads at every start. */
export async function checkRule(project: Project, file: ConfigFile): Promise<Loaded[]> {
  const document = readDocument(file, 'its `paths` are lost and the rule is loaded for every task');
  const isScoped = globsOf(get(document.fields, 'paths')).length > 0;
  const unscoped: [string, string] = ['it scopes nothing and the rule is loaded for every task', 'Write `paths`.'];
  const isOnDemand = booleanOf(get(document.fields, 'alwaysApply')) === false && !get(document.fields, 'globs');
  const foreign = isScoped
    ? []
    : ['globs', 'glob', 'applyTo', 'applies_to', 'files', 'include', ...(isOnDemand ? ['alwaysApply'] : [])];
  checkFields(
    document,
    { paths: 'any' },
    {
      ...Object.fromEntries(foreign.map((key) => [key, unscoped])),
      hooks: ['these hooks never run', 'Move them to `.claude/settings.json`.'],
    },
    project.context.policy.claude,
  );
  await checkGlobs(project, document, 'rule');
  const imported = document.body.includes('@') ? await followImports(project, file, document.markdown()) : [];
  return isScoped ? [] : [loadedFrom(file.source, document.markdown(), document.bodyStart), ...imported];
}

/** Breadth first, so that a file counts at its shortest distance. */
async function followImports(project: Project, root: ConfigFile, markdown: Markdown): Promise<Loaded[]> {
  const { files } = project.context;
  const loaded: Loaded[] = [];
  const seen = new Set([root.source.path]);
  const queue = [
    { source: root.source, folders: [posix.dirname(root.path), posix.dirname(root.source.path)], markdown, hops: 0 },
  ];
  for (const { source, folders, markdown: parsed, hops } of queue) {
    const flag = project.flagIn(source);
    for (const { target, ...span } of importsIn(source, parsed)) {
      if (HOME_FOLDER.test(target))
        flag('import-missing', span, "This import is in one person's home folder, so nobody else loads it.", {
          severity: 'warning',
        });
      if (/^[~/]/.test(target)) continue;
      const paths = folders.map((folder) => posix.join(folder, target));
      const imported = (await Promise.all(paths.map((path) => files.textIfReadable(path)))).find(Boolean);
      if (!imported) {
        if (!(await isMeantAsFile(project, target, [...folders, root.home])) || !(await project.areMissing(paths)))
          continue;
        const fromRoot = posix.join(root.home, target);
        const help =
          (await files.resolve(fromRoot)).kind === 'file'
            ? `Imports start from the importing file. Write ${code(`@${posix.relative(`/${folders[0]}`, `/${fromRoot}`)}`)}.`
            : undefined;
        flag('import-missing', span, `${code(paths[0] ?? target)} does not exist, so this import loads nothing.`, {
          help,
        });
      } else if (seen.has(imported.path)) continue;
      else if (hops === SIZES.importHops)
        flag(
          'import-depth',
          span,
          `This is hop ${hops + 1} from ${code(root.path)}. Imports stop after ${SIZES.importHops}, so ${code(imported.path)} is not loaded.`,
        );
      else {
        seen.add(imported.path);
        project.opened.add(imported.path);
        const next = parseMarkdown(/\.(md|mdx|txt)$|^[^.]*$/i.test(posix.basename(imported.path)) ? imported.text : '');
        loaded.push(loadedFrom(imported, next));
        queue.push({ source: imported, folders: [posix.dirname(imported.path)], markdown: next, hops: hops + 1 });
      }
    }
  }
  return loaded;
}

function importsIn({ text }: Source, { prose }: Markdown): (Span & { target: string })[] {
  return prose.flatMap((block) =>
    block.runs.flatMap((run) =>
      [...run.matchAll(/(?:^|\s)@((?:[^\s\\]|\\ )+)/g)].map(({ 1: written = '' }) => {
        const target = written.replace(/#.*|[^\p{L}\p{N}/_]{1,8}$/u, '');
        return { target: target.replaceAll('\\ ', ' '), ...locateIn(text, block, `@${target}`) };
      }),
    ),
  );
}

/** `@alex`, `@types/node` and `@app.route` name no file, and nobody meant them to. */
async function isMeantAsFile(project: Project, target: string, folders: string[]): Promise<boolean> {
  if (/[*<>{}[\]$(@]|path\/to|\.\.\./.test(target)) return false;
  if (/^\.\.?\/./.test(target) || /\.(md|mdx|txt|rst)$/i.test(target)) return true;
  if (!target.includes('/')) return /\.(json|ya?ml|toml)$/.test(target);
  const tops = await Promise.all(
    folders.map((folder) => project.context.files.resolve(posix.join(folder, target.slice(0, target.indexOf('/'))))),
  );
  return /\.[a-z]\w{0,4}$/.test(target) && tops.some(({ kind }) => kind === 'directory');
}
