import { scriptsIn } from '../../analysis/js/script.js';
import { buildsOf } from '../../analysis/project/builds/builds.js';
import { describeStage } from '../../analysis/project/builds/describe.js';
import { fateOf } from '../../analysis/project/builds/lowering.js';
import { isLeftOut } from '../../analysis/project/left-out.js';
import type { Lowerable } from '../../analysis/use.js';
import { describeLacks } from '../../compat/table.js';
import { scriptSupport } from '../../compat/scripts.js';
import { groupBy } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { groupsFor, isCompiled } from '../../policy/groups.js';
import type { LegacyGroup } from '../../policy/policy.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';
import { FORMS } from './forms.js';
import { lowerablesOn, problemsOnTargets } from './targets.js';

/** A build that no longer lowers what a target lacks breaks files that the change leaves alone. */
export async function checkBuildTargets(sides: Sides): Promise<void> {
  const { head, base, report } = sides;
  const listed = (await head.files.snapshot.list()).filter((path) => holdsScripts(path) && !head.policy.ignores(path));
  const told = new Set<string>();
  for (const group of head.policy.legacy) {
    const features = lowerablesOn(scriptSupport(group.targets));
    const paths =
      features.length > 0
        ? listed.filter((path) => isCompiled(path, group) && groupsFor(head.policy.legacy, path).includes(group))
        : [];
    const keys = await Promise.all(
      paths.map(async (path) =>
        (await buildsOf(head.files).covering(path)).map(({ place }) => place.path + place.line).join(),
      ),
    );
    for (const entries of groupBy(paths.entries(), ([at]) => keys[at]).values()) {
      const alike = entries.map(([, path]) => path);
      const [sample = ''] = alike;
      const lost: Lowerable[] = [];
      let stage;
      for (const feature of features) {
        const { keptBy } = await fateOf(head.files, group, sample, feature);
        if (!keptBy || !(await fateOf(base.files, group, sample, feature)).loweredBy) continue;
        lost.push(feature);
        stage = keptBy;
      }
      const source = stage && (await head.files.text(stage.place.path));
      if (!stage || !source) continue;
      const use = await firstUse(sides, group, alike, lost);
      const place = `${source.path}:${stage.place.line}`;
      if (told.has(`${place} true`) || told.has(`${place} ${Boolean(use)}`)) continue;
      told.add(`${place} ${Boolean(use)}`);
      const name = use?.name ?? lost[0]?.name ?? '';
      const label = (FORMS[name as keyof typeof FORMS]?.label ?? code(name)).replace(/^./, (first) =>
        first.toLowerCase(),
      );
      const lacks = describeLacks(scriptSupport(group.targets).missing('details', name) ?? []);
      report(source, {
        rule: 'es5/build-target',
        ...source.lineSpan(stage.place.line),
        anchor: 'target',
        impact: use ? 'crash' : 'silent',
        message: `${describeStage(stage)}, so it no longer lowers ${label}, which is missing from ${lacks}. ${use ? `${code(use.place, 200)} has it, so the build's output fails to load there.` : 'No file has it yet.'}`,
      });
    }
  }
}

async function firstUse({ head }: Sides, group: LegacyGroup, paths: readonly string[], features: readonly Lowerable[]) {
  const { serverRuleFor } = await import('../../mitigations/builds.js');
  for (const path of paths) {
    const source = await head.files.textIfReadable(path);
    if (!source || (await isLeftOut(head, { path, source })) || (await serverRuleFor(head.files, path))) continue;
    for (const piece of (await head.attempt('es5', path, () => scriptsIn(path, source.text, group))) ?? []) {
      const found = problemsOnTargets(piece.script, path).find(({ lowerable }) =>
        features.some(({ name }) => name === lowerable?.name),
      );
      const line = found && source.position(piece.fragment?.locate(found.start) ?? found.start).line;
      if (found) return { name: found.lowerable?.name, place: `${path}:${line}` };
    }
  }
  return undefined;
}

const builtFor = (target: string): Record<string, string> => ({
  '.guardrails.yml': 'legacy:\n  - paths: [src]\n    targets: [ios_saf 12]\n    compiled: true\n',
  'src/main.js': 'document.title = window.user?.name;\n',
  'vite.config.js': `export default { build: { target: '${target}' } };\n`,
});

export const BUILD_RULES = defineRules('es5', 'docs/builds.md', {
  'build-target': {
    severity: 'error',
    title: 'The build is set to leave in syntax that a target lacks',
    why: 'Vite, esbuild and tsc lower syntax to their own target, whatever browserslist says.',
    help: 'Set the target back, or first drop those browsers from the policy.',
    bad: { before: builtFor('es2017'), files: builtFor('es2020') },
    good: { before: builtFor('es2015'), files: builtFor('es2017') },
  },
});
