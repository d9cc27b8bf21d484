// `.guardrails-baseline.json`: the findings in built output that a team has accepted.
import { groupBy } from '../core/collections.js';
import { CheckError, UncheckableError } from '../core/errors.js';
import type { Files } from '../core/files.js';
import { RANK } from '../core/rule.js';
import type { Source, Span } from '../core/source.js';
import { code } from '../core/wording.js';
import { type DataNode, entriesOf, type Entry, get, scalarOf } from '../syntax/data.js';
import { parseJson } from '../syntax/json.js';
import { BASELINE_FILE } from './policy.js';

export interface Accepted {
  folder: string;
  /** A package's name, a path that starts with `./`, or what stands for code without a map. */
  owner: string;
  feature: string;
  severity: 'error' | 'warning';
}

export interface Baseline {
  source?: Source;
  entries: (Accepted & Span)[];
}

export const keyOf = ({ folder, owner, feature }: Omit<Accepted, 'severity'>): string =>
  JSON.stringify([folder, owner, feature]);

/** A warning that was accepted does not stand for an error. */
export function acceptanceBy(entries: readonly Accepted[]): (found: Accepted) => boolean {
  const ranks = new Map(entries.map((entry) => [keyOf(entry), RANK[entry.severity]]));
  return (found) => (ranks.get(keyOf(found)) ?? 0) >= RANK[found.severity];
}

/** Throws a CheckError for one that is broken. */
export async function readBaseline(files: Files): Promise<Baseline> {
  try {
    const source = await files.text(BASELINE_FILE);
    return { source, entries: source ? entriesIn(source) : [] };
  } catch (error) {
    throw error instanceof UncheckableError
      ? new CheckError(`${BASELINE_FILE} cannot be read: ${error.message}.`)
      : error;
  }
}

/** A base's. One that is broken accepts nothing, so that a change can repair it. */
export function readEarlierBaseline(files: Files, onFault?: (message: string) => void): Promise<Baseline> {
  return readBaseline(files).catch((error: unknown) => {
    if (!(error instanceof CheckError)) throw error;
    onFault?.(error.message);
    return { entries: [] };
  });
}

function entriesIn(source: Source): Baseline['entries'] {
  const fail = (at: Span | undefined, reason: string): never => {
    const { line, column } = source.position(at?.start ?? 0);
    throw new CheckError(`${source.path}:${line}:${column}: ${reason}.`);
  };
  const { root, fault } = parseJson(source.text);
  if (fault) fail(fault, `This is not valid JSON: ${fault.reason}`);
  if (scalarOf(get(root, 'version')) !== 1)
    fail(get(root, 'version'), '`version` must be 1. A later one needs a newer Guardrails');
  const inside = (node: DataNode | undefined): Entry[] =>
    node?.kind === 'object'
      ? entriesOf(node)
      : fail(node, 'An object is expected: `accepted` holds folders, then packages, then features');
  return inside(get(root, 'accepted')).flatMap(({ key: folder, value: owners }) =>
    inside(owners).flatMap(({ key: owner, value: features }) =>
      inside(features).map(({ key: feature, value, start, end }) => {
        const severity = scalarOf(value);
        if (severity !== 'error' && severity !== 'warning')
          return fail(value, `${code(feature)} must be "error" or "warning"`);
        return { folder, owner, feature, severity, start, end };
      }),
    ),
  );
}

/** Sorted, with one feature a line. Of two for the same key, the worse stays. */
export function baselineText(entries: readonly Accepted[]): string {
  const nested = (some: readonly Accepted[], [field, ...deeper]: (keyof Accepted)[]): unknown =>
    field
      ? Object.fromEntries(
          [...groupBy(some, (entry) => entry[field])]
            .sort(([a], [b]) => (a < b ? -1 : 1))
            .map(([key, same]) => [key, nested(same, deeper)]),
        )
      : some.some(({ severity }) => severity === 'error')
        ? 'error'
        : 'warning';
  return `${JSON.stringify({ version: 1, accepted: nested(entries, ['folder', 'owner', 'feature']) }, null, 2)}\n`;
}
