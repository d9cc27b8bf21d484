import { readSync, writeSync } from 'node:fs';
import { CheckError } from '../core/errors.js';
import { Files, filesOf } from '../core/files.js';
import type { Cache, Host } from '../core/host.js';
import { code } from '../core/wording.js';
import { validate } from '../engine/policies.js';
import { groupsFor, isCompiled } from '../policy/groups.js';
import { loadPolicy } from '../policy/load.js';
import { guardsIn, levelOf, type Policy, POLICY_FILE } from '../policy/policy.js';
import { isBrowserslistFile } from '../policy/browserslist.js';
import { readList } from '../analysis/project/config/list.js';
import { FAMILIES, familiesFor, withFollowers } from '../rules/catalog.js';
import type { Family } from '../rules/family.js';
import { workTree } from '../snapshots/work-tree.js';
import { type Call, isShell, parseCall, textAt } from './call.js';
import { Conversation, isFirstToAnswer } from './conversation.js';
import { isInstalledCopy, locateFile, nativePath, realPath, rootOf } from './locate.js';
import { appendToLog } from './log.js';
import { cachingReaders } from './policy-cache.js';
import { type Answer, type PolicyLoader, replyWith, SILENCE, type Verdict } from './verdict.js';

const BLOCK = 2;

/** Without `guards`, no other command line is worth loading the parser for. */
const MAY_WRITE_OR_SKIP = />|\b(tee|cp|mv|rm|sed|git|HUSKY|LEFTHOOK|(Remove|Copy)-Item)\b/;

interface Judged {
  verdict: Verdict;
  root: string;
  path?: string;
  policy?: Policy;
}

export async function hookCommand(args: string[], { cache, home }: Host): Promise<number> {
  if (args.length > 0) throw new CheckError('`hook` takes no arguments. It reads a hook event from stdin.');
  const { status, stdout, stderr } = await answer(await readStdin(), cache, home);
  await say(1, stdout);
  await say(2, stderr);
  return status;
}

async function say(descriptor: 1 | 2, text: string): Promise<void> {
  let rest = Buffer.from(text);
  try {
    // Much quicker to start than a stream.
    while (rest.length > 0) rest = rest.subarray(writeSync(descriptor, rest));
  } catch {
    // A pipe that is full and does not block.
    await new Promise((written) => (descriptor === 1 ? process.stdout : process.stderr).write(rest, written));
  }
}

/** `home` tells this copy of Guardrails from another that gets the same call. */
export async function answer(input: string, cache?: Cache, home = ''): Promise<Answer> {
  const call = parseCall(input);
  const policyOf: PolicyLoader = (files, near) =>
    loadPolicy(files, { validate, readList, near, ...(cache && cachingReaders(cache)) });
  if (call.event !== 'PreToolUse') {
    const mayHaveWritten = call.ran.some((tool) => isShell(tool) || tool.startsWith('mcp__'));
    const isWatched =
      /^(SessionStart|(Subagent)?Stop)$/.test(call.event) ||
      (/^PostTool(Batch|Use|UseFailure)$/.test(call.event) && mayHaveWritten);
    const root = isWatched ? rootOfCall(call) : undefined;
    if (!root) return SILENCE;
    if (call.hasSucceeded) await onSuccess(call, root, policyOf);
    // Where both events are wired, the batch's look at the files is enough.
    const conversation = new Conversation(root, call.session);
    if (call.event === 'PostToolBatch') conversation.claim('wired', call.event);
    if (call.event === 'PostToolUse' && conversation.hasClaimed('wired', 'PostToolBatch')) return SILENCE;
    return (await import('./watch.js')).watch(call, root, policyOf);
  }
  const judged = await (isShell(call.tool)
    ? onCommand(call, policyOf)
    : /^(Write|Edit|MultiEdit|NotebookEdit)$/.test(call.tool)
      ? onEdit(call, policyOf, cache)
      : /^(Read|Grep)$/.test(call.tool)
        ? onRead(call, policyOf)
        : undefined);
  if (!judged) return SILENCE;
  const {
    verdict: { block, ask, context, told, rules },
    root,
    path,
    policy,
  } = judged;
  // With both the plugin and the settings' hook, the first to get here speaks.
  if (call.id && !isFirstToAnswer(root, input, `${home} ${process.env.CLAUDE_PLUGIN_ROOT}`)) return SILENCE;
  const outcome = block ? 'blocked' : (ask ?? context) ? 'warned' : 'passed';
  appendToLog(root, policy, { session: call.session, tool: call.tool, path, outcome, rules });
  if (told?.length && call.session) await (await import('./watch.js')).noteTold(call, root, told);
  if (block) return { ...SILENCE, status: BLOCK, stderr: `${block}\n` };
  const decision = ask && { permissionDecision: 'ask', permissionDecisionReason: ask };
  return (ask ?? context)
    ? replyWith({ hookSpecificOutput: { hookEventName: 'PreToolUse', ...decision, additionalContext: context } })
    : SILENCE;
}

const rootOfCall = ({ cwd }: Call): string | undefined =>
  rootOf(nativePath(cwd ?? '.', cwd)) ?? process.env.CLAUDE_PROJECT_DIR;

async function readStdin(): Promise<string> {
  const parts: Buffer[] = [];
  try {
    // Much quicker to start than a stream.
    for (let part = Buffer.allocUnsafe(65_536), size; (size = readSync(0, part)) > 0; part = Buffer.allocUnsafe(65_536))
      parts.push(part.subarray(0, size));
  } catch {
    // A pipe that does not block, or has ended in the way of Windows.
    for await (const part of process.stdin) parts.push(part as Buffer);
  }
  return Buffer.concat(parts).toString();
}

async function onCommand(call: Call, policyOf: PolicyLoader): Promise<Judged | undefined> {
  // Monitor can also watch a socket.
  if (call.tool === 'Monitor' && call.input.command === undefined) return undefined;
  const line = textAt(call.input, 'command');
  const root = rootOfCall(call);
  if (!root) return undefined;
  const policy = await policyOf(new Files(workTree(root)), []);
  // The conversation may have begun before the hook was wired, or in another worktree.
  if (call.session && !new Conversation(root, call.session).hasBegun())
    await (await import('./watch.js')).begin(call, root, policy);
  const doors =
    guardsIn(policy.guards).length > 0 || MAY_WRITE_OR_SKIP.test(line)
      ? await (await import('./judge-shell.js')).judgeShell(call, root, policy)
      : undefined;
  const onHost =
    policy.commands && !doors?.block
      ? (await import('./judge-command.js')).judgeCommand(line, policy.commands)
      : undefined;
  const verdict = { ...onHost, ...doors, rules: [...(doors?.rules ?? []), ...(onHost?.rules ?? [])] };
  return verdict.rules.length > 0 ? { verdict, root, policy } : undefined;
}

async function onSuccess(call: Call, root: string, policyOf: PolicyLoader): Promise<void> {
  // A policy that cannot be read is reported by the look at the files.
  const policy = await policyOf(new Files(workTree(root)), []).catch(() => undefined);
  if (policy?.guards.beforeCommit) await (await import('./judge-shell.js')).noteCommand(call, root, policy);
}

async function onRead(call: Call, policyOf: PolicyLoader): Promise<Judged | undefined> {
  const root = rootOfCall(call);
  const policy = root && (await policyOf(new Files(workTree(root)), []));
  if (!root || !policy || policy.guards.secrets.length === 0) return undefined;
  const { objectionToReading, readByTool } = await import('./guards/secrets.js');
  const reason = await objectionToReading([readByTool(call, root)], { root: realPath(root), policy });
  const verdict = { block: `Guardrails blocked this call: ${reason}`, rules: ['guards/secrets'] };
  return reason ? { verdict, root, policy } : undefined;
}

async function onEdit(call: Call, policyOf: PolicyLoader, cache?: Cache): Promise<Judged | undefined> {
  const target = locateFile(textAt(call.input, call.tool === 'NotebookEdit' ? 'notebook_path' : 'file_path'), call.cwd);
  if (!target) return undefined;
  const { root, paths } = target;
  const disk = workTree(root, cache);
  const files = filesOf(disk);
  const policy = await policyOf(files, paths).catch((error: unknown) => {
    if (error instanceof CheckError && paths.some((path) => path === POLICY_FILE || isBrowserslistFile(path)))
      return undefined;
    throw error;
  });

  const off = policy && levelOf(policy, { id: 'team/protect', severity: 'error' }) === 'off';
  const guardedPath = off ? undefined : paths.find((path) => policy?.protects(path) && !policy.ignores(path));
  if (guardedPath) {
    const block = `Guardrails blocked this edit: the policy protects ${code(guardedPath, 200)}, so Claude may not write it. A person must make this change.`;
    return { verdict: { block, rules: ['team/protect'] }, root, path: guardedPath, policy };
  }
  const installed = paths.find(isInstalledCopy);
  if (installed) {
    const block = `Guardrails blocked this edit: ${code(installed, 200)} is a part of Guardrails itself. A person must make this change.`;
    return { verdict: { block, rules: ['policy/hook-weakened'] }, root, path: installed, policy };
  }
  if (call.tool === 'NotebookEdit') return undefined;

  const { path, families } = await whatConcerns(paths, files, policy);
  if (path === undefined) return undefined;
  // Compiled source is slow to parse, and git can list the project meanwhile.
  if (policy && groupsFor(policy.legacy, path).some((group) => isCompiled(path, group)))
    disk.list().catch(() => undefined);
  const verdict = await (
    await import('./judge-edit.js')
  ).judgeEdit(call, { root, path, disk, policy, families, cache });
  return verdict && { verdict, root, path, policy };
}

/** The first of a file's names that any family has something to say about, and those families. */
async function whatConcerns(
  paths: readonly string[],
  files: Files,
  policy: Policy | undefined,
): Promise<{ path?: string; families: readonly Family[] }> {
  if (!policy) return { path: paths[0], families: withFollowers([]) };
  const families = familiesFor(paths, policy);
  for (const family of FAMILIES) {
    for (const path of paths) if (await family.reaches?.(path, files)) families.push(family);
  }
  const path =
    paths.find((one) => familiesFor([one], policy).length > 0) ?? (families.length > 0 ? paths[0] : undefined);
  return { path, families: withFollowers(families) };
}
