import type { Files } from '../core/files.js';
import { splitList } from '../core/globs.js';
import type { Span } from '../core/rule.js';
import { type DataNode, get, stringOf, valuesOf } from '../syntax/data.js';
import { createGroup } from './groups.js';
import type { LegacyGroup } from './policy.js';

const SAYS_ES5 = /(?<![a-z])(es|ecmascript)[ _-]?5(?!\d)/i;

/** The globs of a `paths` field: a list, or one comma-separated string. */
export function globsOf(paths: DataNode | undefined): (Span & { glob: string })[] {
  return valuesOf(paths).flatMap((node) =>
    splitList(stringOf(node) ?? '').map((glob) => ({ glob, start: node.start, end: node.end })),
  );
}

/** The legacy paths of a project that has only told Claude: the `paths` of its ES5 rule files. */
export async function groupsFromRuleFiles(files: Files): Promise<LegacyGroup[]> {
  if ((await files.resolve('.claude/rules')).kind !== 'directory') return [];
  const { parseFrontmatter } = await import('../syntax/frontmatter.js');
  const groups: LegacyGroup[] = [];
  for (const path of await files.below('.claude/rules')) {
    const source = /\.md$/i.test(path) ? await files.textIfReadable(path) : undefined;
    if (!source) continue;
    const isNamedEs5 = SAYS_ES5.test(path.slice(path.lastIndexOf('/') + 1));
    if (!isNamedEs5 && !SAYS_ES5.test(source.text)) continue;
    const { fields, bodyStart } = parseFrontmatter(source.text);
    const paths = get(fields, 'paths');
    const globs = globsOf(paths).map(({ glob }) => glob);
    if (!paths || globs.length === 0) continue;
    if (isNamedEs5 || SAYS_ES5.test(await firstHeading(source.text, bodyStart))) {
      groups.push(createGroup({ paths: globs }, path, { source, start: paths.start, end: paths.end }));
    }
  }
  return groups;
}

async function firstHeading(text: string, bodyStart: number): Promise<string> {
  const { parseMarkdown } = await import('../syntax/markdown.js');
  return parseMarkdown(text, bodyStart).headings[0]?.text ?? '';
}
