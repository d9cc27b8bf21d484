import { posix } from 'node:path';
import type { Configuration } from '../../analysis/claude/configuration.js';
import type { Hook } from '../../analysis/claude/hook-commands.js';
import { matches } from '../../analysis/claude/matchers.js';
import { LATER_EVENTS, ownHandlersIn, pluginSettingIn } from '../../analysis/claude/own-hook.js';
import { CONSTITUTION } from '../../analysis/paths.js';
import { type Gate, gatesAt } from '../../analysis/project/workflows.js';
import { groupBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import type { Finding } from '../../core/report.js';
import { code, listOf, plural } from '../../core/wording.js';
import { COPY_FOLDER, guardsIn, type Policy } from '../../policy/policy.js';
import { type DataNode, get, stringOf } from '../../syntax/data.js';
import { absentPrograms } from './programs.js';

export interface Layer {
  layer: 'constitution' | 'rule' | 'hook' | 'ci' | 'front-end';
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
  root: string,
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
    more: string[] = [],
  ): Layer => {
    const faults = findings.filter(
      (finding) =>
        concerns(finding) &&
        (finding.severity === 'error' || (finding.severity === 'warning' && DISABLING.test(finding.rule))),
    );
    const causes = [...[...groupBy(faults, ({ message }) => message).values()].map(describeCause), ...more];
    if (causes.length > 0) return { layer: name, status: 'broken', details: causes };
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

  const searched =
    stringOf(configuration.settings.map(({ root: settings }) => get(settings, 'env', 'PATH')).findLast(Boolean)) ??
    process.env.PATH ??
    '';
  const absent = ['Edit', 'Write']
    .flatMap((tool) => editHooks(configuration, tool))
    .flatMap((hook) => absentPrograms(root, hook, searched));

  const gates = await gatesAt(files, paths);
  const faults = gates.map((gate) => ({ gate, fault: gateFault(gate, paths) }));
  const armed = gates.some(({ npmStep }) => npmStep) ? undefined : faults.find(({ fault }) => !fault)?.gate;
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
            ? [
                ...new Set(
                  faults.flatMap(({ gate, fault }) =>
                    fault ? `${gate.source.path} has Guardrails, but ${fault}.` : [],
                  ),
                ),
              ]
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
      describeGuards(guards, configuration),
      'No PreToolUse hook can block an edit. `guardrails init` adds one.',
      isAboutHooks,
      [
        ...[...new Set(absent)].map(
          (name) => `${code(name)} cannot be found here, so the hook that starts it blocks nothing.`,
        ),
        ...unwiredGuards(policy, configuration),
      ],
    ),
    ci,
  ];
}

/** A guard of the policy needs the hook on the events and tools that it judges. */
function unwiredGuards({ guards, together }: Policy, { settings }: Configuration): string[] {
  const own = settings.filter(({ home }) => home === '').map(({ root }) => root);
  if (hasPlugin(own)) return [];
  const wired = own.flatMap(ownHandlersIn);
  const needs: [key: string, event: string, tool: string][] = guardsIn(guards).map((key) => [
    key,
    'PreToolUse',
    'Bash',
  ]);
  if (guards.secrets.length > 0) needs.push(['secrets', 'PreToolUse', 'Read'], ['secrets', 'PreToolUse', 'Grep']);
  if (guards.beforeCommit) needs.push(['beforeCommit', 'PostToolUse', 'Bash']);
  if (together.length > 0) needs.push(['together', 'Stop', '']);
  return needs
    .filter(
      ([, event, tool]) =>
        !wired.some((one) => one.event === event && matches(stringOf(one.matcher) ?? '', event, tool)),
    )
    .map(
      ([key, event, tool]) =>
        `${code(key)} needs the hook on ${event}${tool && ` for ${tool}`}. \`guardrails init\` adds it.`,
    );
}

const hasPlugin = (settings: readonly (DataNode | undefined)[]): boolean =>
  settings.map(pluginSettingIn).findLast((setting) => setting !== undefined) === true;

function describeGuards(guards: readonly Hook[], { settings }: Configuration): string | undefined {
  const own = settings.filter(({ home }) => home === '').map(({ root }) => root);
  if (hasPlugin(own)) return 'The Guardrails plugin is enabled. Whether it is installed cannot be seen from here.';
  if (guards.length === 0) return undefined;
  const wired = own.flatMap(ownHandlersIn).map(({ event }) => event);
  const unwired =
    wired.length > 0 ? LATER_EVENTS.filter((event) => event !== 'PostToolUse' && !wired.includes(event)) : [];
  const conditions = guards.map(({ handler }) => stringOf(get(handler, 'if')));
  const limit = conditions.every(Boolean)
    ? `, but only for ${listOf([...new Set(conditions)].map((one) => code(one ?? '')))}`
    : '';
  const advice =
    unwired.length > 0
      ? ` Without ${listOf(unwired)}, what a shell writes is not seen. \`guardrails init\` adds them.`
      : '';
  return `${plural(new Set(guards).size, 'hook')} can block Edit and Write${limit}.${advice}`;
}

function describeCause(findings: readonly Finding[]): string {
  const [{ path, line, message }] = findings as [Finding];
  return `${path}:${line}${findings.length > 1 ? ` and ${plural(findings.length - 1, 'more place')}` : ''}: ${message}`;
}

function gateFault({ npmStep, action, disarmed }: Gate, paths: readonly string[]): string | undefined {
  if (npmStep) return 'installs it from npm, under a name that anyone could take. Run `guardrails init` again';
  const folder = action?.startsWith('./') ? posix.normalize(`${action}/`).replace(/^\.\/$/, '') : undefined;
  const isCopy = folder === `${COPY_FOLDER}/`;
  return isCopy && !['action.yml', 'dist/index.js'].every((name) => paths.includes(folder + name))
    ? `git does not hold ${code(folder)}`
    : disarmed;
}
