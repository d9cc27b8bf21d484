import { OPEN } from '../analysis/js/guards/graph.js';
import { packagesProviding } from '../analysis/js/polyfills/packages.js';
import { loadingOf } from '../analysis/project/loading.js';
import { scriptsOf } from '../analysis/project/scripts.js';
import type { FileProblems, Use, UseProblem } from '../analysis/use.js';
import { type Lack } from '../compat/table.js';
import type { Evidence } from '../core/evidence.js';
import type { Files } from '../core/files.js';
import { code } from '../core/wording.js';
import type { LegacyGroup } from '../policy/policy.js';
import { type Elsewhere, evidenceAt, UNGUARDED } from './guards.js';
import { type Polyfills, polyfillsOf } from './polyfills.js';
import { isProven, questionOf, withFindings } from './targets.js';

export interface Place {
  files: Files;
  /** The base's files, where this is the head of a change. */
  before?: Files;
  group: LegacyGroup;
  path: string;
}

/** Attaches to each problem of a file what the providers find for it. */
export async function withEvidence({ problems, guards }: FileProblems, place: Place): Promise<UseProblem[]> {
  const { files, before, group, path } = place;
  const scripts = scriptsOf(files, group);
  const polyfills = polyfillsOf(scripts);
  const weighed: UseProblem[] = [];
  let isExpected = false;
  for (const problem of problems) {
    const { use } = problem;
    const reads = new Set<string>();
    const elsewhere = polyfills.elsewhere(reads);
    let remark: string | undefined;

    const inGuards = async (lack: Lack, where: Elsewhere): Promise<Evidence[]> => {
      const found =
        use && use.guard !== OPEN
          ? await evidenceAt({ path, guards, guard: use.guard }, questionOf(use, lack), where)
          : [];
      return Promise.all(
        found.map(async (one) => ({ kind: one.kind, path: one.path, line: await scripts.lineAt(one.path, one.at) })),
      );
    };
    const inPolyfills = async ({ target }: Lack): Promise<Evidence[]> => {
      if (!use?.provision) return [];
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
      (lack: Lack) => inGuards(lack, { ...elsewhere, sitesOf: () => [UNGUARDED].values() }),
      inPolyfills,
      (lack: Lack) => inGuards(lack, elsewhere),
    ];
    const byTarget = new Map<Lack, Evidence[]>();
    for (const lack of use?.lacks ?? []) {
      let best: Evidence[] = [];
      for (const provider of providers) {
        if (isProven(best)) break;
        const found = await provider(lack);
        if (best.length === 0 || isProven(found)) best = found;
      }
      byTarget.set(lack, best);
    }
    if (!use) weighed.push(await withPreprocessor(problem, place));
    else {
      const found = withFindings(problem, byTarget);
      const isOpen = [...byTarget.values()].some((evidence) => !isProven(evidence));
      const remarks = isOpen ? (remark ?? (await dependencyRemark(use, polyfills, path))) : undefined;
      weighed.push({ ...found, remark: remarks, reads: [...reads] });
    }
  }
  return weighed;
}

/** A dependency is no evidence, since nothing is seen to load it. A newcomer is helped by hearing of it. */
async function dependencyRemark({ provision }: Use, { loading }: Polyfills, path: string): Promise<string | undefined> {
  const packages = provision ? packagesProviding(provision.keys) : [];
  if (packages.length === 0) return undefined;
  const { dependenciesAbove, parentOf } = await import('../analysis/project/manifests.js');
  const name = (await dependenciesAbove(loading.scripts.files, parentOf(path))).find((one) => packages.includes(one));
  return name && `If your pages load ${code(name)}, name it under \`polyfills\`.`;
}

/** Sass and Less flatten the nested rules of a `.css` file that they take in. */
async function withPreprocessor(problem: UseProblem, { files, path }: Place): Promise<UseProblem> {
  const importer =
    problem.rule === 'css/nesting' && (await (await import('../analysis/css/importers.js')).importerOf(files, path));
  return importer ? { ...problem, evidence: [{ kind: 'build', ...importer }], reads: [importer.path] } : problem;
}
