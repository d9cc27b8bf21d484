import { posix } from 'node:path';
import { mayApprove } from '../../../analysis/claude/approvals.js';
import type { Hook, HookProgram } from '../../../analysis/claude/hook-commands.js';
import type { ScriptReference } from '../../../analysis/claude/hook-scripts.js';
import { deniesInJson, type Ending, endingsOf } from '../../../analysis/hook-scripts/endings.js';
import { type Language, languageOf } from '../../../analysis/hook-scripts/launch.js';
import { uniqueBy } from '../../../core/collections.js';
import { applyFixes } from '../../../core/edits.js';
import type { Edit, Span } from '../../../core/rule.js';
import { Source } from '../../../core/source.js';
import { type DataNode, get, itemsOf, stringOf } from '../../../syntax/data.js';
import { commandsIn, parseShell, wordsOf } from '../../../syntax/shell.js';

/** Edits that make a hook name its script from the root of the project, or of its plugin. */
export function rootedPath(
  hook: Hook,
  command: DataNode,
  { spelling, word, place, script }: ScriptReference,
): Edit[] | undefined {
  const { file, handler } = hook;
  // After a `cd` in the command, or in a nested project, the root is not certain.
  const isPlain = place === word || place === `./${word}`;
  if (!script || !isPlain || mayApprove(hook)) return undefined;
  const path = posix.relative(`/${file.plugin?.root ?? file.home}`, `/${script.path}`);
  if (!/^[\w.@+/ -]+$/.test(path) || path.startsWith('../')) return undefined;
  const root = file.plugin ? '${CLAUDE_PLUGIN_ROOT}' : '$CLAUDE_PROJECT_DIR';
  const args = get(handler, 'args');
  if (args) {
    const item = [command, ...itemsOf(args)].find((node) => `"${stringOf(node)}"` === spelling);
    return item && withValue(file.source, item, `${file.plugin ? root : '${CLAUDE_PROJECT_DIR}'}/${path}`);
  }
  const line = stringOf(command) ?? '';
  const parsed = parseShell(line);
  const uses = parsed
    ? commandsIn(parsed)
        .flatMap(wordsOf)
        .filter(({ text }) => text === spelling)
    : [];
  const rooted = path.includes(' ') ? `"${root}/${path}"` : `"${root}"/${path}`;
  const { text } = applyFixes(
    line,
    uses.map(({ pos, end }) => [{ start: pos, end, text: rooted }]),
  );
  return text === line ? undefined : withValue(file.source, command, text);
}

/** A JSON string is valid YAML too. */
function withValue({ text }: Source, { start, end }: DataNode, value: string): Edit[] | undefined {
  return text.slice(start, end).includes('\n') ? undefined : [{ start, end, text: JSON.stringify(value) }];
}

export const withoutCarriageReturns = ({ text }: Source): Edit[] =>
  [...text.matchAll(/\r(?=\n)/g)].map(({ index }) => ({ start: index, end: index + 1, text: '' }));

/** Sends what a blocking branch prints to stderr. Nothing if any of it cannot be moved, or is printed elsewhere too. */
export function reasonToStderr({ trace, text, script }: HookProgram, ending: Ending): Edit[] | undefined {
  const { said, seen, exit } = ending;
  const [first] = said;
  if (!first || !exit || !script) return undefined;
  const language = languageOf(script.path, text);
  const prints = uniqueBy(
    [...said, ...seen.filter(({ start }) => first.start < start && start < exit.start)].filter(
      ({ stream }) => stream === 'stdout',
    ),
    ({ start }) => start,
  );
  const starts = new Set(prints.map(({ start }) => start));
  const isShared = endingsOf(trace).some(
    (other) =>
      other !== ending &&
      other.exit?.code !== exit.code &&
      other.said.some((print) => starts.has(print.start) && !seen.includes(print)),
  );
  const edits = prints.map((print) => REDIRECTS[language]?.(print, text.slice(print.start, print.end), text));
  return isShared ||
    ending.isOpaque ||
    ending.mayReply ||
    prints.some(deniesInJson) ||
    !edits.every((edit) => edit !== undefined)
    ? undefined
    : edits;
}

const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

const REDIRECTS: Partial<Record<Language, (print: Span, written: string, script: string) => Edit | undefined>> = {
  shell: ({ start, end }, written, script) => {
    if (/^[ \t]*\|(?!\|)/.test(script.slice(end, end + 80))) return undefined;
    return /^cat\s*<</.test(written)
      ? insertion(start + 'cat'.length, ' >&2')
      : /^(echo|printf)\b/.test(written)
        ? insertion(end, ' >&2')
        : undefined;
  },
  python: ({ start }, written, script) => {
    if (
      !/^print\(/.test(written) ||
      /\bfile\s*=|#|\*|\bfor\b[^'"]*\)$/.test(written.replace(/(["'])(?:\\.|(?!\1).)*\1/g, "''")) ||
      !/^import (\w+, *)*sys\b/m.test(script)
    )
      return undefined;
    const given = written.slice(0, -1).trimEnd();
    return insertion(
      start + given.length,
      `${given.endsWith('(') ? '' : given.endsWith(',') ? ' ' : ', '}file=sys.stderr`,
    );
  },
  javascript: ({ start }, written) => {
    const [callee] = /^(console\.(log|info)|process\.stdout)\b/.exec(written) ?? [];
    return callee === undefined
      ? undefined
      : { start, end: start + callee.length, text: callee.startsWith('console') ? 'console.error' : 'process.stderr' };
  },
};
