import type { Finding } from '../core/report.js';
import { DIRECTIVE } from '../core/suppressions.js';
import { code } from '../core/wording.js';
import { POLICY_FILE } from '../policy/policy.js';
import { legacyKindOf } from '../syntax/file-kinds.js';

/** Each with the comment's delimiters, and what else a reader must know. The first that fits the path decides. */
const COMMENTS: [fits: (path: string) => boolean, open: string, close: string, remark?: string][] = [
  [(path) => /\.[jt]sx$/i.test(path), '/* ', ' */', ' Between tags, put it in braces.'],
  [
    (path) => /^(template|component)$/.test(legacyKindOf(path) ?? ''),
    '/* ',
    ' */',
    ' In markup, make it an HTML comment.',
  ],
  [(path) => legacyKindOf(path) !== undefined, '/* ', ' */'],
  [(path) => /\.md$/i.test(path), '<!-- ', ' -->', ' In the frontmatter, start it with `#` instead.'],
  [(path) => /\.(sh|bash|py|rb|ya?ml|toml|ps1)$|\/hooks\/[^.]+$/i.test(path), '# ', ''],
];

/** What to write where the findings of one line are wrong. A weakening is a fact, and has no way out. */
export function wayOut(findings: readonly Finding[]): string | undefined {
  const rules = [...new Set(findings.map(({ rule }) => rule))].filter((rule) => !rule.startsWith('policy/'));
  const { path = '' } = findings[0] ?? {};
  if (rules.length === 0) return undefined;
  // The target branch's policy is the one that applies.
  const inPolicy = (line: string): string =>
    `Merge ${code(line, 1000)} into ${code(POLICY_FILE)} first, in a pull request of its own.`;
  if (rules.some((rule) => rule.startsWith('file/'))) return inPolicy(`ignore: [${JSON.stringify(path)}]`);
  const [, open, close, remark = ''] = COMMENTS.find(([fits]) => fits(path)) ?? [];
  if (open === undefined || rules.some((rule) => /^team\/(together|protect)/.test(rule)))
    return inPolicy(`rules: { ${rules.map((rule) => `${rule}: off`).join(', ')} }`);
  return `Put ${code(`${open}${DIRECTIVE}-next-line ${rules.join(', ')} -- REASON${close}`, 1000)} on the line above.${remark}`;
}
