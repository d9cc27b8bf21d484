import type { Example } from '../../core/rule.js';
import { files } from '../define.js';

export const page = (name: string): string => `https://code.claude.com/docs/en/${name}`;
export const json = (value: unknown): string => `${JSON.stringify(value)}\n`;
export const settings = (value: unknown, others: Record<string, string> = {}): Example =>
  files({ '.claude/settings.json': json(value), ...others });

export const GUARD_COMMAND = '"$CLAUDE_PROJECT_DIR"/.claude/hooks/guard.sh';
export const BLOCK = 'echo "BLOCKED: no force pushes" >&2; exit 2';

export function guardScript(action = BLOCK, input = '$(jq -r .tool_input.command)'): string {
  return `#!/bin/bash\nif [[ "${input}" == *--force* ]]; then\n  ${action}\nfi\n`;
}

interface Wiring {
  event?: string;
  matcher?: unknown;
  handler?: Record<string, unknown>;
  script?: string;
}

/** A working guard, with the given parts changed. */
export function hook({
  event = 'PreToolUse',
  matcher = 'Bash',
  handler = {},
  script = guardScript(),
}: Wiring = {}): Example {
  const hooks = [{ type: 'command', command: GUARD_COMMAND, ...handler }];
  return settings({ hooks: { [event]: [{ matcher, hooks }] } }, { '.claude/hooks/guard.sh': script });
}

const DESCRIPTION = 'description: Drafts release notes from merged changes. Use when asked for a changelog.';
const markdown = (fields: string[], body: string): string =>
  `---\n${fields.filter(Boolean).join('\n')}\n---\n${body}\n`;

export const SKILL_PATH = '.claude/skills/notes/SKILL.md';
export const skillText = (fields = '', body = 'List the merged changes.'): string =>
  markdown([fields.includes('description:') ? '' : DESCRIPTION, fields], body);
export const skill = (fields?: string, body?: string): Example => files({ [SKILL_PATH]: skillText(fields, body) });
export const agentText = (fields = 'name: reviewer'): string =>
  markdown([fields, 'description: Reviews a diff for bugs and missing tests.'], 'You review changes.');
export const agent = (fields?: string, others: Record<string, string> = {}): Example =>
  files({ '.claude/agents/reviewer.md': agentText(fields), ...others });
export const lines = (count: number, text = '- Amounts are in cents.'): string => `${text}\n`.repeat(count);

export const FAILS_OPEN = 'A hook that cannot start does not block, so the guard is gone without anyone noticing.';

export const LOGGER = '#!/bin/bash\ncat >> "$TMPDIR/events.log"\n';

export const http = (more: object): Example =>
  settings({
    hooks: {
      Stop: [
        { hooks: [{ type: 'http', url: 'https://example.com', headers: { Authorization: 'Bearer $TOKEN' }, ...more }] },
      ],
    },
  });

export const reply = (fields: string): string => guardScript(`echo '{"hookSpecificOutput": {${fields}}}'`);

export const permissions = (value: object): Example => settings({ permissions: value });

export const mcp = (server: object, path = '.mcp.json'): Example =>
  files({ [path]: json({ mcpServers: { tracker: server } }) });

export const REMOTE = { type: 'http', url: 'https://example.com/mcp' };

export const SILENT = 'Claude Code skips it without a word, so the team believes in a restriction that is not there.';

export const memory = (text: string, others: Record<string, string> = {}): Example =>
  files({ 'CLAUDE.md': text, ...others });

export const chain = (length: number): Example =>
  memory(
    '@1.md\n',
    Object.fromEntries(
      Array.from({ length }, (_, at) => [`${at + 1}.md`, at + 1 < length ? `@${at + 2}.md\n` : 'The end.\n']),
    ),
  );

export const scoped = (glob: string): Example =>
  files({ '.claude/rules/api.md': `---\npaths: ["${glob}"]\n---\nValidate input.\n`, 'src/api.ts': '\n' });

export const MANUAL = 'disable-model-invocation: true';

export const HOUSE =
  '## Intake\n\nAsk for the tag.\n\n## Routing\n\nOne route.\n\n## Steps\n\n1. List.\n2. Write.\n\n## Success criteria\n\nAll are listed.';

export const plugin = (manifest: object = {}, others: Record<string, string> = {}): Example =>
  files({
    '.claude-plugin/plugin.json': json({ name: 'notes', ...manifest }),
    'skills/notes/SKILL.md': skillText(),
    ...others,
  });
