import { expect, test } from 'vitest';
import { inLegacy, reportOf } from '../support/memory.js';

const found = async (name, text, group = 'compiled: true') =>
  (await inLegacy(name, text, group)).map(({ severity, rule, line }) => `${severity} ${rule}:${line}`);

test.each([
  ['a.ts', 'export function f(box: HTMLElement) {\n  box.append(1);\n}', ['error api/member:2']],
  ['a.ts', 'export function f(box: JQuery) {\n  box.append(1);\n}', []],
  ['a.ts', "import type { Element } from './tree';\nexport const f = (box: Element) => box.append(1);", []],
  ['a.ts', 'class A {\n  private rows: NodeList;\n  go() { this.rows.forEach(f); }\n}', ['error api/member:3']],
  [
    'a.ts',
    'enum E { A }\nnamespace N { export const a = <any>fetch(b); }\nabstract class B { abstract c(): void }',
    ['error api/global:2'],
  ],
  ['a.js', 'export const A = () => <p onClick={() => fetch(a)}>{b}</p>;', ['error api/global:1']],
  ['a.jsx', 'export const A = () => <Request.Form a={/(?<=a)b/} />;', ['error es5/regex-lookbehind:1']],
  ['a.ts', 'const = ;', ['warning file/unchecked:1']],
  ['a.spec.ts', 'fetch(a);', []],
  [
    'a.vue',
    '<template>\n<p @click="fetch()">{{ Object.values(a) }}</p>\n</template>\n<style lang="scss">\np { b { inset: 0 } }\n</style>',
    ['error api/static:2', 'error css/inset:5'],
  ],
  [
    'a.svelte',
    '<script lang="ts">\nlet a: string = fetch(b);\n</script>\n{#if a}<p>{a}</p>{/if}',
    ['error api/global:2'],
  ],
  [
    'a.scss',
    '// note\n@mixin m($a) { width: min($a, 2px); height: rem(4); }\n.a { &:hover { user-select: none; color: #0008; } }',
    [],
  ],
  ['a.scss', '.a {\n  width: min(100%, 2px);\n}', ['error css/min-max:2']],
  [
    'a.less',
    "//** it's\n.a { b: url(//c/d.png); e: '//'; display: grid; } // and 'so\n.b { inset: 0 }",
    ['error css/grid:2', 'error css/inset:3'],
  ],
  ['a.ts', '<?xml version="1.0"?>\n<TS><source>Cache</source></TS>', []],
  [
    'a.vue',
    '<template>\n<Dialog/>\n<dialog/>\n<img src="a.webp"></template>',
    ['warning html/element:3', 'warning html/image-format:4'],
  ],
  ['a.svelte', '<script type="module"></script>\n<dialog {open}></dialog>', ['warning html/element:2']],
  ['a.less', '@gap: 1px;\n.m() { color: red }\n.a { .m(); .b { display: grid; } }', ['error css/grid:3']],
])('%s: %s', async (name, text, expected) => {
  expect(await found(name, text)).toEqual(expected);
});

test.each([
  ['a.jsp', '<% if (a) { %><script>var a = <%= b %>;\nvar c = () => 1;</script><% } %>'],
  ['a.cshtml', '<script>var a = @Model.Id;\nvar c = () => 1;</script>'],
  ['a.gohtml', '<script>var a = {{ .A }};\nvar c = () => 1;</script>'],
  ['a.tpl', '<script>var a = {$a|json};\nvar c = () => 1;</script>'],
  ['a.html', '<script>var a = [ [% a.join(",") %] ];\nvar c = () => 1;</script>'],
  ['smarty.html', '{if $a}<script>var a = {$a|json};\nvar c = () => 1;</script>{/if}'],
  ['phpbb.html', '<script>var a = {POST}<!-- IF A -->, b = {row.ID}<!-- ENDIF -->;\nvar c = () => 1;</script>'],
  ['a.ecr', '<script>var a = <%= a %>;\nvar c = () => 1;</script>'],
  ['a.js', 'var a = <?php echo $a ?>;\nvar c = () => 1;'],
])('the tags of %s are no fault, and its code is checked', async (name, text) => {
  expect(await found(name, text, '')).toEqual(['error es5/arrow-function:2']);
});

test.each([
  ['a.tmpl', '<script>\\$(function () { go(); });</script>', ['notice html/partly-checked:1']],
  ['a.js', 'var a;\n#include raw "b.js"', ['warning es5/syntax:2']],
])('a template language that is not known blocks nothing in %s', async (name, text, expected) => {
  expect(await found(name, text, '')).toEqual(expected);
});

test('a prefix is asked for unless a build adds it', async () => {
  expect(await found('a.scss', '.a { user-select: none }', '')).toEqual(['warning css/prefix:1']);
});

test('source that cannot be read is counted by type', async () => {
  const files = {
    '.guardrails.yml': 'legacy: [{ paths: [legacy] }]',
    'legacy/a.coffee': '',
    'legacy/b.coffee': '',
    'legacy/c.sass': '',
    'other/d.sass': '',
  };
  expect((await reportOf(files)).unread).toEqual({ '.coffee': 2, '.sass': 1 });
});

test.each([
  [{}, 'error'],
  [{ 'legacy/main.scss': '@import "b", "parts/a";' }, undefined],
  [{ 'legacy/main.scss': '@import "parts/a.css";' }, 'error'],
  [{ 'legacy/main.scss': '// @import "parts/a";\n@import "other/a";' }, 'error'],
  [{ 'package.json': '{ "devDependencies": { "postcss-nested": "4" } }' }, 'error'],
])('a nested rule in a .css file, beside %j, gets the level %s', async (others, severity) => {
  const findings = await inLegacy(
    'parts/a.css',
    '.a { .b { color: red } }',
    'targets: ["ie 11"], ecmaVersion: latest',
    others,
  );
  expect(findings).toMatchObject(severity ? [{ rule: 'css/nesting', severity }] : []);
});

test.each(['// Retina\n', '\\\n'])(
  'an at-rule that %j spoils for every browser holds no nested rules',
  async (slip) => {
    expect(await found('a.css', `${slip}@media print { a { color: red } }`, '')).not.toContainEqual(
      expect.stringContaining('css/nesting'),
    );
  },
);
