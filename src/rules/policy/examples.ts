import type { Example } from '../../core/rule.js';
import { settings } from '../claude/examples.js';
import { files } from '../define.js';

export const change = (before: Example, after: Example): Example => ({ before: before.files, files: after.files });

export const policy = (rest = ''): Example =>
  files({ '.guardrails.yml': `legacy:\n  - paths: ["legacy/**"]\n${rest}` });

export const workflow = (step: string): Example =>
  files({ '.github/workflows/ci.yml': `on: pull_request\njobs:\n  check:\n    steps:\n      - uses: ${step}\n` });

export const script = (text: string): Example => files({ 'legacy/app.js': `${text}\n` });

export const deny = (...rules: string[]): Example => settings({ permissions: { deny: rules } });

export const SUPPRESSED = '// guardrails-disable-next-line es5/const -- loaded by the admin page only\nconst a = 1;';

export const WHY =
  'The check that would object to a change can be removed in the same change, so a person should look.';

export const CONFIRM =
  "If it is not meant, restore it. If it is, say why in the pull request. A maintainer accepts it with the workflow's `override-label`, or with `check --accept-weakening`.";
