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

/** What to write where a finding is wrong. A weakening is a fact, and has none. */
export function wayOut({ rule, path }: Finding): string | undefined {
  if (rule.startsWith('policy/')) return undefined;
  // The target branch's policy is the one that applies.
  const inPolicy = (line: string): string =>
    `Merge ${code(line, 300)} into ${code(POLICY_FILE)} first, in a pull request of its own.`;
  if (rule.startsWith('file/')) return inPolicy(`ignore: [${JSON.stringify(path)}]`);
  const [, open, close, remark = ''] = COMMENTS.find(([fits]) => fits(path)) ?? [];
  if (open === undefined || /^team\/(together|protect)/.test(rule)) return inPolicy(`rules: { ${rule}: off }`);
  return `Put ${code(`${open}${DIRECTIVE}-next-line ${rule} -- REASON${close}`, 300)} on the line above.${remark}`;
}
