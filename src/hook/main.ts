import { readSync } from 'node:fs';
import { CheckError } from '../core/errors.js';
import { Files, filesOf } from '../core/files.js';
import type { Host } from '../core/host.js';
import { code } from '../core/wording.js';
import { validate } from '../engine/policies.js';
import { loadPolicy } from '../policy/load.js';
import { levelOf, type Policy, POLICY_FILE } from '../policy/policy.js';
import { isBrowserslistFile } from '../policy/targets.js';
import { FAMILIES, familiesFor, withFollowers } from '../rules/catalog.js';
import type { Family } from '../rules/family.js';
import { workTree } from '../snapshots/work-tree.js';
import { type Call, parseCall, textAt } from './call.js';
import { locateFile, nativePath, rootOf } from './locate.js';
import { appendToLog } from './log.js';
import { cachingReaders } from './policy-cache.js';
import type { Verdict } from './verdict.js';

const BLOCK = 2;

/** What a hook says to Claude Code. */
export interface Answer {
  status: number;
  stdout: string;
  stderr: string;
}

type PolicyLoader = (files: Files, root: string) => Promise<Policy>;

interface Judged {
  verdict: Verdict;
  root: string;
  path?: string;
  policy?: Policy;
}

export async function hookCommand(args: string[], { cacheFolder }: Host): Promise<number> {
  if (args.length > 0) throw new CheckError('`hook` takes no arguments. It reads a PreToolUse call from stdin.');
  const { status, stdout, stderr } = await answer(await readStdin(), cacheFolder);
  // Opening a stream takes time, and most calls say nothing.
  if (stdout) process.stdout.write(stdout);
  if (stderr) process.stderr.write(stderr);
  return status;
}

export async function answer(input: string, cacheFolder?: string): Promise<Answer> {
  const call = parseCall(input);
  const silence = { status: 0, stdout: '', stderr: '' };
  const policyOf: PolicyLoader = (files, root) =>
    loadPolicy(files, cacheFolder ? cachingReaders(cacheFolder, root) : { validate });
  const judged = await (call.tool === 'Bash'
    ? onCommand(call, policyOf)
    : /^(Write|Edit|MultiEdit|NotebookEdit)$/.test(call.tool)
      ? onEdit(call, policyOf)
      : undefined);
  if (!judged) return silence;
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
  if (block) return { ...silence, status: BLOCK, stderr: `${block}\n` };
  const reply = { hookSpecificOutput: { hookEventName: 'PreToolUse', additionalContext: context } };
  return context ? { ...silence, stdout: `${JSON.stringify(reply)}\n` } : silence;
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
  const files = filesOf(disk);
  const policy = await policyOf(files, root).catch((error: unknown) => {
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
  if (call.tool === 'NotebookEdit') return undefined;

  const { path, families } = await whatConcerns(paths, files, policy);
  if (path === undefined) return undefined;
  const verdict = await (await import('./judge-edit.js')).judgeEdit(call, { root, path, disk, policy, families });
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
