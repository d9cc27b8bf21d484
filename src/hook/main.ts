import { readSync } from 'node:fs';
import { posix } from 'node:path';
import { isClaudePath, isSpecKitPath, isWorkflow } from '../analysis/paths.js';
import { CheckError } from '../core/errors.js';
import { Files } from '../core/files.js';
import { code } from '../core/wording.js';
import { loadPolicy } from '../policy/load.js';
import { isGuarded, levelOf, type Policy, POLICY_FILE } from '../policy/policy.js';
import { workTree } from '../snapshots/work-tree.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import { type Call, parseCall, textAt } from './call.js';
import { locateFile, nativePath, rootOf } from './locate.js';
import { appendToLog } from './log.js';
import { cachingValidator } from './policy-cache.js';
import type { Verdict } from './verdict.js';

const BLOCK = 2;

type PolicyLoader = (files: Files, root: string) => Promise<Policy>;

interface Judged {
  verdict: Verdict;
  root: string;
  path?: string;
  policy?: Policy;
}

export async function hookCommand(args: string[], cacheFolder?: string): Promise<number> {
  if (args.length > 0) throw new CheckError('`hook` takes no arguments. It reads a PreToolUse call from stdin.');
  const call = parseCall(await readStdin());
  const policyOf: PolicyLoader = (files, root) =>
    loadPolicy(files, { validate: cacheFolder ? cachingValidator(cacheFolder, root) : undefined });
  const judged = await (call.tool === 'Bash'
    ? onCommand(call, policyOf)
    : /^(Write|Edit|MultiEdit|NotebookEdit)$/.test(call.tool)
      ? onEdit(call, policyOf)
      : undefined);
  if (!judged) return 0;
  const {
    verdict: { block, context, rules },
    root,
    path,
    policy,
  } = judged;
  if (policy?.log !== false && !/^(0|off|false)$/i.test(process.env.GUARDRAILS_LOG ?? '')) {
    const outcome = block ? 'blocked' : context ? 'warned' : 'passed';
    appendToLog(root, {
      v: 1,
      time: new Date().toISOString(),
      session: call.session?.slice(0, 64),
      tool: call.tool,
      path,
      outcome,
      rules: [...new Set(rules)],
    });
  }
  if (block) process.stderr.write(`${block}\n`);
  else if (context)
    process.stdout.write(
      `${JSON.stringify({ hookSpecificOutput: { hookEventName: 'PreToolUse', additionalContext: context } })}\n`,
    );
  return block ? BLOCK : 0;
}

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
  const line = textAt(call.input, 'command');
  const root = rootOf(nativePath(call.cwd ?? '.', call.cwd)) ?? process.env.CLAUDE_PROJECT_DIR;
  if (!root) return undefined;
  const policy = await policyOf(new Files(workTree(root)), root);
  if (!policy.commands) return undefined;
  const verdict = (await import('./judge-command.js')).judgeCommand(line, policy.commands);
  return verdict.rules.length > 0 ? { verdict, root, policy } : undefined;
}

async function onEdit(call: Call, policyOf: PolicyLoader): Promise<Judged | undefined> {
  const target = locateFile(textAt(call.input, call.tool === 'NotebookEdit' ? 'notebook_path' : 'file_path'), call.cwd);
  if (!target) return undefined;
  const { root, paths } = target;
  const disk = workTree(root);
  const files = new Files(disk);
  const policy = await policyOf(files, root).catch((error: unknown) => {
    if (error instanceof CheckError && paths.includes(POLICY_FILE)) return undefined;
    throw error;
  });

  const off = policy && levelOf(policy, { id: 'team/protect', severity: 'error' }) === 'off';
  const guardedPath = off ? undefined : paths.find((path) => policy?.protects(path) && !policy.ignores(path));
  if (guardedPath) {
    const block = `Guardrails blocked this edit: the policy protects ${code(guardedPath, 200)}, so Claude may not write it. A person must make this change.`;
    return { verdict: { block, rules: ['team/protect'] }, root, path: guardedPath, policy };
  }
  if (call.tool === 'NotebookEdit') return undefined;

  const isConfiguration =
    paths.some((path) => isClaudePath(path) || isSpecKitPath(path)) || (await isNamedInSettings(files, paths));
  // An ignored file of a group may hold a polyfill.
  const isWatched = (path: string): boolean =>
    !policy ||
    path === POLICY_FILE ||
    isWorkflow(path) ||
    policy.patterns.some(({ appliesTo }) => appliesTo(path) && isGuarded(policy, path)) ||
    (legacyKindOf(path) !== undefined && policy.legacy.some((group) => group.contains(path)));
  const path = paths.find(isWatched) ?? (isConfiguration ? paths[0] : undefined);
  if (path === undefined) return undefined;
  const verdict = await (
    await import('./judge-edit.js')
  ).judgeEdit(call, { root, path, disk, policy, isConfiguration });
  return verdict && { verdict, root, path, policy };
}

/** A hook's script may live outside .claude/. This only decides whether the rules run; they find out for certain. */
async function isNamedInSettings(files: Files, paths: readonly string[]): Promise<boolean> {
  const settings = await files.textIfReadable('.claude/settings.json');
  return paths.some((path) => settings?.text.includes(`/${posix.basename(path)}`) ?? false);
}
