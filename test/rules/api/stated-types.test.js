import { describe, expect, test } from 'vitest';
import { reportOf } from '../../support/memory.js';

const policy = (target) => ({
  '.guardrails.yml': JSON.stringify({ legacy: [{ paths: ['src'], targets: [target], compiled: true }] }),
});
async function found(text, { name = 'a.tsx', target = 'ios_saf 15', others = {} } = {}) {
  const { findings } = await reportOf({ ...policy(target), [`src/${name}`]: text, ...others });
  return findings.map(({ severity, anchor }) => `${severity} ${anchor}`);
}
const SORTED = ['error Array.toSorted'];
const REACT = "import React, { type FC, forwardRef, useMemo, useRef, useState } from 'react';";

describe('a stated type makes an error', () => {
  test.each([
    'function A({ a }: { a: number[] }) { a.toSorted(); }',
    'type P = { a?: readonly string[] | null }; function A({ a = [] }: P) { a.toSorted(); }',
    'interface B { a: Array<1> } interface P extends B { b: 1 } const A = (p: Readonly<P>) => p.a.toSorted();',
    'type Page<T> = { rows: T[] }; const f = (p: Page<{ a: 1[] }>) => p.rows.map((row) => row.a.toSorted());',
    "type P = { a: { b: 1[] }[] }; const f = (b: P['a'][number]['b']) => b.toSorted();",
    'const f = (all: Record<string, 1[]>, key) => all[key].toSorted();',
    'const f = (all: Map<string, 1[]>) => { for (const [, a] of all) a.toSorted(); };',
    'const all = new Map<string, 1[]>(); all.get(key)!.toSorted();',
    'async function load(): Promise<1[]> { return get(); } (await load()).toSorted();',
    'async function load(): Promise<1[]> { return get(); } load().then((a) => a.toSorted());',
    'const f = (api: { list(): 1[] }) => api.list().toSorted();',
    'const f = ([, a]: [string, 1[]]) => a.toSorted();',
    'const f = (...a: 1[]) => a.toSorted();',
    'const f = (u: { is: 1; a: 1[] } | { is: 2 }) => u.is === 1 && u.a.toSorted();',
    'class A { a: 1[] = load(); f() { this.a = more(); this.a.toSorted(); } }',
    'class A { constructor(private a: 1[]) {} f() { this.a.toSorted(); } }',
    '([1] as unknown as { toSorted(): void }).toSorted();',
    'type Tree = { a: Tree[] }; const f = (tree: Tree) => tree.a[0].a.toSorted();',
    `${REACT} const A: FC<{ a: 1[] }> = ({ a }) => a.toSorted();`,
    `${REACT} const A = forwardRef<HTMLElement, { a: 1[] }>((props) => props.a.toSorted());`,
    `${REACT} class A extends React.Component<{ a: 1[] }> { f() { this.props.a.toSorted(); } }`,
    `${REACT} const [a] = useState<1[] | null>(null); a?.toSorted();`,
    `${REACT} const [a] = React.useState(() => []); a.toSorted();`,
    `${REACT} const a = useRef<1[]>(null); a.current.toSorted();`,
    `${REACT} const a = useMemo(() => text.split(','), []); a.toSorted();`,
    "import { ref } from 'vue'; const a = ref<{ b: 1[] }>(); a.value.b.toSorted();",
  ])('%s', async (text) => {
    expect(await found(text)).toEqual(SORTED);
  });

  test.each([
    ['a.vue', '<script setup lang="ts">defineProps<{ a: 1[] }>();</script><template>{{ a.toSorted() }}</template>'],
    ['a.vue', '<script setup>const p = defineProps({ a: { type: Array } }); p.a.toSorted();</script>'],
    ['a.vue', '<script setup>const a = ref([]);</script><template>{{ a.toSorted() }}</template>'],
    ['a.svelte', '<script lang="ts">let { a }: { a: 1[] } = $props();</script>{a.toSorted()}'],
    ['a.svelte', '<script lang="ts">let a = $state<1[]>();</script>{a.toSorted()}'],
  ])('in %s: %s', async (name, text) => {
    expect(await found(text, { name })).toEqual(SORTED);
  });
});

test.each([
  ['interface Line { toSorted(): Line } const f = (p: { a: Line }) => p.a.toSorted();', []],
  ['interface Map<K> { toSorted(): void } const f = (a: Map<1>) => a.toSorted();', []],
  ['function f<Array>(a: Array) { a.toSorted(); }', ['warning Array.toSorted']],
  ['const f = (a: 1[] | Line) => a.toSorted();', ['warning Array.toSorted']],
  ["import { useState } from './mine'; const [a] = useState<1[]>(); a.toSorted();", ['warning Array.toSorted']],
  ['const f = (a: 1[]) => (a.toSorted ? a.toSorted() : a);', []],
])('and what only looks like one does not: %s', async (text, expected) => {
  expect(await found(text)).toEqual(expected);
});

describe('a type of another module', () => {
  const USE = "import type { Post } from './model'; export const f = (post: Post) => post.tags.toSorted();";
  const POST = 'export interface Post { tags: string[] }';

  test.each([
    { 'src/model.ts': POST },
    { 'src/model.d.ts': POST },
    { 'src/model/index.ts': "export * from './other'; export * from './post';", 'src/model/post.ts': POST },
    {
      'src/model/index.ts': "export * from './post'; export * from './other';",
      'src/model/post.ts': 'interface Post { tags: { toSorted(): void } } export const draft = 1;',
      'src/model/other.ts': POST,
    },
    {
      'src/model.ts': "export type { Item as Post } from './item';",
      'src/item.ts': 'export type Item = { tags: 1[] };',
    },
    {
      'src/model.ts': "import * as base from './base'; export interface Post extends base.Post {}",
      'src/base.ts': POST,
    },
    { 'src/model.ts': 'export class Post { tags: string[] = []; }' },
  ])('is followed: %o', async (others) => {
    expect(await found(USE, { others })).toEqual(SORTED);
  });

  test('decides anew when only that module differs', async () => {
    const withModel = (text) => found(USE, { others: { 'src/model.ts': text } });
    expect(await withModel('export interface Post { tags: { toSorted(): void } }')).toEqual([]);
    expect(await withModel(POST)).toEqual(SORTED);
    expect(await withModel("export * from './model';")).toEqual(['warning Array.toSorted']);
    expect(await withModel('export interface {')).toContain('warning Array.toSorted');
  });
});

describe('the results of built-ins', () => {
  const inSafari = (text, others) => found(text, { target: 'safari 17', others });

  test.each([
    ['new Map().values().filter(f);', 'error Iterator.filter'],
    ['text.matchAll(/a/g).map(f);', 'error Iterator.map'],
    ['new URLSearchParams().keys().toArray();', 'error Iterator.toArray'],
    ['function* all() {} all().take(1);', 'error Iterator.take'],
    ['unknown.values().filter(f);', 'warning Iterator.filter'],
    ['for await (const part of (await fetch(url)).body) use(part);', 'error ReadableStream.asyncIterator'],
    ['async function f(file: File) { for await (const part of file.stream()); }', 'error ReadableStream.asyncIterator'],
    ['(await fetch(url)).bytes();', 'error Response.bytes'],
    ['fetch(url).then((reply) => reply.bytes());', 'error Response.bytes'],
  ])('%s', async (text, expected) => {
    expect(await inSafari(text)).toEqual([expected]);
  });

  test.each([
    '[...new Map().values()].filter(f); Object.values(a).map(f); _(a).values().filter(f);',
    'const store = { values() { return []; } }; store.values().filter(f);',
    'for await (const part of client.stream()) use(part);',
    'const { body } = await fetch(url); if (Symbol.asyncIterator in body) for await (const part of body);',
    'const { body } = await fetch(url); if (body[Symbol.asyncIterator]) for await (const part of body);',
    'ReadableStream.prototype[Symbol.asyncIterator] ??= read; async function f(a: Blob) { for await (b of a.stream()); }',
    "import 'core-js/actual/iterator/filter'; new Map().values().filter(f);",
  ])('passes: %s', async (text) => {
    expect(await inSafari(text)).toEqual([]);
  });

  test('a member counts only where its interface is there', async () => {
    const text = 'const f = (signal: AbortSignal) => signal.throwIfAborted();';
    expect(await found(text)).toEqual(['error AbortSignal.throwIfAborted']);
    expect(await found(text, { target: 'ios_saf 9.3' })).toEqual([]);
  });

  test('a count in a condition is no feature test', async () => {
    const start = 'const params = new URLSearchParams();';
    expect(await found(`${start} if (params.size) go();`)).toEqual(['warning URLSearchParams.size']);
    expect(await found(`${start} go(params.size ?? count(params), params.size === undefined);`)).toEqual([]);
  });
});

test('a polyfill that borrows a method runs, though the browser has the method that it borrows', async () => {
  const polyfill = (test) => `if (${test}) NodeList.prototype.forEach = Array.prototype.forEach;`;
  const uses = "[1].forEach(f); document.querySelectorAll('a').forEach(f);";
  const inFirefox = (text) => found(text + uses, { target: 'firefox 48' });
  expect(await inFirefox(polyfill('!NodeList.prototype.forEach'))).toEqual([]);
  expect(await inFirefox(polyfill('!Array.prototype.forEach'))).toEqual(['error NodeList.forEach']);
});

test('a polyfill may be installed with `??=`', async () => {
  expect(await found('Array.prototype.toSorted ??= sorted; [1].toSorted();')).toEqual([]);
  expect(await found('mine.toSorted ??= sorted; [1].toSorted();')).toEqual(SORTED);
});

test('a browser without touch events gets none to read', async () => {
  const text = 'const f = (event: TouchEvent) => event.touches[0];';
  expect(await found(text, { target: 'safari 15' })).toEqual([]);
  expect(await found('new TouchEvent("touchend");', { target: 'safari 15' })).toEqual(['error TouchEvent']);
});
