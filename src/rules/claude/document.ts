import { type Fields, MODEL_ALIASES } from '../../analysis/claude/claude-code.js';
import { once, own } from '../../core/collections.js';
import { splitList } from '../../core/globs.js';
import { didYouMean, nearMiss } from '../../core/nearest.js';
import type { Span } from '../../core/rule.js';
import { choices, code } from '../../core/wording.js';
import type { ExtraNames } from '../../policy/policy.js';
import {
  type DataNode,
  describe,
  entriesOf,
  type Entry,
  type ObjectNode,
  scalarOf,
  valuesOf,
} from '../../syntax/data.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { locateIn, type Markdown, parseMarkdown } from '../../syntax/markdown.js';
import type { ConfigFile } from './project.js';

/** A Markdown file with frontmatter: a skill, a command, an agent or a rule. */
export interface Document extends ConfigFile {
  fields?: ObjectNode;
  isBroken: boolean;
  body: string;
  bodyStart: number;
  markdown(): Markdown;
}

/** `loss` says what happens when the frontmatter cannot be read. */
export function readDocument(file: ConfigFile, loss: string): Document {
  const { text } = file.source;
  const { fields, fault, bodyStart } = parseFrontmatter(text);
  // Without a `key:` line, the dashes at the top are only a rule across the page.
  if (fault && /^[\w-]+:/m.test(text.slice(0, bodyStart || 200))) {
    // Whether Claude Code forgives a colon in the indented rest of a value is not documented.
    const isContinued = /^[\w-]+:[ \t]+[^\s"'].*\r?\n[ \t]+\S/.test(
      text.slice(text.lastIndexOf('\n', fault.start - 1) + 1, bodyStart),
    );
    const message = `The frontmatter cannot be read (${code(fault.reason)}), so ${isContinued ? 'it may be that ' : ''}${loss}.`;
    const help = isContinued ? 'Start the value with `>-` on a line of its own.' : undefined;
    file.flag('invalid-frontmatter', fault, message, {
      anchor: fault.reason,
      help,
      severity: isContinued ? 'warning' : undefined,
    });
  }
  const late =
    bodyStart === 0
      ? /^\s*(#[^\n]*\n\s*|<!--[^>]*-->\s*)?\n---[ \t]*\r?\n(name|description|paths):/.exec(text.slice(0, 2000))
      : null;
  if (late) {
    const start = late[0].lastIndexOf('---');
    file.flag(
      'invalid-frontmatter',
      { start, end: start + 3 },
      `Frontmatter counts only on the first line, so ${loss}.`,
      { help: 'Move it to the very top.', severity: late[1] ? 'warning' : undefined },
    );
  }
  return {
    ...file,
    fields,
    isBroken: Boolean(fault ?? late),
    bodyStart,
    body: text.slice(bodyStart),
    markdown: once(() => parseMarkdown(text, bodyStart)),
  };
}

export function booleanOf(node: DataNode | undefined): boolean | undefined {
  const text = String(scalarOf(node)).toLowerCase();
  return /^(true|yes|on|1)$/.test(text) ? true : /^(false|no|off|0)$/.test(text) ? false : undefined;
}

export const textOf = (node: DataNode | undefined): string => String(scalarOf(node) ?? '').trim();

/** The items of a field that is a list or a separated string, each with its own place. */
export function namesIn(
  { source }: ConfigFile,
  node: DataNode | undefined,
  separator = /,/,
): (Span & { name: string })[] {
  return valuesOf(node).flatMap((item) =>
    splitList(textOf(item).replace(/^\[(.*)\]$/, '$1'), separator).map((name) => ({
      name,
      ...locateIn(source.text, item, name),
    })),
  );
}

/** `confusions` are fields of other kinds of file, each with what goes wrong and what to write. */
export function checkFields(
  document: Document,
  known: Fields,
  confusions: Record<string, [effect: string, help: string]>,
  extra: ExtraNames,
): void {
  for (const entry of entriesOf(document.fields)) {
    const { key } = entry;
    const type = own(known, key);
    if (type) checkValue(document, entry, type);
    if (type || extra.fields.includes(key)) continue;
    const meant = nearMiss(key, Object.keys(known));
    const [effect, help] = own(confusions, key) ?? (meant ? ['it is ignored', `Write ${code(meant)}.`] : []);
    if (effect)
      document.flag('frontmatter-field', entry, `There is no field ${code(key)} here, so ${effect}.`, { help });
  }
}

function checkValue({ flag }: Document, { key, value }: Entry, type: Fields[string]): void {
  const text = textOf(value);
  if (scalarOf(value) === null) return;
  const wrong = (expected: string, more = {}): void =>
    flag('frontmatter-value', value, `${code(key)} must be ${expected}, so this value has no effect.`, {
      anchor: key + text,
      ...more,
    });
  if (type === 'boolean' && booleanOf(value) === undefined) wrong('`true` or `false`');
  else if (type === 'number' && !/^[1-9]\d*$/.test(text)) wrong('a positive whole number');
  else if (type === 'text' && value.kind !== 'scalar')
    wrong(`text, not ${describe(value)}`, { severity: 'warning', help: 'Put it in quotes.' });
  else if (Array.isArray(type) && !type.includes(text) && !(key === 'effort' && /^\d+$/.test(text))) {
    wrong(choices(type), {
      severity: key === 'color' ? 'notice' : nearMiss(text, type) ? undefined : 'warning',
      help: didYouMean(text, type).trim() || undefined,
    });
  } else if (
    key === 'model' &&
    !MODEL_ALIASES.includes(text.toLowerCase().replace(/\[1m\]$/, '')) &&
    !/claude|^arn:/.test(text)
  ) {
    const message = `${code(text)} is neither an alias nor the full id of a Claude model.`;
    flag('frontmatter-value', value, message, {
      severity: nearMiss(text, MODEL_ALIASES.slice(0, 5)) ? undefined : 'warning',
      help: `Use ${choices(MODEL_ALIASES.slice(0, 5))}, or a full id.`,
    });
  }
}
