// Each row that is lowered or cleared stands beside the true break that looks most like it.
import { describe, expect, test } from 'vitest';
import { inLegacy } from '../support/memory.js';

const BUILT = 'targets: [ie 11], compiled: true';
const ERROR = ['error'];

async function verdicts(text, { name = 'a.js', group = BUILT, others } = {}) {
  const findings = await inLegacy(name, text, group, others);
  return findings.map(({ severity, mitigations }) => [severity, ...mitigations.map(({ kind }) => kind)].join(' '));
}

describe('a `try`', () => {
  const CAUGHT = ['warning try'];

  test.each([
    ['try { fetch(a); } catch (e) { log(e); }', CAUGHT],
    ['try { fetch(a); } catch (e) { log(e); throw e; }', ERROR],
    ['try { fetch(a); } finally { done(); }', ERROR],
    ['try { f(); } catch (e) { fetch(a); }', ERROR],
    ['try { list.forEach(() => fetch(a)); } catch (e) {}', CAUGHT],
    ['try { setTimeout(() => fetch(a)); } catch (e) {}', ERROR],
    ['function go() { fetch(a); } try { go(); } catch (e) {} export {};', CAUGHT],
    ['function go() { fetch(a); } try { go(); } catch (e) {} go(); export {};', ERROR],
    ['let c; try { c = structuredClone(a); } catch (e) { c = JSON.parse(JSON.stringify(a)); }', []],
    ['function f() { try { return Object.values(a); } catch (e) { return valuesOf(a); } }', []],
    ['let c; try { c = structuredClone(a); } catch (e) { log(e); }', CAUGHT],
  ])('%s', async (text, expected) => expect(await verdicts(text)).toEqual(expected));

  test.each([
    ['try { await go(); } catch (e) {}', CAUGHT],
    ['try { go(); } catch (e) {}', ERROR],
  ])('around an async function: %s', async (call, expected) => {
    const text = `async function go() { fetch(a); } export async function run() { ${call} }`;
    expect(await verdicts(text, { group: 'compiled: true' })).toEqual(expected);
  });
});

test.each([
  ['if (!/Trident/.test(navigator.userAgent)) fetch(a);', ['warning browser-test']],
  ['if (/Trident/.test(navigator.userAgent)) fetch(a);', ERROR],
  ['if (!/MSIE/.test(navigator.userAgent)) fetch(a);', ERROR],
  ["if (navigator.userAgent.indexOf('Firefox') !== -1) fetch(a);", ['warning browser-test']],
  ["if (navigator.userAgent.indexOf('Mozilla') !== -1) fetch(a);", ERROR],
  ["if (navigator.userAgent.indexOf('Firefox') === -1) fetch(a);", ERROR],
  ['const isIE = !!document.documentMode; if (!isIE) fetch(a); export {};', ['warning browser-test']],
  ['const isIE = settings.old; if (!isIE) fetch(a); export {};', ERROR],
])("a test of the browser's name: %s", async (text, expected) => expect(await verdicts(text)).toEqual(expected));

test.each([
  ['a.vue', '<template><a v-if="ok" @click="go" /></template>', []],
  ['a.vue', '<template><p v-if="ok"><a @click="go" /></p></template>', []],
  ['a.vue', '<template><p v-if="!ok" /><a v-else @click="go" /></template>', []],
  ['a.vue', '<template><p v-if="ok" /><a v-else @click="go" /></template>', ERROR],
  ['a.vue', '<template><p v-if="ok" /><a @click="go" /></template>', ERROR],
  ['a.svelte', '{#if ok}<a on:click={go} />{/if}', []],
  ['a.svelte', '{#if ok}<p />{:else}<a on:click={go} />{/if}', ERROR],
  ['a.svelte', '{#if ok}<p />{/if}<a on:click={go} />', ERROR],
])('a test in the markup of %s: %s', async (name, markup, expected) => {
  const script = `<script setup>const ok = 'fetch' in window; function go() { fetch(a); }</script>`;
  expect(await verdicts(`${script}\n${markup}`, { name })).toEqual(expected);
});

test('evidence for one target does not speak for another', async () => {
  const text = 'if (!/Trident/.test(navigator.userAgent)) fetch(a);';
  expect(await verdicts(text, { group: 'targets: [ie 11, ios_saf 9.3]' })).toEqual(ERROR);
});

test('a mitigation names its place, in whichever file that is', async () => {
  const others = { 'legacy/b.js': "import { go } from './a';\n\ntry {\n  go();\n} catch (e) {}" };
  const [{ mitigations }] = await inLegacy('a.js', 'export function go() { fetch(a); }', BUILT, others);
  expect(mitigations).toEqual([
    { kind: 'try', strength: 'likely', path: 'legacy/b.js', line: 3, reason: expect.stringContaining('caught') },
  ]);
});

test('a variable that is given its own members many times is followed to an end', async () => {
  const steps = [...'abcdefghijklmnopqrstuvwxyz'].map((key) => `t = t.${key};`).join(' ');
  expect(await verdicts(`function f(t) { ${steps} if (t.ok) fetch(a); }`)).toEqual(ERROR);
});

test('objects that hold each other under many names are followed to an end', async () => {
  const names = Array.from({ length: 40 }, (_, at) => `p${at}`);
  const stores = names.flatMap((one) => names.map((other) => `a.${one} = b.${other};`));
  expect(await verdicts(`a.p0 = function () { fetch(x); };\n${stores.join('\n')}`)).toEqual(ERROR);
});

test.each([
  ["(function (has) { if (has) fetch(a); })('fetch' in window);", []],
  ["(function (has) { if (has) fetch(a); })('JSON' in window);", ERROR],
  ["(function again(has) { if (has) fetch(a); else again(true); })('fetch' in window);", ERROR],
])('a test that is the argument of an IIFE: %s', async (text, expected) =>
  expect(await verdicts(text)).toEqual(expected),
);
