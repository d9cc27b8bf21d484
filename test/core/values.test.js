import { expect, test, vi } from 'vitest';
import { CacheEntry } from '../../src/core/cache-entry.js';
import { chunks, memoize, once, own, rememberLast, uniqueBy, words } from '../../src/core/collections.js';
import { pairUp } from '../../src/core/compare.js';
import { byContent, summaries } from '../../src/core/remember.js';
import { withinTime } from '../../src/core/time-limit.js';
import { byPosition, failsGate, standsInHead, worstFirst } from '../../src/core/verdict.js';

test.each([
  [memoize, 2],
  [byContent, 2],
  [rememberLast, 3],
  [once, 1],
])('%o remembers, even that there is nothing', (remember, times) => {
  const compute = vi.fn();
  [...'aaba'].forEach(remember(compute));
  expect(compute).toHaveBeenCalledTimes(times);
});

test('summaries can be taken out and put back', async () => {
  const compute = vi.fn(async () => 1);
  summaries.store = { load: () => ({ known: 2 }) };
  for (const settings of ['known', 'new', 'new'])
    await summaries.recall('a.js', 'A text of this test', settings, compute);
  summaries.store = undefined;
  expect(summaries.of('A text of this test')).toEqual({ known: 2, new: 1 });
  expect(compute).toHaveBeenCalledTimes(1);
});

test('the cache has a fixed size, and never answers for another key', () => {
  const store = new Map();
  const entryOf = (key) => new CacheEntry({ read: (name) => store.get(name), write: store.set.bind(store) }, 'a', key);
  expect(entryOf('0').read()).toBeUndefined();
  const keys = Array.from({ length: 50_000 }, (_, at) => `key ${at}`);
  for (const key of keys) entryOf(key).write(key);
  expect(store.size).toBeLessThanOrEqual(2048);
  expect(store.size).toBeGreaterThan(2000);
  expect(keys.filter((key) => entryOf(key).read() === key)).toHaveLength(store.size);
  expect(keys.filter((key) => entryOf(key).read() === undefined)).toHaveLength(50_000 - store.size);
});

test('lists are cut and thinned, and a table has no inherited keys', () => {
  expect(chunks([1, 2, 3], 2)).toEqual([[1, 2], [3]]);
  expect(uniqueBy([1, 2, 3], (one) => one % 2)).toEqual([1, 2]);
  expect(words(' a\n  b ')).toEqual(['a', 'b']);
  expect([own({ a: 1 }, 'a'), own({}, 'constructor')]).toEqual([1, undefined]);
});

test('work is cut off when it takes too long, and its own error passes through', () => {
  expect(withinTime(50_000, () => 1)).toEqual({ result: 1 });
  expect(withinTime(1, () => /(a+)+b/.test('a'.repeat(99)))).toBeUndefined();
  expect(() => withinTime(50_000, () => JSON.parse('{'))).toThrow(SyntaxError);
});

test('twins pair by their widest shared surroundings, each once and in order', () => {
  const item = (name, ...contexts) => ({ name, identity: name[0], contexts: () => contexts });
  const base = [item('a1', 'x', 'z'), item('a2', 'y', 'z'), item('a3', undefined, 'z'), item('b1', undefined)];
  const head = [
    item('a4', 'w', 'z'),
    item('a5', 'x', 'z'),
    item('a6', 'w', 'z'),
    item('a7', 'w', 'z'),
    item('b2', undefined),
  ];
  expect([...pairUp(base, head)].map(([now, before]) => now.name + before.name)).toEqual(['a5a1', 'a4a2', 'a6a3']);
});

test('only a finding that counts fails the gate, from the chosen level up', () => {
  const failing = (failOn, counted = true) =>
    ['error', 'warning', 'notice'].filter((severity) => failsGate({ severity, counted }, failOn));
  expect([failing('error'), failing('warning'), failing('never'), failing('warning', false)]).toEqual([
    ['error'],
    ['error', 'warning'],
    [],
    [],
  ]);
  expect([{}, { deleted: true }, { onlyInMerge: true }].map(standsInHead)).toEqual([true, false, false]);
});

test('findings sort by place, or by how bad and how new they are', () => {
  const placed = [
    ['a', 1, 2, 'b'],
    ['a', 1, 2, 'c'],
    ['a', 1, 3, 'a'],
    ['a', 2, 1, 'a'],
    ['b', 1, 1, 'a'],
  ].map(([path, line, column, rule]) => ({ path, line, column, rule }));
  const ranked = [
    { ...placed[3], severity: 'error', status: 'new' },
    { ...placed[4], severity: 'error', status: 'new' },
    { ...placed[1], severity: 'error', status: 'existing' },
    { ...placed[0], severity: 'warning', status: 'new' },
  ];
  for (const [list, order] of [
    [placed, byPosition],
    [ranked, worstFirst],
  ])
    for (const [at, a] of list.entries())
      for (const [to, b] of list.entries()) expect(Math.sign(order(a, b))).toBe(Math.sign(at - to));
});
