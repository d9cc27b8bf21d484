import type { SyntaxNode } from 'unbash';
import type { Trace } from './trace.js';

const READS_FILE_PATH = /^"?\$\([^()]*\bjq -r\w* ['"]?\.tool_input\.file_path( *\/\/ *(empty|""))?['"]?[^|()]*\)"?$/;

/** Follows the input's absolute `file_path` to the patterns that a script holds it against. */
export class FilePathPatterns {
  /** The variables that hold it as it came. */
  readonly #holders = new Set<string>();

  constructor(private readonly script: string) {}

  noteAssignment(name: string, written: string): void {
    this.#holders[READS_FILE_PATH.test(written) ? 'add' : 'delete'](name);
  }

  /** The patterns that start with a folder's name, and so never match. */
  relativeIn(node: Extract<SyntaxNode, { type: 'Case' | 'TestBinary' }>): Trace['relativePatterns'] {
    const isCase = node.type === 'Case';
    const subject = /^"?\$\{?(\w+)\}?"?$/.exec((isCase ? node.word : node.left).text)?.[1];
    if (!subject || !this.#holders.has(subject) || (!isCase && !/^(==?|=~)$/.test(node.operator))) return [];
    const patterns = isCase ? node.items.flatMap(({ pattern }) => pattern) : [node.right];
    const start = !isCase && node.operator === '=~' ? /^\^\\?(\.?[\w-]+)\// : /^["']?(\.?[\w-]+)["']?\//;
    return patterns.flatMap(({ text, pos, end }) => {
      const folder = start.exec(text)?.[1];
      // The script may try the same folder after a slash too.
      return folder && !this.script.includes(`/${folder}`) ? { start: pos, end, pattern: text } : [];
    });
  }
}
