// Runs the rules on a folder of built files, and traces each problem to the code that it came from.
import { posix } from 'node:path';
import { scriptsIn } from '../../analysis/js/script.js';
import { ONLY_BUILT_IN } from '../../analysis/js/types/telling.js';
import { type Bundle, bundlesAmong, classicAmong, isInProbe } from '../../analysis/output/bundles.js';
import { definitionsOfMethod } from '../../analysis/output/methods.js';
import { type Origin, Origins } from '../../analysis/output/origins.js';
import { shippedIn } from '../../analysis/output/shipped.js';
import type { UseProblem } from '../../analysis/use.js';
import { groupBy, memoize, once } from '../../core/collections.js';
import { CheckError } from '../../core/errors.js';
import { type Files, filesOf } from '../../core/files.js';
import type { Source } from '../../core/source.js';
import { code, listOf } from '../../core/wording.js';
import { parentOf } from '../../policy/packages.js';
import type { Method } from '../../mitigations/namesakes.js';
import type { LegacyGroup, Policy } from '../../policy/policy.js';
import { FAMILIES } from '../../rules/catalog.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import { CheckedSide } from '../side.js';
import type { Audience } from './audience.js';

export interface Traced {
  problem: UseProblem;
  built: Source;
  origin: Origin;
}

export interface Scan {
  /** How many were checked. */
  files: number;
  /** What was not checked, and why. */
  notes: string[];
  unchecked: Omit<Traced, 'origin'>[];
  traced: Traced[];
  /** Where a method is defined that has the name of a built-in. */
  methods: Method[];
}

/** As written, for the bundle's own browsers. A ban of syntax holds if each group has it. */
function groupOf({ groups }: Audience, { seen, targets }: Bundle, classicScripts: ReadonlySet<string>): LegacyGroup {
  const paths = new Set(seen);
  return {
    ...(groups[0] as LegacyGroup),
    paths: ['**'],
    targets,
    ecmaVersion: Math.max(...groups.map(({ ecmaVersion }) => ecmaVersion)),
    compiled: false,
    mayBeBuilt: false,
    isOutput: true,
    classicScripts,
    polyfills: groups.flatMap(({ polyfills }) => polyfills),
    contains: (path) => paths.has(path),
    ignores: () => false,
  };
}

/** The providers see what ships and nothing of the project, whose builds have had their say. */
function viewOf({ snapshot }: Files, paths: readonly string[]): Files {
  const inFolders = groupBy(paths, parentOf);
  const children = async (folder: string): Promise<string[]> =>
    inFolders.get(folder)?.map((path) => posix.basename(path)) ?? [];
  return filesOf({ ...snapshot, list: async () => paths, children, links: undefined, search: undefined });
}

export async function scanOutput(disk: Files, folder: string, audience: Audience, policy: Policy): Promise<Scan> {
  const { paths: shipped, forServer } = await shippedIn(disk, folder);
  if (shipped.length === 0)
    throw new CheckError(
      `The build output ${code(folder, 400)} holds no script, style sheet or page. Did the build run?`,
    );
  const origins = new Origins(disk, audience.home);
  const bundles = await bundlesAmong(disk, shipped, audience.targets);
  const checked = new Set(bundles.flatMap((bundle) => bundle.checked));
  const scan: Scan = { files: checked.size, notes: [], unchecked: [], traced: [], methods: [] };
  const note = (what: readonly string[], why: string): void => {
    const named = [
      ...what.slice(0, 5).map((one) => code(one, 200)),
      ...(what.length > 5 ? [`${what.length - 5} more`] : []),
    ];
    if (what.length > 0) scan.notes.push(`Not checked in ${code(folder, 200)}, ${why}: ${listOf(named)}.`);
  };
  note(forServer, "as a server's");
  note(
    shipped.filter((path) => !checked.has(path)).map((path) => posix.relative(folder, path)),
    "as a framework's fallback, or a bundle that no target gets",
  );
  const laterReader = memoize((built: Source) => origins.readerOf(built));
  for (const bundle of bundles) {
    const group = groupOf(audience, bundle, await classicAmong(disk, bundle.seen));
    const own = { ...policy, legacy: [group], ignores: () => false };
    const side = new CheckedSide(viewOf(disk, bundle.seen), own);
    for (const path of bundle.checked) {
      const source = await side.attempt('output', path, () => side.files.text(path));
      for (const { name, isAboutCode, reads, checkFile } of source ? FAMILIES : [])
        if (isAboutCode && reads?.(path, own))
          await side.attempt(name, path, () => checkFile?.(side, { path, source: source as Source }));
      await side.releaseFixes(path, undefined);
      for (const [built, problems] of side.problems) {
        const originAt = once(() => origins.readerOf(built));
        for (const problem of problems.filter((one) => !isInProbe(built, one)).sort((a, b) => a.start - b.start)) {
          if (problem.rule === 'file/unchecked') scan.unchecked.push({ problem, built });
          else scan.traced.push({ problem, built, origin: await (await originAt())(problem.start) });
        }
      }
      side.problems.clear();
      side.cleared.clear();
      const pieces = source && holdsScripts(path) ? await scriptsIn(path, source.text, group).catch(() => []) : [];
      for (const { script, fragment } of pieces)
        for (const name of ONLY_BUILT_IN)
          for (const offset of definitionsOfMethod(name, script.facts)) {
            const [built, at] = [source as Source, fragment?.locate(offset) ?? offset];
            scan.methods.push({ name, built, at, origin: async () => (await laterReader(built))(at) });
          }
    }
  }
  return scan;
}
