import { skipOfHooks } from '../analysis/command-line/effects.js';
import { asPosixLine, posixCommandOf } from '../analysis/command-line/powershell.js';
import { readCommandLine } from '../analysis/command-line/runs.js';
import { code } from '../core/wording.js';
import type { Policy } from '../policy/policy.js';
import { type Call, textAt } from './call.js';
import { noteStart, noteSuccess, objectionToCommit } from './guards/before-commit.js';
import { objectionToBranch } from './guards/branches.js';
import { lossOn } from './guards/destructive.js';
import { objectionToCommand } from './guards/forbid.js';
import { gitAliasOf } from './guards/git-aliases.js';
import { objectionToWrites } from './guards/protected.js';
import { objectionToReads } from './guards/secrets.js';
import type { Site } from './guards/site.js';
import { nativePath, realPath } from './locate.js';
import type { Verdict } from './verdict.js';

async function siteOf(call: Call, root: string, policy: Policy): Promise<Site> {
  const line = textAt(call.input, 'command');
  const read = await readCommandLine(call.tool === 'PowerShell' ? asPosixLine(line) : line, {
    folder: nativePath(call.cwd ?? root, call.cwd),
    root,
    environment: { CLAUDE_PROJECT_DIR: root, TMPDIR: '/tmp', ...process.env },
    aliasOf: async (run) => posixCommandOf(run) ?? gitAliasOf(run),
  });
  return { ...read, root: realPath(root), policy };
}

/** Stops what a command line plainly does against the policy, and leaves all else to the check after it. */
export async function judgeShell(call: Call, root: string, policy: Policy): Promise<Verdict | undefined> {
  const site = await siteOf(call, root, policy);
  const { branches, secrets, forbid, beforeCommit, destructive } = policy.guards;
  const blocked = (rule: string, reason: string): Verdict => ({
    block: `Guardrails blocked this command: ${reason}`,
    rules: [rule],
  });
  const written = objectionToWrites(site, textAt(call.input, 'command'));
  if (written) return blocked(...written);
  for (const [name, isOn, objectionTo] of [
    ['forbid', forbid.length > 0, objectionToCommand],
    ['secrets', secrets.length > 0, objectionToReads],
    ['branches', branches.length > 0, objectionToBranch],
    ['beforeCommit', beforeCommit !== undefined, objectionToCommit],
  ] as const) {
    const reason = isOn ? await objectionTo(site) : undefined;
    if (reason) return blocked(`guards/${name}`, reason);
  }
  if (beforeCommit) await noteStart(site);
  const loss = destructive ? await lossOn(site) : undefined;
  if (loss) return { ask: `Guardrails: ${loss}`, rules: ['guards/destructive'] };
  const skip = site.runs.map(skipOfHooks).find(Boolean);
  return skip
    ? { ask: `Guardrails: this command skips the repository's git hooks, with ${code(skip)}.`, rules: ['git-hooks'] }
    : undefined;
}

/** For a command that has ended with success. */
export async function noteCommand(call: Call, root: string, policy: Policy): Promise<void> {
  await noteSuccess(await siteOf(call, root, policy));
}
