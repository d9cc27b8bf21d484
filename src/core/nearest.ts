import { distance } from 'fastest-levenshtein';
import { code } from './wording.js';

const fold = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');

/** The known name that `name` is evidently a slip for: another case or separator, or a letter or two. */
export function nearMiss(name: string, known: Iterable<string>): string | undefined {
  const length = fold(name).length;
  return closestWithin(name, known, length < 4 ? 0 : length < 9 ? 1 : 2);
}

/** A sentence that offers the closest valid name, or nothing where none is close. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const closest = closestWithin(name, known, Math.max(2, Math.floor(name.length / 2)));
  return closest ? ` Did you mean ${code(closest)}?` : '';
}

function closestWithin(name: string, known: Iterable<string>, limit: number): string | undefined {
  const folded = fold(name);
  let best: string | undefined;
  let bestDistance = limit + 1;
  for (const candidate of known) {
    const other = fold(candidate);
    const apart = isSwap(folded, other) ? 1 : distance(folded, other);
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best;
}

/** Two neighbouring letters exchanged: one slip, though Levenshtein counts two. */
function isSwap(a: string, b: string): boolean {
  if (a.length !== b.length || a === b) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}
