import { startsLike } from '../../analysis/command-line/matching.js';
import { readCommandLine } from '../../analysis/command-line/runs.js';
import { code } from '../../core/wording.js';
import type { Site } from './site.js';

/** The team's message, for the first command on the line that the policy forbids. */
export async function objectionToCommand({ runs, root, policy }: Site): Promise<string | undefined> {
  for (const { command, message } of policy.guards.forbid) {
    const [named] = (await readCommandLine(command, { folder: root, root, environment: process.env })).runs;
    if (named && runs.some((run) => startsLike(named, run)))
      return `the policy forbids ${code(command, 200)}. ${message ?? 'Ask the user what to do instead.'}`;
  }
  return undefined;
}
