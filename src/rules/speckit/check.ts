import { isMentioned, parseConstitution } from '../../analysis/constitution.js';
import { CONSTITUTION, isSpecKitPath } from '../../analysis/paths.js';
import type { Files } from '../../core/files.js';
import type { Reporter } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code, listOf, plural } from '../../core/wording.js';
import { type Heading, type Markdown, parseMarkdown, type Prose, sectionOf } from '../../syntax/markdown.js';
import { defineRules, files } from '../define.js';
import type { Side } from '../family.js';
import { before, constitution, FAILING, PASSING, project } from './examples.js';

const TEMPLATE_TEXT = /\[Gates determined based on constitution/i;
const INSTRUCTION = /^(GATE: Must pass before|Fill ONLY if|\[e\.g\.,)/i;
const FAILED =
  /❌|✗|\b(FAIL(ED|S)?|VIOLAT(ED|ION|ES)|NON-COMPLIANT)\b|(\||:)\s*(Fail(ed)?|fail(ed)?|Violat(ed|ion))\s*(\||$|\.|[–—(-])/;
const NOT_FAILED = /✅|✓|\bPASS(ED|ES)?\b|\bno violations?\b|\bN\/A\b|\[x\]/i;

interface Check {
  heading: Heading;
  prose: Prose[];
}

/** The Constitution Check sections. A plan may have a second one, from after the design. */
function checksIn(markdown: Markdown): Check[] {
  return markdown.headings
    .filter(({ text }) => /constitution(al)?\s+(re-?)?(check|compliance|alignment|gate)/i.test(text))
    .map((heading) => ({ heading, prose: sectionOf(markdown, heading).filter(({ text }) => !INSTRUCTION.test(text)) }));
}

/** `touched` are the plans that the change adds or edits. Older plans are not held to later principles. */
export async function checkSpecKit(
  { files, policy, report, attempt, checked: { configuration } }: Side,
  touched: ReadonlySet<string>,
): Promise<void> {
  const paths = (await files.snapshot.list()).filter(
    (path) => isSpecKitPath(path) && path !== CONSTITUTION && !policy.ignores(path),
  );
  const constitution = await attempt('speckit', CONSTITUTION, async () => {
    const source = await files.text(CONSTITUTION);
    const parsed = source && parseConstitution(source);
    const [first] = parsed?.placeholders ?? [];
    if (source && first && paths.some((path) => path.endsWith('/plan.md'))) {
      const message = `The constitution still holds ${plural(parsed?.placeholders.length ?? 0, 'placeholder')}, such as ${code(first.token)}, though plans are checked against it.`;
      report(source, {
        rule: 'speckit/placeholder',
        start: first.start,
        end: first.end,
        message,
        anchor: 'placeholders',
      });
    }
    return parsed;
  });
  const wantsSpecs = (policy.rules['speckit/spec-check'] ?? 'off') !== 'off';
  const checked = paths.filter((path) => wantsSpecs || path.endsWith('/plan.md'));
  for (const path of checked) {
    await attempt('speckit', path, async () => {
      const source = await files.text(path);
      if (!source) return;
      const isPlan = path.endsWith('/plan.md');
      const markdown = parseMarkdown(source.text);
      const checks = filledChecks(source, markdown, isPlan ? 'speckit/plan-check' : 'speckit/spec-check', report);
      const [first] = checks;
      if (!isPlan || !first) return;
      checkFailures(source, markdown, checks, report);
      const lines = checks.flatMap(({ prose }) => prose.map(({ text }) => text));
      const missing = touched.has(path)
        ? (constitution?.principles ?? []).filter((principle) => !isMentioned(principle, lines))
        : [];
      if (missing.length === 0) return;
      const message = `This check leaves out ${listOf(missing.map(({ numeral, name }) => code(`${numeral}. ${name}`)))}.`;
      report(source, {
        rule: 'speckit/principle-missing',
        start: first.heading.start,
        end: first.heading.end,
        message,
        anchor: missing.map(({ numeral }) => numeral).join(),
      });
    });
  }
  for (const path of [CONSTITUTION, ...checked]) configuration.add(path);
}

function filledChecks(source: Source, markdown: Markdown, rule: string, report: Reporter): Check[] {
  const checks = checksIn(markdown);
  const [first] = checks;
  const leftover = checks.flatMap(({ prose }) => prose).find(({ text }) => TEMPLATE_TEXT.test(text));
  const flag = ({ start, end }: { start: number; end: number }, message: string, anchor: string): Check[] => (
    report(source, { rule, start, end, message, anchor }),
    []
  );
  if (!first)
    return flag(
      source.lineSpan(1),
      'There is no Constitution Check section, so this was not checked against the constitution.',
      'absent',
    );
  if (leftover) return flag(leftover, "The Constitution Check still holds the template's text.", 'template');
  return checks.every(({ prose }) => prose.length === 0)
    ? flag(first.heading, 'The Constitution Check is empty.', 'empty')
    : checks;
}

function checkFailures(source: Source, markdown: Markdown, checks: readonly Check[], report: Reporter): void {
  const isJustified = markdown.headings
    .filter(({ text }) => /complexity tracking/i.test(text))
    .flatMap((heading) => sectionOf(markdown, heading))
    .some(
      ({ kind, text }) =>
        kind !== 'header-row' &&
        !INSTRUCTION.test(text) &&
        /\p{L}/u.test(text) &&
        !/^[^\p{L}]*(none|n\/a|no\b.{0,30}violations?|not applicable)/iu.test(text),
    );
  for (const { start, end, text, kind } of isJustified ? [] : new Set(checks.flatMap(({ prose }) => prose))) {
    if (
      kind === 'header-row' ||
      !FAILED.test(text) ||
      (NOT_FAILED.test(text) && !/❌.*FAIL/.test(text)) ||
      /PASS.{0,12}FAIL/.test(text)
    )
      continue;
    report(source, {
      rule: 'speckit/unjustified-failure',
      start,
      end,
      message: 'This marks a principle as failed, and nothing under Complexity Tracking justifies it.',
    });
  }
}

export async function checkVersionBump(base: Files, head: Files, report: Reporter): Promise<void> {
  const [old, source] = await Promise.all([base.textIfReadable(CONSTITUTION), head.textIfReadable(CONSTITUTION)]);
  if (!old || !source) return;
  const [before, after] = [parseConstitution(old), parseConstitution(source)];
  const texts = ({ principles }: typeof before): string => principles.map(({ text }) => text).join('\n');
  // Filling in the template is the first version, not an amendment.
  if (!before.version || before.placeholders.length > 0 || texts(before) === texts(after)) return;
  if (after.version && after.version.number.localeCompare(before.version.number, 'en', { numeric: true }) > 0) return;
  const { start, end } = after.version ?? source.lineSpan(1);
  report(source, {
    rule: 'speckit/version-bump',
    start,
    end,
    message: `The principles changed, but the version is not above ${before.version.number}.`,
  });
}

export const RULES = defineRules('speckit', 'https://github.com/github/spec-kit', {
  placeholder: {
    severity: 'warning',
    title: 'The constitution is still the template',
    why: 'Plans are checked against principles that nobody has written.',
    help: 'Fill in the placeholders, with `/speckit.constitution`.',
    bad: project(PASSING, '### [PRINCIPLE_1_NAME]\n'),
    good: project(PASSING),
  },
  'version-bump': {
    severity: 'warning',
    title: 'The principles changed and the version did not',
    why: 'Plans can no longer tell which constitution they were checked against.',
    help: 'Raise the `**Version**` line: major for a removed or redefined principle, minor for a new one, patch for wording.',
    bad: { before, files: { [CONSTITUTION]: constitution('Tests are optional.') } },
    good: { before, files: { [CONSTITUTION]: constitution('Tests are optional.', '2.0.0') } },
  },
  'plan-check': {
    severity: 'warning',
    title: 'A plan has no filled-in Constitution Check',
    why: 'That section is the only place where a plan meets the constitution.',
    help: 'Add a `## Constitution Check` section that goes through each principle.',
    bad: project('# Plan\n'),
    good: project(PASSING),
  },
  'unjustified-failure': {
    severity: 'warning',
    title: 'A plan fails a principle and gives no reason',
    why: 'The template allows a violation only with a justification.',
    help: 'Change the plan, or explain the violation under `## Complexity Tracking`.',
    bad: project(FAILING),
    good: project(`${FAILING}\n## Complexity Tracking\n\nThe importer runs once, so it is tested by hand.\n`),
  },
  'principle-missing': {
    severity: 'warning',
    title: "A plan's Constitution Check leaves out a principle",
    why: 'A principle that is not listed was not checked.',
    help: 'Add a line for it, by numeral or by name, even if only to say that it does not apply.',
    bad: { before, ...project('## Constitution Check\n\n- I. Simplicity: pass\n') },
    good: { before, ...project(PASSING) },
  },
  'spec-check': {
    severity: 'off',
    title: 'A spec has no filled-in Constitution Check',
    why: 'Some teams check the constitution before planning starts.',
    help: 'Add a `## Constitution Check` section.',
    bad: files({ ...before, 'specs/001-search/spec.md': '# Spec\n' }),
    good: files({ ...before, 'specs/001-search/spec.md': PASSING }),
  },
});
