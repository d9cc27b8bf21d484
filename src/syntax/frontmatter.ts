import type { Span } from '../core/rule.js';
import { firstIndexAbove } from '../core/source.js';
import type { ObjectNode, SyntaxFault } from './data.js';
import { parseYaml } from './yaml.js';

export interface Frontmatter {
  /** Absent where the file has no frontmatter, or a broken one. */
  fields?: ObjectNode;
  fault?: SyntaxFault;
  /** Where the Markdown starts. */
  bodyStart: number;
}

/**
 * Reads frontmatter as Claude Code does, which forgives more than YAML: when the strict parse fails,
 * one-line values are quoted and it is parsed again.
 */
export function parseFrontmatter(text: string): Frontmatter {
  const opening = /^---[ \t]*\r?\n/.exec(text);
  if (!opening) return { bodyStart: 0 };
  const start = opening[0].length;
  const closing = /^---[ \t]*(\r?\n|$)/m.exec(text.slice(start));
  if (!closing) return { bodyStart: 0, fault: { start: 0, end: 3, reason: 'its closing `---` is missing' } };
  const yaml = text.slice(start, start + closing.index);
  const bodyStart = start + closing.index + closing[0].length;

  let parsed = parseYaml(yaml, (offset) => start + offset, false);
  if (parsed.fault) {
    const quoted = quoteOneLineValues(yaml);
    parsed = parseYaml(quoted.text, (offset) => start + offset - firstIndexAbove(quoted.inserted, offset - 1), false);
  }
  if (parsed.fault) return { bodyStart, fault: onOpeningQuote(parsed.fault, yaml, start) };
  const { root } = parsed;
  if (root.kind === 'object') return { bodyStart, fields: root };
  if (root.kind === 'scalar' && root.value === null)
    return { bodyStart, fields: { kind: 'object', start, end: start, entries: [] } };
  return { bodyStart, fault: { start: root.start, end: root.end, reason: 'it is not a list of `key: value` lines' } };
}

/** Also gives the offsets, in the new text, of the characters that it inserted. */
function quoteOneLineValues(yaml: string): { text: string; inserted: number[] } {
  const inserted: number[] = [];
  let text = '';
  for (const line of yaml.split(/(?<=\n)/)) {
    const lead = /^([\w-]+:[ \t]+|[ \t]*-[ \t]+(?=[*@`!{]))/.exec(line)?.[0] ?? '';
    const value = line.slice(lead.length).trimEnd();
    if (lead === '' || !needsQuotes(value)) {
      text += line;
      continue;
    }
    const insertQuote = (): void => {
      inserted.push(text.length);
      text += "'";
    };
    text += lead;
    insertQuote();
    for (const character of value) {
      if (character === "'") insertQuote();
      text += character;
    }
    insertQuote();
    text += line.slice(lead.length + value.length);
  }
  return { text, inserted };
}

function needsQuotes(value: string): boolean {
  if (value === '' || /^[|>][-+\d]*(\s+#.*)?$/.test(value)) return false;
  // A quote that does not close on its line is a fault, or the start of a longer string.
  if (/^["']/.test(value) && !value.includes(value.charAt(0), 1)) return false;
  if (/^[[{]/.test(value) && !/[\]}]/.test(value)) return false;
  return /^[*!]/.test(value) || parseYaml(`key: ${value}`).fault !== undefined;
}

/** YAML notices an unclosed quote at the end of the text. The user needs the line that opens it. */
function onOpeningQuote(fault: SyntaxFault, yaml: string, start: number): SyntaxFault {
  const opening = fault.reason.startsWith('Missing closing') ? /^[\w-]+:[ \t]+("[^"\n]*|'[^'\n]*)$/m.exec(yaml) : null;
  const span: Span = opening
    ? { start: start + opening.index, end: start + opening.index + opening[0].trimEnd().length }
    : fault;
  return { start: span.start, end: span.end, reason: fault.reason };
}
