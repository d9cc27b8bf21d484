import { parse } from 'acorn';
import { KEYS } from 'eslint-visitor-keys';
import { expect, test } from 'vitest';
import { parseCompiled } from '../../src/syntax/compiled-script.js';

const FIELDS =
  'type start end name kind computed static shorthand method async generator optional raw directive bigint regex';

function shapeOf(node) {
  if (!node || Array.isArray(node)) return node ? node.map(shapeOf) : undefined;
  return {
    ...Object.fromEntries(FIELDS.split(' ').map((key) => [key, node[key] || undefined])),
    value: node.type === 'Literal' ? node.value : undefined,
    ...Object.fromEntries(KEYS[node.type].map((key) => [key, shapeOf(node[key])])),
  };
}

test.each([
  '"use strict"; function f() { "use asm"; \'two\'; return [1, "a", null, true, 2n, /a/gu]; }',
  'a?.b.c(d)?.[e]; (a?.b).c; (a?.b)?.c; a?.(b?.c); a.b?.c;',
  '({ a, b: 1, [c]: 2, d() {}, async *[e](f) {}, get g() {}, set g(h) {}, ...i });',
  'class A extends B { a = 1; static #b; #c() {} static async d() {} get [e]() {} constructor() { #b in this; } static {} }',
  'const { a = 1, b: [c], ...d } = e, f = () => 1, g = async () => {}; import("a");',
  'export * as a from "a"; export * from "b"; export { c as d } from "c"; export default class {}',
])("compiled source gets acorn's tree: %s", (text) => {
  const expected = parse(text, { ecmaVersion: 'latest', sourceType: 'module' });
  expect(shapeOf(parseCompiled(text, 'ts').program)).toEqual(shapeOf(expected));
});
