import type { Configuration } from '../../analysis/claude/configuration.js';
import type { Hook } from '../../analysis/claude/hook-commands.js';
import { matches } from '../../analysis/claude/matchers.js';
import { CONSTITUTION, isWorkflow } from '../../analysis/paths.js';
import { gatesIn } from '../../analysis/workflows.js';
import type { Files } from '../../core/files.js';
import type { Finding } from '../../core/report.js';
import { code, listOf, plural } from '../../core/wording.js';
import type { Policy } from '../../policy/policy.js';

export interface Layer {
  layer: 'constitution' | 'rule' | 'hook' | 'ci';
  status: 'working' | 'broken' | 'absent';
  details: string[];
}

/** Warnings that mean that a layer does nothing, beside any error. */
const DISABLING = /^(claude\/(dead-glob|hooks-disabled|hook-edit-write|misplaced-file)|speckit\/placeholder)$/;

export const editHooks = ({ hooks }: Configuration, tool: string): Hook[] =>
  hooks.filter(
    ({ event, matcher, owner, file }) =>
      event === 'PreToolUse' && owner === 'settings' && file.home === '' && matches(matcher, event, tool),
  );

export async function examineLayers(
  files: Files,
  policy: Policy,
  configuration: Configuration,
  findings: readonly Finding[],
): Promise<Layer[]> {
  const layer = (
    name: Layer['layer'],
    present: string | undefined,
    absent: string,
    concerns: (finding: Finding) => boolean,
  ): Layer => {
    const faults = findings.filter(
      (finding) =>
        concerns(finding) &&
        (finding.severity === 'error' || (finding.severity === 'warning' && DISABLING.test(finding.rule))),
    );
    if (faults.length > 0)
      return {
        layer: name,
        status: 'broken',
        details: faults.map(({ path, line, message }) => `${path}:${line}: ${message}`),
      };
    return { layer: name, status: present ? 'working' : 'absent', details: [present ?? absent] };
  };
  const paths = await files.snapshot.list();
  const constitutions = ['CLAUDE.md', '.claude/CLAUDE.md', CONSTITUTION].filter((path) => paths.includes(path));
  const rules = (await files.below('.claude/rules')).filter((path) => path.endsWith('.md'));
  const guards = ['Edit', 'Write'].flatMap((tool) => editHooks(configuration, tool).filter(({ mayBlock }) => mayBlock));
  const scripts = new Set(
    ['Edit', 'Write'].flatMap((tool) => editHooks(configuration, tool).flatMap((hook) => hook.scripts)),
  );
  const isAboutHooks = ({ path, rule }: Finding): boolean =>
    scripts.has(path) ||
    (path.startsWith('.claude/') &&
      /^claude\/(hook|invalid-json|settings-value|duplicate-key)/.test(rule) &&
      path.endsWith('.json'));

  const gates = (await Promise.all(paths.filter(isWorkflow).map((path) => files.textIfReadable(path)))).flatMap(
    gatesIn,
  );
  const armed = gates.find(({ disarmed }) => !disarmed);
  const hasLegacy = policy.legacy.length > 0 || gates.some(({ legacyPaths }) => legacyPaths.length > 0);
  const ci: Layer = armed
    ? {
        layer: 'ci',
        status: 'working',
        details: [
          `${armed.source.path} checks pull requests${hasLegacy ? '' : ', though no legacy paths are set'}. Whether it is a required check cannot be seen from here.`,
        ],
      }
    : {
        layer: 'ci',
        status: gates.length > 0 ? 'broken' : 'absent',
        details:
          gates.length > 0
            ? gates.map(({ source, disarmed }) => `${source.path} has Guardrails, but ${disarmed}.`)
            : ['No workflow runs Guardrails. `guardrails init` writes one.'],
      };
  return [
    layer(
      'constitution',
      constitutions.length > 0 ? `${listOf(constitutions)}.` : undefined,
      `There is no CLAUDE.md and no ${CONSTITUTION}.`,
      ({ path, rule }) => constitutions.includes(path) || rule.startsWith('claude/import'),
    ),
    layer(
      'rule',
      rules.length > 0 ? `${plural(rules.length, 'file')} in ${code('.claude/rules/')}.` : undefined,
      'There is nothing in `.claude/rules/`. `guardrails init` writes a rule for the legacy paths.',
      ({ path }) => path.startsWith('.claude/rules/'),
    ),
    layer(
      'hook',
      guards.length > 0 ? `${plural(new Set(guards).size, 'hook')} can block Edit and Write.` : undefined,
      'No PreToolUse hook can block an edit. `guardrails init` adds one.',
      isAboutHooks,
    ),
    ci,
  ];
}
