import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isClaudePath, isSettingsFile } from '../analysis/paths.js';
import { decode, encode } from '../core/encoding.js';
import { CheckError } from '../core/errors.js';
import type { Cache } from '../core/host.js';
import { recordings } from '../core/recorded.js';
import { summaries } from '../core/remember.js';
import type { Finding } from '../core/report.js';
import type { Snapshot } from '../core/snapshot.js';
import { code, plural } from '../core/wording.js';
import { policiesOf, samePolicies } from '../engine/policies.js';
import type { Policies } from '../policy/load.js';
import type { Policy } from '../policy/policy.js';
import { shapesPolicy } from '../policy/targets.js';
import { visible } from '../report/text-safety.js';
import type { Family } from '../rules/family.js';
import { overlay } from '../snapshots/overlay.js';
import { applyCall } from './apply-edit.js';
import type { Call } from './call.js';
import { describeFindings } from './describe.js';
import { FileCache } from './file-cache.js';
import { newFindings } from './new-findings.js';
import { recordingCache } from './recording-cache.js';
import { ASKED, FOR_A_PERSON, type Verdict } from './verdict.js';

/** Files are written one at a time, so a reference may come before the file that it names. */
const AWAITING = ['claude/hook-script-missing', 'claude/import-missing'];

export interface EditSite {
  root: string;
  path: string;
  disk: Snapshot;
  /** Absent where the policy on disk is broken, and this edit may be its repair. */
  policy?: Policy;
  families: readonly Family[];
  cache?: Cache;
}

/** Applies the edit in memory, and judges the whole file as CI would judge the commit. */
export async function judgeEdit(
  call: Call,
  { root, path, disk, policy, families, cache }: EditSite,
): Promise<Verdict | undefined> {
  const bytes = statSync(join(root, path), { throwIfNoEntry: false })?.isFile()
    ? readFileSync(join(root, path))
    : undefined;
  const current = bytes && decode(path, bytes);
  const text = applyCall(call, current?.text);
  if (text === undefined) return undefined;
  const harm = isSettingsFile(path)
    ? (await import('./own-guard.js')).harmToOwnHook(current?.text ?? '{}', text)
    : undefined;
  if (harm) {
    const block = `Guardrails blocked this edit, because it ${harm}. A person must make this change.`;
    return { block, rules: ['policy/hook-weakened'] };
  }
  const encoding = call.tool === 'Write' || !current || current.encoding === 'latin1' ? 'utf8' : current.encoding;
  const head = overlay(disk, new Map([[path, encode(text, encoding)]]));
  // As an overlay, the file is listed in the base even where git ignores it.
  const base = bytes ? overlay(disk, new Map([[path, bytes]])) : disk;

  const range = { head, base: { snapshot: base, changes: [{ before: bytes && path, after: path }] } };
  let policies: Policies;
  try {
    const mayChangePolicy = !policy || shapesPolicy(path, policy) || isClaudePath(path);
    policies = policy && !mayChangePolicy ? samePolicies(policy) : await policiesOf(range);
  } catch (error) {
    if (!(error instanceof CheckError) || !policy) throw error;
    return {
      block: `Guardrails blocked this edit, because it would break the policy and so turn every check off.\n${visible(error.message)}`,
      rules: ['policy/loosened'],
    };
  }
  const store = (summaries.store = cache && new FileCache(cache, root));
  recordings.store = cache && recordingCache(cache, root);
  // No tool can create a file with the run bit already set.
  const isAwaiting = ({ rule }: Finding): boolean =>
    AWAITING.includes(rule) || (rule === 'claude/hook-script-not-executable' && !bytes && !path.endsWith('.json'));
  const isError = (finding: Finding): boolean => finding.severity === 'error' && !isAwaiting(finding);
  const fresh = await newFindings({ ...range, families, policies }, { isDecisive: isError });
  const exemptions = fresh.filter(({ rule }) => FOR_A_PERSON.includes(rule));
  const errors = fresh.filter((finding) => isError(finding) && !exemptions.includes(finding));
  const warnings = fresh.filter((finding) => !errors.includes(finding) && !exemptions.includes(finding));
  const blocking = [...exemptions, ...errors];
  store?.save(blocking.length > 0 ? text : undefined);
  if (blocking.length === 0) {
    const context =
      warnings.length > 0
        ? describeFindings(
            [
              [
                `Guardrails has ${plural(warnings.length, 'warning')} about this edit, which it did not block:`,
                warnings,
              ],
            ],
            path,
          )
        : undefined;
    const weakenings = warnings.filter(({ rule }) => ASKED.includes(rule));
    const ask =
      weakenings.length > 0
        ? `Guardrails: ${weakenings
            .slice(0, 5)
            .map(({ message }) => visible(message))
            .join(' ')}`
        : undefined;
    return { ask, context, told: warnings, rules: warnings.map(({ rule }) => rule) };
  }
  const block = describeFindings(
    [
      [
        `Guardrails blocked this edit to ${code(path, 200)}. An edit cannot exempt itself: a person must make this change. Fix the code, or ask the user.`,
        exemptions,
      ],
      [
        `Guardrails blocked this edit to ${code(path, 200)}, which would add ${plural(errors.length, 'error')}. Line numbers are those of the edited file. Fix them all and retry:`,
        errors,
      ],
      ['These would not block it:', warnings],
    ],
    path,
  );
  return { block, rules: blocking.map(({ rule }) => rule) };
}
