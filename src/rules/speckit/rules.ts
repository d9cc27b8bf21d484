import { CONSTITUTION } from '../../analysis/paths.js';
import { files, rulesFrom } from '../claude/examples.js';

const PLAN = 'specs/001-search/plan.md';
const constitution = (second = 'Tests come first.', version = '1.0.0'): string =>
  `### I. Simplicity\n\nPrefer less.\n\n### II. Tests\n\n${second}\n\n**Version**: ${version}\n`;
const PASSING = '## Constitution Check\n\n- I. Simplicity: pass\n- II. Tests: pass\n';
const FAILING = PASSING.replace('Tests: pass', 'Tests: FAIL');
const project = (plan: string, text = constitution()) => files({ [CONSTITUTION]: text, [PLAN]: plan });
const before = { [CONSTITUTION]: constitution() };

export const SPECKIT_RULES = rulesFrom('speckit', 'https://github.com/github/spec-kit', [
  [
    'placeholder',
    'warning',
    'The constitution is still the template',
    'Plans are checked against principles that nobody has written.',
    'Fill in the placeholders, with `/speckit.constitution`.',
    project(PASSING, '### [PRINCIPLE_1_NAME]\n'),
    project(PASSING),
  ],
  [
    'version-bump',
    'warning',
    'The principles changed and the version did not',
    'Plans can no longer tell which constitution they were checked against.',
    'Raise the `**Version**` line: major for a removed or redefined principle, minor for a new one, patch for wording.',
    { before, files: { [CONSTITUTION]: constitution('Tests are optional.') } },
    { before, files: { [CONSTITUTION]: constitution('Tests are optional.', '2.0.0') } },
  ],
  [
    'plan-check',
    'warning',
    'A plan has no filled-in Constitution Check',
    'That section is the only place where a plan meets the constitution.',
    'Add a `## Constitution Check` section that goes through each principle.',
    project('# Plan\n'),
    project(PASSING),
  ],
  [
    'unjustified-failure',
    'warning',
    'A plan fails a principle and gives no reason',
    'The template allows a violation only with a justification.',
    'Change the plan, or explain the violation under `## Complexity Tracking`.',
    project(FAILING),
    project(`${FAILING}\n## Complexity Tracking\n\nThe importer runs once, so it is tested by hand.\n`),
  ],
  [
    'principle-missing',
    'warning',
    "A plan's Constitution Check leaves out a principle",
    'A principle that is not listed was not checked.',
    'Add a line for it, by numeral or by name, even if only to say that it does not apply.',
    { before, ...project('## Constitution Check\n\n- I. Simplicity: pass\n') },
    { before, ...project(PASSING) },
  ],
  [
    'spec-check',
    'off',
    'A spec has no filled-in Constitution Check',
    'Some teams check the constitution before planning starts.',
    'Add a `## Constitution Check` section.',
    files({ ...before, 'specs/001-search/spec.md': '# Spec\n' }),
    files({ ...before, 'specs/001-search/spec.md': PASSING }),
  ],
]);
