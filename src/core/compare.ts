import { groupBy } from './collections.js';

export interface Comparable {
  /** The rule, the path after renames, and the anchor. Never a line number. */
  identity: string;
  /** Surroundings, from the widest to the narrowest. Twins must share one. An item that lacks one sits that round out. */
  contexts(): (string | undefined)[];
}

/**
 * Pairs each head item with a base item of the same identity. Where a change adds a twin of an old
 * finding, the one whose surroundings stayed is the old one, so the report points at the added twin.
 */
export function pairUp<Base extends Comparable, Head extends Comparable>(
  base: readonly Base[],
  head: readonly Head[],
): Map<Head, Base> {
  const pairs = new Map<Head, Base>();
  const baseGroups = groupBy(base, (item) => item.identity);
  for (const [identity, group] of groupBy(head, (item) => item.identity)) {
    const twins = baseGroups.get(identity);
    if (!twins) continue;
    let olds = twins.map((item) => ({ item, contexts: item.contexts() }));
    let news = group.map((item) => ({ item, contexts: item.contexts() }));
    const depth = news.reduce((most, { contexts }) => Math.max(most, contexts.length), 0);
    for (let round = 0; round < depth; round++) {
      const waiting = groupBy(olds.toReversed(), ({ contexts }) => contexts[round]);
      const paired = new Set<Base>();
      news = news.filter(({ item, contexts }) => {
        const twin = contexts[round] === undefined ? undefined : waiting.get(contexts[round])?.pop()?.item;
        if (!twin) return true;
        pairs.set(item, twin);
        paired.add(twin);
        return false;
      });
      olds = olds.filter(({ item }) => !paired.has(item));
    }
  }
  return pairs;
}
