import { memoize, once, own } from '../core/collections.js';
import data from './core-js.json' with { type: 'json' };

const modules = once(() => data.modules.map((line) => line.split(' ')));

/** The folders of core-js 2, and the name that version 3 gave up. */
const RENAMED: [RegExp, string][] = [
  [/\.js$|\/index(\.js)?$|\/$/, ''],
  [/^(features|fn)(?=\/|$)/, 'full'],
  [/^es[567](?=\/|$)/, 'es'],
  [/^(shim|client\/(core|shim)(\.min)?)$/, 'stable'],
  [/^modules\/es[67]\./, 'modules/es.'],
  [/^modules\/web\.dom\.iterable$/, 'web/dom-collections'],
];

/** The APIs that an entry such as `stable` or `es/promise` installs. One that the data does not know may be any. */
export const keysOfCoreJs = memoize((entry: string): string[] => {
  const name = RENAMED.reduce((current, [old, next]) => current.replace(old, next), entry);
  if (name.startsWith('modules/'))
    return (
      modules()
        .find(([module]) => `modules/${module}` === name)
        ?.slice(1) ?? []
    );
  const runs = own<string>(data.entries, name) ?? data.entries.stable;
  return runs.split(',').flatMap((run) => {
    const [first = 0, last = first] = run.split('-').map(Number);
    return modules()
      .slice(first, last + 1)
      .flatMap((names) => names.slice(1));
  });
});
