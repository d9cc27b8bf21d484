import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { touchesOf } from '../../analysis/command-line/effects.js';
import { isSettingsFile } from '../../analysis/paths.js';
import { code } from '../../core/wording.js';
import { COPY_FOLDER, levelOf, POLICY_FILE } from '../../policy/policy.js';
import { isInstalledCopy, locateFile, realPath } from '../locate.js';
import { kindOf, pathsOf, type Site } from './site.js';

type Objection = [rule: string, reason: string];

/** Why the line may not write or remove a protected path, or one that Guardrails rests on. */
export function objectionToWrites(site: Site, line: string): Objection | undefined {
  for (const { target, folder, how, names = [] } of site.runs.flatMap(touchesOf)) {
    const removes = how !== 'write';
    const files = (target.found ? [] : pathsOf(target, folder)).flatMap((path) =>
      !removes && kindOf(realPath(path)) === 'folder' ? names.map((name) => join(path, name)) : path,
    );
    for (const located of files.map((file) => locateFile(file, folder))) {
      // Another project has a policy of its own.
      for (const path of located?.root === site.root ? located.paths : []) {
        const [rule, reason] = objectionTo(path, removes, line, site) ?? [];
        if (rule) return [rule, `${code(path, 200)} ${reason}. A person must make this change.`];
      }
    }
  }
  return undefined;
}

function objectionTo(path: string, removes: boolean, line: string, { root, policy }: Site): Objection | undefined {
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
