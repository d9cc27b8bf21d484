import { posix } from 'node:path';
import { byContent } from '../../core/remember.js';
import type { Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { globsOf } from '../../policy/rule-files.js';
import { get } from '../../syntax/data.js';
import { locateIn, type Markdown, parseMarkdown } from '../../syntax/markdown.js';
import { SIZES, UNIMPORTED_EXTENSIONS } from './claude-code.js';
import { type Document, readDocument } from './document.js';
import type { ConfigFile, Project } from './project.js';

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

const IMPORT = /(?:^|\s)@((?:[^\s\\]|\\ )+)/g;
/** After a bracket, a quote or a colon, or as a keyword that does not exist. */
const NEAR_IMPORT = /(?:[("':]@|(?:^|\s)@(?:import|include):? +["']?)([\w./-]+)/g;

function importsIn({ text }: Source, { prose }: Markdown, form: RegExp): (Span & { target: string })[] {
  return prose.flatMap((block) =>
    block.runs.flatMap((run) =>
      [...run.matchAll(form)].map(({ 0: whole, 1: written = '' }) => {
        const target = written.replace(/#.*|[^\p{L}\p{N}/_]{1,8}$/u, '');
        return {
          target: target.replaceAll('\\ ', ' '),
          ...locateIn(text, block, whole.slice(whole.indexOf('@'), -written.length) + target),
        };
      }),
    ),
  );
}

/** An `@` import, and what becomes of it. */
export interface Import extends Span {
  /** The file in which it is written. */
  source: Source;
  target: string;
  /** The folders that it may start from. The first is the documented one. */
  folders: string[];
  /** Absent where it leads to no file of the repository. */
  imported?: Source;
  isTooDeep?: boolean;
  /** Why the file is not loaded, though it is there. */
  ignored?: 'spelling' | 'extension';
}

/** A CLAUDE.md or a rule, with what it brings into the context. */
export interface Instructions {
  imports: Import[];
  /** What it loads at every start: its own text, then its imports. */
  loaded: Loaded[];
}

export interface Memory extends ConfigFile, Instructions {
  /** Absent where the file is so large that Claude Code skips it. */
  markdown?: Markdown;
}

export interface RuleFile extends Document, Instructions {
  isScoped: boolean;
}

const markdownOf = byContent(parseMarkdown);

export async function readMemory(project: Project, file: ConfigFile): Promise<Memory> {
  const { source } = file;
  if (Buffer.byteLength(source.text) > SIZES.memoryBytes) return { ...file, imports: [], loaded: [] };
  const markdown = markdownOf(source.text);
  const { imports, loaded } = await followImports(project, file, markdown);
  return { ...file, markdown, imports, loaded: [loadedFrom(source, markdown), ...loaded] };
}

export async function readRule(project: Project, file: ConfigFile): Promise<RuleFile> {
  const document = readDocument(file);
  const isScoped = globsOf(get(document.fields, 'paths')).length > 0;
  const { imports = [], loaded = [] } = document.body.includes('@')
    ? await followImports(project, file, document.markdown())
    : {};
  const always = isScoped ? [] : [loadedFrom(file.source, document.markdown(), document.bodyStart), ...loaded];
  return { ...document, isScoped, imports, loaded: always };
}

/** Breadth first, so that a file counts at its shortest distance. */
async function followImports(project: Project, root: ConfigFile, markdown: Markdown): Promise<Instructions> {
  const result: Instructions = { imports: [], loaded: [] };
  const seen = new Set([root.source.path]);
  const queue = [
    { source: root.source, folders: [posix.dirname(root.path), posix.dirname(root.source.path)], markdown, hops: 0 },
  ];
  for (const { source, folders, markdown: parsed, hops } of queue) {
    const near = importsIn(source, parsed, NEAR_IMPORT);
    for (const written of [...importsIn(source, parsed, IMPORT), ...near]) {
      const paths = /^[~/]/.test(written.target) ? [] : folders.map((folder) => posix.join(folder, written.target));
      const imported = (await Promise.all(paths.map((path) => project.files.textIfReadable(path)))).find(Boolean);
      const isSkipped = imported && UNIMPORTED_EXTENSIONS.includes(posix.extname(written.target));
      if (near.includes(written) || isSkipped) {
        if (imported)
          result.imports.push({
            ...written,
            source,
            folders,
            imported,
            ignored: near.includes(written) ? 'spelling' : 'extension',
          });
        continue;
      }
      const isFresh = imported !== undefined && !seen.has(imported.path);
      const isTooDeep = isFresh && hops === SIZES.importHops;
      result.imports.push({ ...written, source, folders, imported, isTooDeep });
      if (!isFresh || isTooDeep) continue;
      seen.add(imported.path);
      project.opened.add(imported.path);
      const next = markdownOf(/\.(md|txt)$|^[^.]*$/i.test(posix.basename(imported.path)) ? imported.text : '');
      result.loaded.push(loadedFrom(imported, next));
      queue.push({ source: imported, folders: [posix.dirname(imported.path)], markdown: next, hops: hops + 1 });
    }
  }
  return result;
}
