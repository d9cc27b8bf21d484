import { describe, expect, test } from 'vitest';
import { findingsFor } from '../../support/modern.js';

const found = (name, text) => findingsFor(name, text, 'ios_saf 15');

test.each([
  ['<dialog open />', ['warning html/element 1']],
  ['<button popoverTarget="a" />', ['warning html/attribute 1']],
  ['<Dialog popover="auto"><a.dialog /><p inert={false} /></Dialog>', []],
  ['window.HTMLDialogElement ? <dialog /> : <div />', []],
])('JSX: %s', async (text, expected) => {
  expect(await found('a.jsx', text)).toEqual(expected);
});

describe('Vue', () => {
  const inVue = (markup) =>
    found(
      'a.vue',
      `<script setup lang="ts">const list = [1]; defineProps<{ rows: { a: 1[] }[] }>();</script><template>${markup}</template>`,
    );

  test.each([
    '<a v-for="(a, at) of list.toSorted()" />',
    '<a v-tooltip.top="list.toSorted()" />',
    '<a v-memo="[list.toSorted()]" />',
    '<a @click="save(); list.toSorted()" />',
    '<a :key="row.a.toSorted()" v-for="row in rows" />',
    '<p v-for="{ a } in rows"><a v-for="b in a.toSorted()" /></p>',
    '<a v-for="list in other" />{{ list.toSorted() }}',
  ])('%s', async (markup) => {
    expect(await inVue(markup)).toEqual(['error api/member 1']);
  });

  test.each([
    ['<a v-for="list in other">{{ list.toSorted() }}</a>', ['warning api/member 1']],
    ['<Rows #item="{ list }">{{ list.toSorted() }}</Rows>', ['warning api/member 1']],
    ['<p v-for="a in rows"><a v-if="list.toSorted">{{ list.toSorted() }}</a></p>', []],
    ['<p :inert="closed" />', ['warning html/attribute 1']],
  ])('%s', async (markup, expected) => {
    expect(await inVue(markup)).toEqual(expected);
  });
});

describe('Svelte', () => {
  const inSvelte = (markup) =>
    found('a.svelte', `<script lang="ts">let rows: 1[][]; let later: Promise<1[]>;</script>${markup}`);

  test.each([
    '{#each rows as row, at (at)}{row.toSorted()}{/each}',
    '{#each rows as row (row.toSorted())}a{/each}',
    '{#if a}{@const first = rows[0]}{first.toSorted()}{/if}',
    '{#await later then a}{a.toSorted()}{/await}',
    '{#await later}a{:then a}{a.toSorted()}{:catch}b{/await}',
    '{#snippet line(a: 1[])}{a.toSorted()}{/snippet}',
    '<a {@attach rows.toSorted()}>b</a>',
    '{#each other as rows}a{:else}{rows.toSorted()}{/each}',
  ])('%s', async (markup) => {
    expect(await inSvelte(markup)).toEqual(['error api/member 1']);
  });

  test('a name of the markup hides a global, and only inside its block', async () => {
    const block = '{#each rows as { structuredClone }}{structuredClone()}{/each}';
    expect(await inSvelte(block)).toEqual([]);
    expect(await inSvelte(`${block}\n{structuredClone()}`)).toEqual(['error api/global 2']);
  });
});

test.each([
  ["const A = '(?<=a)'; new RegExp(`${A}b`);", ['error api/usage 1']],
  ["const A = { b: String.raw`(?<!\\w)` }; RegExp(A.b + c, 'g');", ['error api/usage 1']],
  ["const FLAGS = 'v'; new RegExp(a, FLAGS);", ['error api/usage 1']],
  ["let a = '(?<=a)'; if (old) a = 'a'; new RegExp(a); const b = b + 'c'; new RegExp(b);", []],
])('a pattern from a constant: %s', async (text, expected) => {
  expect(await found('a.js', text)).toEqual(expected);
});

test.each([
  ['a.js', 'var a = { b: 1, {{ c }} d: 2, {{ e }} f: 3 };\nfetch(a);', 'error api/global 2'],
  ['a.html', '<script>if (a {{ operator }} b)\nfetch(a);</script>', 'error api/global 2'],
  ['a.php', '<script<?= $nonce ?>>\nfetch(a);</script>', 'error api/global 2'],
  ['a.scss', '---\n---\n$a: {{ site.a }};\na { rotate: 9deg; }', 'warning css/property 4'],
])('a template tag costs only what it hides: %s %s', async (name, text, expected) => {
  expect(await findingsFor(name, text, 'ios_saf 9.3', {})).toEqual([expected]);
});
