import { defineRules, files } from '../define.js';
import type { Side } from '../family.js';

export function reportProtected(side: Side, path: string): void {
  side.checked.team.add(path);
  const message = 'The policy protects this path, so a change may not add it.';
  side.report(side.unread(path), { rule: 'team/protect', start: 0, end: 0, anchor: 'file', message });
}

const PROTECT = "protect: ['.env*', '!.env.example']\n";

export const PROTECT_RULES = defineRules('team', 'docs/configuration.md#patterns', {
  protect: {
    severity: 'error',
    title: 'A protected path',
    why: 'The policy lists it under `protect`.',
    help: 'Leave this file out of the change. If it is needed, a person has to take it off the list first.',
    bad: files({ '.guardrails.yml': PROTECT, '.env': 'DEBUG=1\n' }),
    good: files({ '.guardrails.yml': PROTECT, '.env.example': 'DEBUG=1\n' }),
  },
});
