import { once } from '../../core/collections.js';
import { splitList } from '../../core/globs.js';
import { byContent } from '../../core/remember.js';
import type { Span } from '../../core/rule.js';
import { type DataNode, scalarOf, valuesOf } from '../../syntax/data.js';
import { type Frontmatter, parseFrontmatter } from '../../syntax/frontmatter.js';
import { locateIn, type Markdown, parseMarkdown } from '../../syntax/markdown.js';
import type { ConfigFile } from './project.js';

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

/** A Markdown file with frontmatter: a skill, a command, an agent or a rule. */
export interface Document extends ConfigFile, Frontmatter {
  /** Frontmatter that does not start on the first line, and so is none. */
  late?: Span & { followsText: boolean };
  isBroken: boolean;
  body: string;
  markdown(): Markdown;
}

const contentOf = byContent((text): Omit<Document, keyof ConfigFile> => {
  const frontmatter = parseFrontmatter(text);
  const { bodyStart, fault } = frontmatter;
  const late = bodyStart === 0 ? lateFrontmatter(text) : undefined;
  const markdown = once(() => parseMarkdown(text, bodyStart));
  return { ...frontmatter, late, isBroken: Boolean(fault ?? late), body: text.slice(bodyStart), markdown };
});

export function readDocument(file: ConfigFile): Document {
  return { ...file, ...contentOf(file.source.text) };
}

function lateFrontmatter(text: string): Document['late'] {
  const match = /^\s*(#[^\n]*\n\s*|<!--[^>]*-->\s*)?\n---[ \t]*\r?\n(name|description|paths):/.exec(
    text.slice(0, 2000),
  );
  if (!match) return undefined;
  const start = match[0].lastIndexOf('---');
  return { start, end: start + 3, followsText: Boolean(match[1]) };
}
