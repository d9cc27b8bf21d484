// Times whole processes in turn, so that a machine's mood affects every side alike.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { WORK } from './inputs.js';

const env = { ...process.env, XDG_CACHE_HOME: join(WORK, 'cache') };
// It makes every Node start read the certificates, which would flatter each ratio to a bare start.
delete env.NODE_EXTRA_CA_CERTS;

function runOnce({ node = process.execPath, args, cwd, input, status = 0, env: more }, nodeOptions = []) {
  const start = performance.now();
  const result = spawnSync(node, [...nodeOptions, ...args], {
    cwd,
    input: typeof input === 'function' ? input() : input,
    env: { ...env, ...more },
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const milliseconds = performance.now() - start;
  // A run that failed early would look fast.
  if (![status].flat().includes(result.status))
    throw new Error(`${args.join(' ')} exited with ${result.status}:\n${result.stderr}`);
  return { milliseconds, stderr: result.stderr };
}

/** The median milliseconds of each command, after one round that warms the caches. */
export function medians(commands, rounds) {
  const times = Object.keys(commands).map(() => []);
  for (let round = 0; round <= rounds; round++) {
    Object.values(commands).forEach((command, at) => times[at].push(runOnce(command).milliseconds));
  }
  return Object.fromEntries(
    Object.keys(commands).map((name, at) => [name, times[at].slice(1).sort((a, b) => a - b)[rounds >> 1]]),
  );
}

export function peakMegabytes(command) {
  const probe = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
  return Math.round(Number(/peak (\d+)/.exec(runOnce(command, ['--import', probe]).stderr)[1]) / 1024);
}
