import type { Example, Rule } from '../../core/rule.js';

/** A table row: name, severity, title, why, help, a bad and a good example. */
export type Row = [
  name: string,
  severity: Rule['severity'],
  title: string,
  why: string,
  help: string,
  bad: Example,
  good: Example,
];

export function rulesFrom(family: string, source: string, rows: Row[]): Rule[] {
  return rows.map(([name, severity, title, why, help, bad, good]) => ({
    id: `${family}/${name}`,
    severity,
    title,
    why,
    help,
    source,
    bad,
    good,
  }));
}

export const page = (name: string): string => `https://code.claude.com/docs/en/${name}`;

export const files = (contents: Record<string, string>): Example => ({ files: contents });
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
