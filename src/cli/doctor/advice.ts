import type { Configuration } from '../../analysis/claude/configuration.js';
import { rulesWrittenIn, sentencesOf, type WrittenRule } from '../../analysis/claude/written-rules.js';
import { CONSTITUTION } from '../../analysis/paths.js';
import { uniqueBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { branchTest } from '../../core/globs.js';
import type { Policy } from '../../policy/policy.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { parseMarkdown } from '../../syntax/markdown.js';

/** A sentence that the policy could enforce, and does not. */
export interface Advice {
  path: string;
  line: number;
  sentence: string;
  key: WrittenRule['key'];
  /** The YAML to add to the policy. */
  add: string;
}

export async function adviceOn(files: Files, policy: Policy, { memories, folders }: Configuration): Promise<Advice[]> {
  const written = [...memories, ...folders.flatMap(({ rules }) => rules)].flatMap(({ source, imports }) => [
    source,
    ...imports.flatMap(({ imported }) => imported ?? []),
  ]);
  const sources = uniqueBy([...written, (await files.textIfReadable(CONSTITUTION)) ?? []].flat(), ({ path }) => path);
  return sources.flatMap((source) =>
    parseMarkdown(source.text, parseFrontmatter(source.text).bodyStart).prose.flatMap(({ quoted, start }) =>
      sentencesOf(quoted).flatMap((sentence) =>
        rulesWrittenIn(sentence)
          .filter((rule) => !isEnforced(rule, policy))
          .map((rule) => ({
            path: source.path,
            line: source.position(start).line,
            sentence,
            key: rule.key,
            add: lineFor(rule, sentence),
          })),
      ),
    ),
  );
}

function isEnforced(rule: WrittenRule, { guards, together }: Policy): boolean {
  switch (rule.key) {
    case 'branches':
      return rule.values.every(branchTest(guards.branches));
    case 'secrets':
      return rule.values.every(guards.isSecret);
    case 'destructive':
      return guards.destructive;
    case 'forbid':
      return guards.forbid.some(({ command }) => `${rule.command} `.startsWith(`${command} `));
    case 'beforeCommit':
      return guards.beforeCommit !== undefined;
    case 'together':
      return together.some(({ appliesTo, isMetBy }) => appliesTo(rule.changed) && isMetBy(rule.needs));
  }
}

/** JSON's quoting is valid YAML. */
function lineFor(rule: WrittenRule, sentence: string): string {
  const quoted = (value: unknown): string => JSON.stringify(value).replaceAll('","', '", "');
  const message = `message: ${quoted(sentence.slice(0, 200))}`;
  switch (rule.key) {
    case 'together':
      return `together: [{ changed: ${quoted(rule.changed)}, needs: ${quoted(rule.needs)}, ${message} }]`;
    case 'forbid':
      return `guards: { forbid: [{ command: ${quoted(rule.command)}, ${message} }] }`;
    case 'destructive':
      return 'guards: { destructive: true }';
    default:
      return `guards: { ${rule.key}: ${quoted('values' in rule ? rule.values : rule.command)} }`;
  }
}
