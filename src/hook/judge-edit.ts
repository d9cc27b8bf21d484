import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isClaudePath } from '../analysis/paths.js';
import { append } from '../core/collections.js';
import { decode, encode } from '../core/encoding.js';
import { CheckError } from '../core/errors.js';
import type { Finding } from '../core/report.js';
import type { Snapshot } from '../core/snapshot.js';
import { code, plural } from '../core/wording.js';
import { Comparison } from '../engine/comparison.js';
import { policiesOf, samePolicies } from '../engine/policies.js';
import type { Policies } from '../policy/load.js';
import type { Policy } from '../policy/policy.js';
import { shapesPolicy } from '../policy/targets.js';
import { visible } from '../report/text-safety.js';
import type { Family } from '../rules/family.js';
import { overlay } from '../snapshots/overlay.js';
import { applyCall } from './apply-edit.js';
import type { Call } from './call.js';
import type { Verdict } from './verdict.js';

/** An edit may not exempt itself, whatever level the policy gives these. */
const FOR_A_PERSON = ['policy/new-suppression', 'policy/loosened'];

/** Files are written one at a time, so a reference may come before the file that it names. */
const AWAITING = ['claude/hook-script-missing', 'claude/import-missing'];

/** Claude Code cuts a hook's output at 10,000 characters. */
const MAX_OUTPUT = 9500;

export interface EditSite {
  root: string;
  path: string;
  disk: Snapshot;
  /** Absent where the policy on disk is broken, and this edit may be its repair. */
  policy?: Policy;
  families: readonly Family[];
}

/** Applies the edit in memory, and judges the whole file as CI would judge the commit. */
export async function judgeEdit(
  call: Call,
  { root, path, disk, policy, families }: EditSite,
): Promise<Verdict | undefined> {
  const bytes = statSync(join(root, path), { throwIfNoEntry: false })?.isFile()
    ? readFileSync(join(root, path))
    : undefined;
  const current = bytes && decode(path, bytes);
  const text = applyCall(call, current?.text);
  if (text === undefined) return undefined;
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
  const rules = {
    ...policies.effective.rules,
    // One edit is no release.
    'claude/plugin-version': 'off' as const,
    ...Object.fromEntries(FOR_A_PERSON.map((rule) => [rule, 'warning' as const])),
  };
  const effective = { ...policies.effective, rules };
  const findings = await new Comparison({ ...range, families, policies: { ...policies, effective } }).findings();

  const fresh = findings.filter(({ status, severity }) => status === 'new' && severity !== 'notice');
  // No tool can create a file with the run bit already set.
  const isAwaiting = ({ rule }: Finding): boolean =>
    AWAITING.includes(rule) || (rule === 'claude/hook-script-not-executable' && !bytes && !path.endsWith('.json'));
  const exemptions = fresh.filter(({ rule }) => FOR_A_PERSON.includes(rule));
  const errors = fresh.filter(
    (finding) => finding.severity === 'error' && !isAwaiting(finding) && !exemptions.includes(finding),
  );
  const warnings = fresh.filter((finding) => !errors.includes(finding) && !exemptions.includes(finding));
  const blocking = [...exemptions, ...errors];
  if (blocking.length === 0) {
    const context =
      warnings.length > 0
        ? describe(
            [[`Guardrails has ${plural(warnings.length, 'warning')} about this edit, which went ahead:`, warnings]],
            path,
          )
        : undefined;
    return { context, rules: warnings.map(({ rule }) => rule) };
  }
  const block = describe(
    [
      [
        `Guardrails blocked this edit to ${code(path, 200)}. An edit cannot exempt itself: a person must make this change. Mend the code, or ask the user.`,
        exemptions,
      ],
      [
        `Guardrails blocked this edit to ${code(path, 200)}, which would add ${plural(errors.length, 'error')}. Line numbers are those of the edited file. Mend them all and retry:`,
        errors,
      ],
      ['These would not block it:', warnings],
    ],
    path,
  );
  return { block, rules: blocking.map(({ rule }) => rule) };
}

/** Each kind of violation once, with all its places, so that hundreds still fit. */
function describe(sections: [title: string, findings: Finding[]][], edited: string): string {
  const render = (isBrief: boolean): string =>
    sections
      .filter(([, findings]) => findings.length > 0)
      .map(([title, findings]) => {
        const kinds = new Map<string, string[]>();
        for (const { rule, message, help, path, line, column, excerpt } of findings) {
          const key = `${rule}: ${visible(message)}\n  Instead: ${visible(help)}`;
          const place = isBrief
            ? `${path === edited ? '' : `${visible(path)}:`}${line}`
            : `\n  ${visible(path)}:${line}:${column}  ${visible(excerpt.text.trim())}`;
          append(kinds, key, place);
        }
        return [
          title,
          ...[...kinds].map(
            ([key, places]) => `- ${key}${isBrief ? `\n  Lines: ${[...new Set(places)].join(', ')}` : places.join('')}`,
          ),
        ].join('\n');
      })
      .join('\n\n');
  const full = render(false);
  return full.length <= MAX_OUTPUT ? full : render(true);
}
