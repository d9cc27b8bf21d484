import type { Example } from '../../core/rule.js';
import { files, hook, rulesFrom, settings } from '../claude/examples.js';

const change = (before: Example, after: Example): Example => ({ before: before.files, files: after.files });
const policy = (rest = '') => files({ '.guardrails.yml': `legacy:\n  - paths: ["legacy/**"]\n${rest}` });
const workflow = (step: string) =>
  files({ '.github/workflows/ci.yml': `on: pull_request\njobs:\n  check:\n    steps:\n      - uses: ${step}\n` });
const script = (text: string) => files({ 'legacy/app.js': `${text}\n` });
const deny = (...rules: string[]) => settings({ permissions: { deny: rules } });
const SUPPRESSED = '// guardrails-disable-next-line es5/const -- loaded by the admin page only\nconst a = 1;';
const WHY = 'The check that would object to a change can be removed in the same change, so a person should look.';
const CONFIRM = 'If it is meant, say why in the pull request. Otherwise restore it.';

export const POLICY_RULES = rulesFrom('policy', 'docs/action.md#protecting-the-check', [
  [
    'hook-weakened',
    'warning',
    'A blocking hook is removed or narrowed',
    WHY,
    CONFIRM,
    change(hook(), settings({})),
    change(hook(), hook({ matcher: 'Bash|PowerShell' })),
  ],
  [
    'deny-removed',
    'warning',
    'A deny rule is removed',
    WHY,
    CONFIRM,
    change(deny('Read(.env)'), deny()),
    change(deny('Read(.env)'), deny('Read(.env)', 'WebFetch')),
  ],
  [
    'enforcement-off',
    'warning',
    'Hooks are disabled or permissions bypassed',
    WHY,
    CONFIRM,
    change(settings({}), settings({ disableAllHooks: true })),
    change(settings({ disableAllHooks: true }), settings({})),
  ],
  [
    'loosened',
    'warning',
    'The policy is loosened or deleted',
    WHY,
    CONFIRM,
    change(policy(), policy('rules:\n  es5/const: off\n')),
    change(policy(), policy('rules:\n  css/object-fit: error\n')),
  ],
  [
    'action-removed',
    'warning',
    'This Action is removed from a workflow, or no longer gates it',
    WHY,
    CONFIRM,
    change(workflow('OWNER/guardrails@v0'), workflow('actions/checkout@v7')),
    change(workflow('OWNER/guardrails@v0'), workflow('OWNER/guardrails@v1')),
  ],
  [
    'new-suppression',
    'warning',
    'A change adds a suppression comment to a guarded file',
    WHY,
    'Mend the code instead, unless a person has decided on the exception.',
    change(script('var a = 1;'), script(SUPPRESSED)),
    change(script(SUPPRESSED), script(`${SUPPRESSED}\nvar b = 2;`)),
  ],
  [
    'invalid-suppression',
    'warning',
    'A suppression that suppresses nothing',
    'An exception needs a rule and a reason, so that a reviewer can judge it.',
    'Write `guardrails-disable-next-line RULE -- reason`.',
    script('// guardrails-disable-next-line es5/const\nconst a = 1;'),
    script(SUPPRESSED),
  ],
  [
    'unused-suppression',
    'warning',
    'A suppression that is not needed',
    'It would hide the next real finding on that line.',
    'Remove it.',
    script(SUPPRESSED.replace('\nconst', '\nvar')),
    script(SUPPRESSED),
  ],
]);
