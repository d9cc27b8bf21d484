import { expect, test } from 'vitest';
import { Signatures } from '../../src/analysis/js/guards/signatures.js';

const evidence = (kind, at) => ({ is: 'evidence', kind, at });
const circle = (leaf, is = 'all') => [{ is: 'any', of: [1, 2] }, { is, of: [0, 2] }, leaf];

test('guards that differ only in place or order of making are the same', () => {
  const signatures = new Signatures();
  const moved = [evidence('try', 9), { is: 'all', of: [2, 0] }, { is: 'any', of: [1, 0] }];
  expect(signatures.of(moved, 2)).toBe(signatures.of(circle(evidence('try', 1)), 0));
});

test('a change anywhere in a circle, or below it, changes each member', () => {
  const signatures = new Signatures();
  const graphs = [circle(evidence('try', 1)), circle(evidence('fallback', 1)), circle(evidence('try', 1), 'any')];
  expect(new Set(graphs.flatMap((nodes) => [0, 1].map((guard) => signatures.of(nodes, guard)))).size).toBe(6);
});

test('a chain may be longer than the stack', () => {
  const chain = (leaf) => [leaf, ...Array.from({ length: 50_000 }, (_, at) => ({ is: 'reached', of: at }))];
  const signatures = new Signatures();
  expect(signatures.of(chain({ is: 'loaded' }), 50_000)).not.toBe(signatures.of(chain(evidence('try', 0)), 50_000));
});
