import { expect, test } from 'vitest';
import { LIMITS } from '../../src/core/limits.js';
import { brief, POLICY, problemsOf } from '../support/memory.js';

const nested = (open, inner, close) => (depth) => open.repeat(depth) + inner + close.repeat(depth);
const within = (before, build, after) => (depth) => before + build(depth) + after;
const arrays = nested('[', '1', ']');
const blocks = nested('a{', 'top:0', '}');

/** Each with the depth that must still be read. */
const DEEP = [
  ['legacy/a.js', within('a = ', arrays, ';'), 300],
  ['legacy/a.ts', within('const a: number[] = ', arrays, ';'), 300],
  ['legacy/types.ts', within('let a: ', nested('A<', 'B', '>'), ';'), 100],
  ['legacy/a.tsx', within('a = ', nested('<a>', 'b', '</a>'), ';'), 300],
  ['legacy/a.vue', within('<script>a = ', arrays, '</script>'), 300],
  ['legacy/markup.vue', within('<template><b :a="', arrays, '"/></template>'), 300],
  ['legacy/a.svelte', within('<p>{', arrays, '}</p>'), 300],
  ['legacy/a.scss', blocks, LIMITS.nestingDepth - 1],
  ['legacy/a.less', blocks, LIMITS.nestingDepth - 1],
  ['legacy/a.cshtml', within('<script>a = @Model.A + ', arrays, ';</script>'), 300],
  ['legacy/a.jsp', within('<script>a = <%= a %> + ', arrays, ';</script>'), 300],
  ['.claude-plugin/plugin.json', within('{"name":"a","metadata":{"a":', arrays, '}}'), LIMITS.nestingDepth - 3],
  ['.claude-plugin/marketplace.json', within('{"name":"a","metadata":{"a":', arrays, '}}'), LIMITS.nestingDepth - 3],
];

const uncheckedIn = async (path, content) =>
  (await problemsOf({ ...POLICY, [path]: content })).filter(({ rule }) => rule === 'file/unchecked').map(brief);

test.each(DEEP)('%s is read to the stated depth', async (path, build, depth) => {
  expect(await uncheckedIn(path, build(depth))).toEqual([]);
});

test.each(DEEP)('%s, far past it, is an error', async (path, build) => {
  expect(await uncheckedIn(path, build(20_000))).toEqual([`error file/unchecked ${path}:1`]);
});

test.each(DEEP)('%s, past the size limit, is an error', async (path) => {
  expect(await uncheckedIn(path, Buffer.alloc(LIMITS.fileBytes + 1, ' '))).toEqual([`error file/unchecked ${path}:1`]);
});
