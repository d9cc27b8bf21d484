import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isSettingsFile } from '../analysis/paths.js';
import { effectsOf } from '../analysis/hook-scripts/shell-effects.js';
import { code } from '../core/wording.js';
import { COPY_FOLDER, levelOf, type Policy, POLICY_FILE } from '../policy/policy.js';
import { isInstalledCopy, locateFile, nativePath } from './locate.js';
import type { Verdict } from './verdict.js';

/** Stops what a command line plainly does to the guards, and leaves all else to the check after it. */
export function judgeShell(line: string, cwd: string, root: string, policy: Policy): Verdict | undefined {
  const { touches, skips } = effectsOf(line, process.env.CLAUDE_PROJECT_DIR ?? root);
  for (const { path: written, removes, names } of touches) {
    const absolute = nativePath(written, cwd);
    const isFolder = existsSync(absolute) && statSync(absolute).isDirectory();
    for (const file of isFolder && !removes ? names.map((name) => join(absolute, name)) : [absolute]) {
      const target = locateFile(file, cwd);
      // Another project has a policy of its own.
      for (const path of target && target.root === realpathSync.native(root) ? target.paths : []) {
        const [rule, reason] = objectionTo(path, removes, line, root, policy) ?? [];
        if (rule)
          return {
            block: `Guardrails blocked this command: ${code(path, 200)} ${reason}. A person must make this change.`,
            rules: [rule],
          };
      }
    }
  }
  return skips[0]
    ? {
        ask: `Guardrails: this command skips the repository's git hooks, with ${code(skips[0])}.`,
        rules: ['git-hooks'],
      }
    : undefined;
}

function objectionTo(
  path: string,
  removes: boolean,
  line: string,
  root: string,
  policy: Policy,
): [rule: string, reason: string] | undefined {
  const holds = (inner: string): boolean =>
    removes && `${inner}/`.startsWith(`${path}/`) && existsSync(join(root, inner));
  const isProtected =
    policy.protects(path) &&
    !policy.ignores(path) &&
    levelOf(policy, { id: 'team/protect', severity: 'error' }) !== 'off';
  if (isProtected) return ['team/protect', 'is protected by the policy'];
  if (path === POLICY_FILE) return ['policy/loosened', 'is the policy. The Edit tool can tighten it'];
  if (isInstalledCopy(path) || holds(COPY_FOLDER)) return ['policy/hook-weakened', 'holds Guardrails itself'];
  const settings = '.claude/settings.json';
  const losesHook = holds(settings) && readFileSync(join(root, settings), 'utf8').includes('guardrails');
  const disables = isSettingsFile(path) && /disableAllHooks\W+true/.test(line);
  return losesHook || disables ? ['policy/hook-weakened', 'decides whether Guardrails runs'] : undefined;
}
