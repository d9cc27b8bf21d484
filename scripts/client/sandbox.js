// Runs a command beside a pinned Claude Code from npm: with no network, an empty environment and a new home.
// It needs Linux and bubblewrap. CLIENT_VERSION names another version.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '../..');
const pinned = JSON.parse(readFileSync(join(ROOT, 'src/testing/client/pinned.json'), 'utf8')).version;
export const VERSION = process.env.CLIENT_VERSION ?? pinned;

/** Where things are inside. */
export const INSIDE = { client: '/opt/client/claude', product: '/opt/product', project: '/project' };

/** Its licence forbids shipping it, and it is large, so it is no dependency of the package. */
export function installClient() {
  const prefix = join(ROOT, 'node_modules/.cache/claude-code', VERSION);
  const folder = join(prefix, `node_modules/@anthropic-ai/claude-code-linux-${process.arch}`);
  const install = ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--silent', '--prefix', prefix];
  if (!existsSync(join(folder, 'claude')) || VERSION === 'latest')
    execFileSync('npm', [...install, `@anthropic-ai/claude-code@${VERSION}`], {
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  return folder;
}

let client;

/** The arguments for `bwrap`. `project` is the working directory, and the only folder that outlives the command. */
export function sandboxed(project, command, env = {}) {
  client ??= installClient();
  const readOnly = [
    ...['bin', 'lib', 'lib64', 'libexec', 'share'].map((name) => [`/usr/${name}`, `/usr/${name}`]),
    ['/etc/alternatives', '/etc/alternatives'],
    [realpathSync(process.execPath), '/opt/node/node'],
    [client, '/opt/client'],
    ...['dist', 'scripts', 'package.json'].map((name) => [join(ROOT, name), `${INSIDE.product}/${name}`]),
  ];
  const variables = { HOME: '/home/user', PATH: '/opt/node:/usr/bin', LANG: 'C.UTF-8', ...env };
  return [
    ...['--unshare-all', '--die-with-parent', '--new-session', '--clearenv', '--uid', '1000', '--gid', '1000'],
    ...readOnly.flatMap((paths) => ['--ro-bind-try', ...paths]),
    ...['bin', 'lib', 'lib64'].flatMap((name) => ['--symlink', `usr/${name}`, `/${name}`]),
    ...['--proc', '/proc', '--dev', '/dev', '--tmpfs', '/tmp', '--tmpfs', '/home/user'],
    ...['--bind', project, INSIDE.project, '--chdir', INSIDE.project],
    ...Object.entries(variables).flatMap((pair) => ['--setenv', ...pair]),
    ...command,
  ];
}

export const TEST_COMMAND = ['node', `${INSIDE.product}/dist/cli.js`, 'test', '--claude', INSIDE.client];
