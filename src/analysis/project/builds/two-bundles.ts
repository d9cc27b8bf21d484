// A build may serve old and new browsers apart. This says who gets which.
import { parseTarget, type Target } from '../../../compat/browsers.js';
import { scriptSupport } from '../../../compat/scripts.js';
import type { AddedPolyfills } from './build.js';

/** The browsers that plugin-legacy gives the modern bundle, from each major version on. */
const MODERN: [number, string][] = [
  [8, 'chrome 105,and_chr 105,edge 105,firefox 106,safari 16.4,ios 16.4'],
  [0, 'chrome 64,and_chr 64,edge 79,firefox 67,safari 12,ios 12'],
];

/** The row of a table that holds for a major version. */
export const since = (table: [number, string][], major: number): string[] =>
  table.find(([first]) => major >= first)?.[1].split(',') ?? [];

/** For one major version of plugin-legacy. Nothing for a browser that its list does not name. */
export function getsModernBundle({ column, version }: Target, major: number): boolean | undefined {
  const first = since(MODERN, major)
    .map(parseTarget)
    .find((one) => one?.column === column);
  return first && version >= first.version;
}

export function reaches({ onlyIn }: Pick<AddedPolyfills, 'onlyIn'>, target: Target): boolean {
  if (!onlyIn) return true;
  if (onlyIn.bundle === 'nomodule') return scriptSupport([target]).missing('details', 'module-script') !== undefined;
  return getsModernBundle(target, onlyIn.major) !== (onlyIn.bundle === 'legacy');
}
