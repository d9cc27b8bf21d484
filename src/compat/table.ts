import { memoize, own } from '../core/collections.js';
import { listOf } from '../core/wording.js';
import { type Target, versionNumber } from './browsers.js';

/**
 * Written by scripts/compat/. A row holds one cell a browser, and a cell the version ranges with
 * support (`3-8;10`). A group holds `name:row:twin…` entries. Both stay text until asked for.
 */
export interface TableData {
  rows: string[];
  groups: Record<string, string>;
}

/** A target that lacks a feature, and the first later version that has it. */
export interface Lack {
  target: Target;
  since?: string;
}

export interface Feature {
  /** Empty when every target has it. */
  lacks: readonly Lack[];
  /** Prefixed and older spellings, each a feature of the same group. */
  twins: readonly string[];
}

/** A table, read for one list of targets. */
export class Support {
  constructor(
    private readonly data: TableData,
    readonly targets: readonly Target[],
  ) {}

  /** Nothing for a name that the data does not know, which proves nothing. */
  feature(group: string, name: string): Feature | undefined {
    const entry = this.#entries(group).get(name);
    return entry === undefined ? undefined : this.#feature(entry);
  }

  /** The targets that lack a feature, or nothing when all have it or it is unknown. */
  missing(group: string, name: string): readonly Lack[] | undefined {
    const lacks = this.feature(group, name)?.lacks;
    return lacks?.length ? lacks : undefined;
  }

  groups(): string[] {
    return Object.keys(this.data.groups);
  }

  /** Whether one target lacks a feature. Nothing for a name that the data does not know. */
  lacksOn(target: Target, group: string, name: string): boolean | undefined {
    return this.feature(group, name)?.lacks.some((lack) => lack.target === target);
  }

  names(group: string): string[] {
    return [...this.#entries(group).keys()];
  }

  readonly #entries = memoize((group: string): Map<string, string> => {
    const entries = new Map<string, string>();
    for (const entry of own(this.data.groups, group)?.split(' ') ?? []) {
      const colon = entry.indexOf(':');
      entries.set(entry.slice(0, colon), entry.slice(colon + 1));
    }
    return entries;
  });

  readonly #feature = memoize((entry: string): Feature => {
    const [row, ...twins] = entry.split(':');
    const cells = this.data.rows[Number(row)]?.split(',') ?? [];
    return { twins, lacks: this.targets.flatMap((target) => lackOf(target, cells[target.column] ?? '')) };
  });
}

function lackOf(target: Target, cell: string): Lack[] {
  let since: string | undefined;
  for (const range of cell.split(';').filter(Boolean)) {
    const [from = '', until] = range.split('-');
    if (versionNumber(from) > target.version) {
      if (!since || versionNumber(from) < versionNumber(since)) since = from;
    } else if (!until || target.version < versionNumber(until)) return [];
  }
  return [{ target, since }];
}

/** Such as "iOS 9.3 (supported from 10.3)". */
export function describeLacks(lacks: readonly Lack[]): string {
  return listOf(
    lacks.map(
      ({ target, since }) => `${target.label} (${since ? `supported from ${since}` : 'no later version has it'})`,
    ),
  );
}

export function describeTargets(targets: readonly Target[]): string {
  return listOf(targets.map(({ label }) => label));
}
