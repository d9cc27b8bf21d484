// Turns what the scan of a folder has traced into errors and warnings, each under its key in the baseline.
import type { Dependencies } from '../../analysis/output/dependencies.js';
import { DIRECTIVE } from '../../core/suppressions.js';
import { RANK } from '../../core/rule.js';
import { namesakeFor } from '../../mitigations/namesakes.js';
import { asPolyfillsOwn } from '../../mitigations/polyfill-code.js';
import { isCleared, verdictOn } from '../../mitigations/table.js';
import type { Accepted } from '../../policy/baseline.js';
import type { Policy } from '../../policy/policy.js';
import { CATALOG, FAMILIES, loadRules, ruleOf } from '../../rules/catalog.js';
import { asShipped } from '../../rules/output/check.js';
import { type Blamed, featureOf, onOwnLine } from './blame.js';
import type { Scan, Traced } from './scan.js';

export type ShippedUse = Traced & { entry: Accepted };

const ownerOf = ({ origin, problem }: Traced): string =>
  origin.is === 'package'
    ? origin.name
    : origin.is === 'project'
      ? `./${origin.source.path}`
      : /^css|styles$/.test(problem.rule)
        ? '(styles without a source)'
        : '(scripts without a source)';

/** With the evidence that only its origin can give. */
async function weighed(one: Traced, { methods }: Scan, dependencies: Dependencies, policy: Policy): Promise<Traced> {
  const { problem, origin } = one;
  const own = asPolyfillsOwn(problem, origin);
  const found = own ?? (problem.method ? await namesakeFor(problem.method, one, methods, dependencies) : undefined);
  const evidence = [...(problem.evidence ?? []), ...(found ? [found] : [])];
  return { ...one, problem: asShipped({ ...problem, evidence }, policy) };
}

async function isSuppressed({ source, problem }: Blamed): Promise<boolean> {
  for (const { review } of source.text.includes(DIRECTIVE) ? FAMILIES : [])
    if ((await review?.(source, [problem], CATALOG))?.suppressed) return true;
  return false;
}

/** The errors first. */
export async function usesIn(
  folder: string,
  scan: Scan,
  dependencies: Dependencies,
  policy: Policy,
): Promise<ShippedUse[]> {
  const shipped: Traced[] = [];
  for (const one of scan.traced) shipped.push(await weighed(one, scan, dependencies, policy));
  await loadRules(new Set(shipped.map(({ problem }) => problem.rule)));
  const uses: ShippedUse[] = [];
  for (const one of shipped.filter(({ problem }) => !isCleared(problem))) {
    const { problem, built, origin } = one;
    const { severity } = verdictOn(problem, ruleOf(problem.rule), policy, { path: built.path, line: 1 });
    const isHidden =
      origin.is === 'project' && (policy.ignores(origin.source.path) || (await isSuppressed(onOwnLine(one, origin))));
    if (!isHidden && (severity === 'error' || severity === 'warning'))
      uses.push({ ...one, entry: { folder, owner: ownerOf(one), feature: featureOf(problem), severity } });
  }
  return uses.sort((a, b) => RANK[b.entry.severity] - RANK[a.entry.severity]);
}
