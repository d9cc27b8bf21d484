import { files, rulesFrom } from '../claude/examples.js';

const PATTERN =
  "patterns:\n  - paths: '*.html'\n    pattern: '\\|\\s*safe\\b'\n    message: Do not mark values safe.\n";
const PROTECT = "protect: ['.env*', '!.env.example']\n";

export const TEAM_RULES = rulesFrom('team', 'docs/configuration.md#patterns', [
  [
    'pattern',
    'error',
    "Text that the team's policy forbids",
    'The policy lists it under `patterns`.',
    'Rewrite it as the message says.',
    files({ '.guardrails.yml': PATTERN, 'page.html': '{{ bio|safe }}\n' }),
    files({ '.guardrails.yml': PATTERN, 'page.html': '{{ bio }}\n' }),
  ],
  [
    'protect',
    'error',
    'A protected path',
    'The policy lists it under `protect`.',
    'Leave this file out of the change. If it is needed, a person has to take it off the list first.',
    files({ '.guardrails.yml': PROTECT, '.env': 'DEBUG=1\n' }),
    files({ '.guardrails.yml': PROTECT, '.env.example': 'DEBUG=1\n' }),
  ],
]);
