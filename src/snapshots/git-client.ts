// git through simple-git, for what asks plain questions or waits for a network.
import { type SimpleGit, simpleGit } from 'simple-git';
import { messageOf } from '../core/errors.js';
import { GitError, gitProgram, gitSettings } from './git-process.js';

const SILENCE_SECONDS = 120;

interface Options {
  env?: NodeJS.ProcessEnv;
  /** How long git may say nothing. */
  seconds?: number;
  input?: string;
}

/** Its guards are for arguments from strangers. These are ours, and the environment is the user's own. */
export function gitIn(root: string, { env = process.env, seconds = SILENCE_SECONDS, input }: Options = {}): SimpleGit {
  return simpleGit({
    baseDir: root,
    binary: gitProgram(),
    config: gitSettings(root),
    timeout: { block: seconds * 1000 },
    input: () => input,
    allowConfig: ['*'],
    allowEnvironment: Object.keys(env),
    unsafe: { allowUnsafeCustomBinary: true, allowUnsafeConfigEnvCount: true },
  }).env(env);
}

/** `settings` go in front of the command. A slow fetch goes on, since its progress is no silence. */
export async function fetchInto(root: string, settings: string[], args: string[], options: Options): Promise<void> {
  try {
    await gitIn(root, options).raw([...settings.flatMap((one) => ['-c', one]), 'fetch', '--progress', ...args]);
  } catch (error) {
    const said = messageOf(error)
      .split(/[\r\n]+/)
      .filter((line) => !/objects: |deltas: |^remote: Total/.test(line));
    const isStalled = (error as { plugin?: string }).plugin === 'timeout';
    const cause = isStalled
      ? `the server was silent for ${options.seconds ?? SILENCE_SECONDS} seconds`
      : said.join('\n').trim();
    throw new GitError(`git fetch failed: ${cause}`, null);
  }
}
