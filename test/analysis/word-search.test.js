import { expect, test } from 'vitest';
import { projectSearch } from '../../src/analysis/project/word-search.js';
import { Files } from '../../src/core/files.js';
import { patched } from '../../src/snapshots/patched.js';
import { snapshotOf } from '../support/memory.js';

const PAGES = {
  ...Object.fromEntries(Array.from({ length: 150 }, (_, at) => [`app/views/${at}.html`, 'shim'])),
  'index.html': 'shim',
};

test.each([
  [false, 151],
  [true, 100],
])('a search of the project, where reads are metered: %s', async (isMetered, count) => {
  const files = new Files(patched({ ...snapshotOf(PAGES), isMetered }, new Map()));
  const found = (await projectSearch(() => true)(files).holding('shim')).map(({ path }) => path);
  expect(found).toHaveLength(count);
  expect(found).toContain('index.html');
});
