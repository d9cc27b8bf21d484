import { expect, test, vi } from 'vitest';
import { configurationOf } from '../../src/analysis/claude/configuration.js';
import { filesOf } from '../../src/core/files.js';
import { ContentMemory } from '../../src/core/remember.js';
import { policyOf } from '../../src/engine/policies.js';
import { hook } from '../../src/rules/claude/examples.js';
import { snapshotOf } from '../support/memory.js';

test('a fact is kept by its text and settings, until newer texts need the room', () => {
  const [memory, compute] = [new ContentMemory(5000), vi.fn()];
  const ask = (letter, settings = '') => memory.get(letter.repeat(1500), settings, compute);
  for (const letter of 'abab') ask(letter);
  expect(compute).toHaveBeenCalledTimes(2);
  ask('b', 'other');
  ask('c');
  ask('b');
  expect(compute).toHaveBeenCalledTimes(4);
  ask('a');
  expect(compute).toHaveBeenCalledTimes(5);
});

test('two snapshots share the trace of a script that both hold', async () => {
  const traceIn = async (more) => {
    const files = filesOf(snapshotOf({ ...hook().files, ...more }));
    const { hooks } = await configurationOf({ files, policy: await policyOf(files) });
    return hooks[0].programs.find(({ script }) => script).trace;
  };
  expect(await traceIn({ 'a.txt': '' })).toBe(await traceIn({}));
});
