import { OPEN } from '../analysis/js/guards/graph.js';
import { packagesProviding } from '../analysis/js/polyfills/packages.js';
import { loadingOf } from '../analysis/project/loading.js';
import { scriptsOf } from '../analysis/project/scripts.js';
import type { FileProblems, Use, UseProblem } from '../analysis/use.js';
import { type Lack } from '../compat/table.js';
import type { Evidence } from '../core/evidence.js';
import { code } from '../core/wording.js';
import { parentOf } from '../policy/packages.js';
import { buildProvider, type Place } from './builds.js';
import { isCleared } from './table.js';
import { type Elsewhere, evidenceByTarget, UNGUARDED } from './guards.js';
import { type Polyfills, polyfillsOf } from './polyfills.js';
import { isProven, questionOf, withFindings } from './targets.js';

/** Attaches to each problem of a file what the providers find for it. */
export async function withEvidence({ problems, guards }: FileProblems, place: Place): Promise<UseProblem[]> {
  const { files, before, group, path } = place;
  const scripts = scriptsOf(files, group);
  const polyfills = polyfillsOf(scripts);
  if (place.beside) polyfills.loading.foresee(place.beside);
  const weighed: UseProblem[] = [];
  let isExpected = false;
  const withBuild = buildProvider(place);
  for (const reported of problems) {
    const problem = reported.lowerable ? await withBuild(reported, reported.lowerable) : reported;
    const { use } = problem;
    if (!use || isCleared(problem)) {
      weighed.push(problem);
      continue;
    }
    const reads = new Set(problem.reads);
    const elsewhere = polyfills.elsewhere(reads, path);
    let { remark } = problem;

    const inGuards = (where: Elsewhere): ((lack: Lack) => Promise<Evidence[]>) => {
      const evidenceFor = evidenceByTarget({ path, guards, guard: use.guard }, where);
      return async (lack) =>
        Promise.all(
          (use.guard === OPEN ? [] : await evidenceFor(questionOf(use, lack))).map(async (one) => ({
            kind: one.kind,
            path: one.path,
            line: await scripts.lineAt(one.path, one.at),
          })),
        );
    };
    const inPolyfills = async ({ target }: Lack): Promise<Evidence[]> => {
      if (!use.provision) return [];
      if (!isExpected) polyfills.expect(problems.flatMap((one) => one.use?.provision ?? []));
      isExpected = true;
      const earlier = before && loadingOf(scriptsOf(before, group));
      const answer = await polyfills.answer({
        ...use,
        provision: use.provision,
        path,
        target: target.label,
        reads,
        before: earlier,
      });
      remark ??= answer.remark;
      return answer.evidence ? [answer.evidence] : [];
    };
    // The cheapest first: the script's own tests, the polyfills, and then the tests in other files.
    const providers = [
      inGuards({ ...elsewhere, sitesOf: () => [UNGUARDED].values() }),
      inPolyfills,
      inGuards(elsewhere),
    ];
    const byTarget = new Map<Lack, Evidence[]>();
    for (const lack of use.lacks) {
      let best: Evidence[] = [];
      for (const provider of providers) {
        if (isProven(best)) break;
        const found = await provider(lack);
        if (best.length === 0 || isProven(found)) best = found;
      }
      byTarget.set(lack, best);
    }

    const found = withFindings(problem, byTarget);
    const isOpen = [...byTarget.values()].some((evidence) => !isProven(evidence));
    const remarks = isOpen ? (remark ?? (await dependencyRemark(use, polyfills, path))) : undefined;
    weighed.push({ ...found, guards, remark: remarks, reads: [...reads] });
  }
  return weighed;
}

/** A dependency is no evidence, since nothing is seen to load it. A newcomer is helped by hearing of it. */
async function dependencyRemark({ provision }: Use, { loading }: Polyfills, path: string): Promise<string | undefined> {
  const packages = provision ? packagesProviding(provision.keys) : [];
  if (packages.length === 0) return undefined;
  const { dependenciesAbove } = await import('../analysis/project/manifests.js');
  const name = (await dependenciesAbove(loading.scripts.files, parentOf(path))).find((one) => packages.includes(one));
  return name && `If your pages load ${code(name)}, name it under \`polyfills\`.`;
}
