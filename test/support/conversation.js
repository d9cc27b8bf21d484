import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { ENV, NODE, ROOT, run } from './repository.js';

const fires = (matcher = '', value = '') => matcher === '' || matcher.split('|').includes(value);

/** Stands in for Claude Code: it sends events to the hooks that the settings wire, as the documentation describes. */
export class Conversation {
  id = randomUUID();

  constructor(folder, { withPlugin = false, cwd = folder.path } = {}) {
    Object.assign(this, { folder, withPlugin, cwd });
  }

  async send(event, fields = {}, matched = undefined) {
    const pluginRoot = join(ROOT, 'dist');
    const sources = [[JSON.parse(this.folder.read('.claude/settings.json')), {}]];
    if (this.withPlugin)
      sources.push([(await import('../../dist/hooks/hooks.json')).default, { CLAUDE_PLUGIN_ROOT: pluginRoot }]);
    const input = JSON.stringify({ session_id: this.id, cwd: this.cwd, hook_event_name: event, ...fields });
    const results = await Promise.all(
      sources.flatMap(([{ hooks }, variables]) => {
        const env = { CLAUDE_PROJECT_DIR: this.folder.path, ...variables };
        const handlers = (hooks[event] ?? [])
          .filter(({ matcher }) => fires(matcher, matched))
          .flatMap((group) => group.hooks);
        return handlers.map(({ args }) =>
          run(
            NODE,
            args.map((word) => word.replace(/\$\{(\w+)\}/, (_, name) => env[name])),
            { cwd: this.cwd, env, input },
          ),
        );
      }),
    );
    const failed = results.find(({ status }) => status !== 0 && !(status === 2 && event === 'PreToolUse'));
    if (failed) throw new Error(`${event} failed with ${failed.status}: ${failed.stderr}`);
    const replies = results.flatMap(({ stdout }) => (stdout ? JSON.parse(stdout) : []));
    return {
      blocks: [
        ...results.flatMap(({ status, stderr }) => (status === 2 ? stderr : [])),
        ...replies.flatMap(({ reason }) => reason ?? []),
      ],
      asks: replies.flatMap((reply) => reply.hookSpecificOutput?.permissionDecisionReason ?? []),
      heard: replies.flatMap((reply) => reply.hookSpecificOutput?.additionalContext ?? []),
      shown: replies.flatMap(({ systemMessage }) => systemMessage ?? []),
    };
  }

  async start() {
    await this.send('SessionStart', { source: 'startup' }, 'startup');
    return this;
  }

  propose(tool, input) {
    return this.send('PreToolUse', { tool_name: tool, tool_input: input, tool_use_id: randomUUID() }, tool);
  }

  /** Runs a command unless a hook stops it, and gives what the hooks said before or else after it. */
  async shell(command) {
    const before = await this.propose('Bash', { command });
    if (before.blocks.length + before.asks.length > 0) return before;
    execFileSync('bash', ['-c', `${command}\ntrue`], { cwd: this.cwd, env: ENV, stdio: 'ignore' });
    return this.send('PostToolBatch', { tool_calls: [{ tool_name: 'Bash', tool_input: { command } }] });
  }

  stop(isHeld = false) {
    return this.send('Stop', { stop_hook_active: isHeld });
  }
}

export const NOTHING = { blocks: [], asks: [], heard: [], shown: [] };
