// How Claude Code is started, so that it runs no scripted command and finds nothing of the user's.
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { MARK, remove } from '../stage.js';

/** What the inert shell prints in place of any command's output. */
export const INERT = '(Guardrails did not run this command.)';

/** What the project's own settings bear on the start. */
export interface Launch {
  program: string;
  /** The names under `env`. */
  variables: readonly string[];
  /** Laid over the project's. */
  settings: object;
  /** The folders of the plugins that it holds and enables, from its root. */
  plugins: readonly string[];
}

export interface Start {
  args: string[];
  env: NodeJS.ProcessEnv;
}

/** These would send the conversation elsewhere, put a program in front of the shell, or lead back to the user's home. */
const STEERING = /^(ANTHROPIC_|OTEL_|CLAUDE_CODE_(USE_|SHELL|OAUTH|ENABLE_TELEMETRY)|(HTTPS?|ALL)_PROXY$)/i;

/** The home and the temporary folder that hooks see. Claude Code keeps its own state elsewhere, so these can be emptied. */
export function emptyHome(folder: string): void {
  for (const name of ['home', 'tmp']) {
    remove(join(folder, name));
    mkdirSync(join(folder, name));
  }
}

function foldersAbove(path: string): string[] {
  return dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];
}

/** `tool` is the one that this client is started for, if that takes more than the usual. */
export function startOf(launch: Launch, folder: string, root: string, url: string, tool = ''): Start {
  const [state, shell] = [join(folder, 'state'), join(folder, 'inert/bash')];
  remove(state);
  for (const path of [state, dirname(shell)]) mkdirSync(path, { recursive: true });
  // Claude Code takes a shell only by this name.
  writeFileSync(shell, `#!/bin/sh\necho '${INERT}'\n`, { mode: 0o755 });
  // A project's allow rules count only in a folder that is trusted.
  writeFileSync(
    join(state, '.claude.json'),
    JSON.stringify({ projects: { [root]: { hasTrustDialogAccepted: true } } }),
  );
  const fixed = {
    [MARK]: `${folder}/`,
    HOME: join(folder, 'home'),
    TMPDIR: join(folder, 'tmp'),
    CLAUDE_CONFIG_DIR: state,
    CLAUDE_CODE_TMPDIR: state,
    CLAUDE_CODE_SHELL: shell,
    ANTHROPIC_BASE_URL: url,
    ANTHROPIC_API_KEY: 'scripted',
    CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: '1',
    // Neither is a part of the project's set-up, and both cost time in each conversation.
    CLAUDE_CODE_DISABLE_AUTO_MEMORY: '1',
    CLAUDE_CODE_DISABLE_GIT_INSTRUCTIONS: '1',
    // The scripted model refuses to be a proxy, so a page is never fetched.
    ...(tool === 'WebFetch' && { HTTP_PROXY: url, HTTPS_PROXY: url, NO_PROXY: new URL(url).host }),
  };
  const cleared = Object.fromEntries(launch.variables.filter((name) => STEERING.test(name)).map((name) => [name, '']));
  // A project's `env` beats the process's, and this beats both.
  const settings = {
    ...launch.settings,
    env: { ...cleared, ...fixed },
    apiKeyHelper: '',
    sandbox: { enabled: false },
    claudeMdExcludes: foldersAbove(root).flatMap((above) =>
      ['CLAUDE*.md', '.claude/**'].map((name) => join(above, name)),
    ),
  };
  const [, server, name] = /^mcp__(.+?)__(.+)/.exec(tool) ?? [];
  const mcpServers =
    server && name ? { [server]: { type: 'http', url: `${url}/mcp/${encodeURIComponent(name)}` } } : {};
  const args = [
    ...['--print', '--verbose', '--include-hook-events', '--permission-prompt-tool', 'stdio'],
    ...['--input-format', 'stream-json', '--output-format', 'stream-json'],
    ...['--strict-mcp-config', '--mcp-config', JSON.stringify({ mcpServers }), '--settings', JSON.stringify(settings)],
    ...launch.plugins.flatMap((plugin) => ['--plugin-dir', join(root, plugin)]),
    // A session has these two only if they are named.
    ...(/^(Glob|Grep)$/.test(tool) ? ['--allowedTools', tool] : []),
  ];
  // A version manager's shim for Node would look in the home folder.
  const path = [dirname(process.execPath), process.env.PATH].filter(Boolean).join(delimiter);
  return { args, env: { ...fixed, PATH: path, SHELL: '/bin/sh', LANG: process.env.LANG ?? 'C.UTF-8' } };
}
