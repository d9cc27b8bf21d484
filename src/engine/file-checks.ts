import { BinaryFileError } from '../core/files.js';
import { code } from '../core/wording.js';
import { groupsFor } from '../policy/groups.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import type { Side } from './side.js';

/** `before` gives the file's text in the base. It is absent when the check has no base. */
export async function checkFile(side: Side, path: string, before?: () => Promise<string>): Promise<void> {
  const { policy } = side;
  if (policy.protects(path)) {
    side.checked.team.add(path);
    side.report(side.unread(path), {
      rule: 'team/protect',
      start: 0,
      end: 0,
      anchor: 'file',
      message: 'The policy protects this path, so a change may not add it.',
    });
  }
  const rules = { script: 'es5/ and api/', style: 'css/' }[legacyKindOf(path) as 'script' | 'style'] ?? 'html/';
  await side.attempt(rules, path, () => checkLegacyFile(side, path, before));
  if (policy.patterns.length > 0) await side.attempt('team/', path, () => checkPatterns(side, path));
}

async function checkLegacyFile(side: Side, path: string, before?: () => Promise<string>): Promise<void> {
  const { files, policy } = side;
  if (!policy.legacy.some((group) => group.contains(path) && !group.ignores(path)) || path.includes('node_modules/'))
    return;
  const kind = await files.snapshot.kind(path);
  if (!kind && legacyKindOf(path))
    return side.unchecked(path, 'it cannot be opened by the name that git lists', {
      help: 'Give it a name that is valid UTF-8.',
    });
  if (kind === 'submodule')
    return side.unchecked(path, 'it is a submodule', {
      severity: 'warning',
      help: 'Run Guardrails in that repository, and list this path under `ignore`.',
    });
  if (kind === 'symlink' && !(await followLink(side, path))) return;
  for (const group of groupsFor(policy.legacy, path)) {
    const source = await files.text(path);
    if (!source) return;
    side.checked.legacy.add(source.path);
    for (const problem of await side.group(group).problemsIn(path)) side.report(source, problem);
    if (!group.eslint || legacyKindOf(path) !== 'script') continue;
    await side.attempt('eslint/', path, async () => {
      const { eslintProblems } = await import('../rules/eslint/check.js');
      for (const problem of await eslintProblems(source, group, await before?.())) side.report(source, problem);
    });
  }
}

/** Says whether a link leads to a file that only the link brings into the legacy paths. */
async function followLink(side: Side, path: string): Promise<boolean> {
  const target = await side.files.resolve(path);
  const isCode = legacyKindOf(path) !== undefined;
  if (target.kind === 'outside' || target.kind === 'missing' || target.path.includes('node_modules/')) {
    const isOutside = target.kind === 'outside';
    const reason = `it is a symlink to something ${isOutside ? 'outside the repository' : 'that git does not hold'}`;
    if (isCode || !/\.\w+$/.test(path))
      side.unchecked(path, reason, { severity: isOutside && isCode ? 'error' : 'warning' });
    return false;
  }
  const sample = target.kind === 'directory' ? `${target.path}/x.js` : target.path;
  if (side.policy.legacy.some((group) => group.contains(sample)) || (target.kind === 'file' && !isCode)) return false;
  const message = `This symlink leads to ${code(target.path)}, which is outside the legacy paths, so changes there are not checked.`;
  side.report(side.unread(path), {
    rule: 'file/unchecked',
    start: 0,
    end: 0,
    anchor: 'link',
    severity: 'warning',
    message,
    help: 'Add the target to `paths`.',
  });
  return target.kind === 'file';
}

async function checkPatterns(side: Side, path: string): Promise<void> {
  const patterns = side.policy.patterns.filter(({ appliesTo }) => appliesTo(path));
  // The policy spells out what it forbids.
  if (patterns.length === 0 || path === side.policy.source?.path || (await side.files.snapshot.kind(path)) !== 'file')
    return;
  const source = await side.files.text(path).catch((error: unknown) => {
    // A glob such as `src/**` takes in images too.
    if (error instanceof BinaryFileError && !legacyKindOf(path)) return undefined;
    throw error;
  });
  if (!source) return;
  side.checked.team.add(path);
  const { patternProblems } = await import('../rules/team/patterns.js');
  for (const problem of patterns.flatMap((pattern) => patternProblems(source.text, pattern)))
    side.report(source, problem);
}
