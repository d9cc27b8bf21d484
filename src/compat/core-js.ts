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

/** The numbers of an entry's modules. One that the data does not know may have any. */
const modulesOf = memoize((entry: string): number[] => {
  const name = RENAMED.reduce((current, [old, next]) => current.replace(old, next), entry);
  if (name.startsWith('modules/')) return [modules().findIndex(([module]) => `modules/${module}` === name)];
  return (own<string>(data.entries, name) ?? data.entries.stable).split(',').flatMap((run) => {
    const [first = 0, last = first] = run.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  });
});

/** The APIs that an entry such as `stable` or `es/promise` installs, in a version such as `3.6` or else in the newest. */
export function keysOfCoreJs(entry: string, version?: string): string[] {
  // Version 2 is taken for 3.0.
  const minor = version === undefined ? Infinity : Number(/^\D*3\.(\d+)/.exec(version)?.[1] ?? 0);
  return modulesOf(entry).flatMap((at) => ((data.since[at] ?? 0) <= minor ? (modules()[at]?.slice(1) ?? []) : []));
}

/** What a compiler adds where the source needs it. It takes a proposal's module too, once the feature is stable. */
export function keysOfUsage(version?: string): string[] {
  const stable = new Set(keysOfCoreJs('stable'));
  return keysOfCoreJs('full', version).filter((key) => stable.has(key));
}
