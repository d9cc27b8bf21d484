import { describe, expect, test } from 'vitest';
import { findingsFor } from '../../support/modern.js';

describe('in a style sheet', () => {
  const found = (text, target = 'safari 15.6') => findingsFor('a.css', text, target, { ecmaVersion: 'latest' });
  const MIX = 'color-mix(in srgb, red, blue)';

  test.each([
    `:root { --a: ${MIX}; }`,
    `:root { --a: red; --a: ${MIX}; } a { color: var(--a); }`,
    `:root { --a: ${MIX}; } @media print { :root { --a: red; } }`,
    'a { color: red; color: color-mix(in srgb, var(--a), blue); }',
    'a { color: oklch(0.7 0.1 9); }',
    'a { color: lab(50% 20% 20%); }',
    'a { color: hsl(9 50 50); }',
    'a { color: rgb(9 50% 50); }',
    'a { color: oklab(from red l a b); }',
  ])('%s', async (text) => {
    expect(await found(text)).toEqual(['warning css/value 1']);
  });

  test.each([
    `@supports (color: ${MIX}) { :root { --a: ${MIX}; } }`,
    `:root { --a: ${MIX}; } @supports not (color: ${MIX}) { :root { --a: red; } }`,
    `:root { --a: ${MIX}; } @supports (color: ${MIX}) { a { color: var(--a); } }`,
    ':root { --a: revert-layer wide; --b: "color-mix()"; }',
    `a { color: var(--a); color: ${MIX}; }`,
    'a { color: color-mix(in srgb, var(--a), blue); color: red; }',
    'a { color: oklch(70% 0.1 9 / 50%); background: hsl(9 50% 50% / 0.5); fill: rgb(9 50 50 / 50%); }',
  ])('passes: %s', async (text) => {
    expect(await found(text)).toEqual([]);
  });

  test.each([
    ['a { b { top: 0; } }', ['error css/nesting 1']],
    ['a { @media print { b { top: 0; } } }', ['error css/nesting 1']],
    ['a { & b, > i, .c { top: 0; } } @media print { b { top: 0; } }', []],
  ])('early nesting: %s', async (text, expected) => {
    expect(await found(text, 'safari 17.1')).toEqual(expected);
  });
});

describe('in a script', () => {
  const found = (text, name = 'a.tsx') => findingsFor(name, text, 'ios_saf 14');
  const STYLED = "import styled, { css } from 'styled-components';";

  test.each([
    `${STYLED} styled.a.attrs({})\`\${mixin}\n aspect-ratio: \${ratio};\``,
    `${STYLED} styled(A)\`// it's wide\n aspect-ratio: 1;\``,
    `${STYLED} css\`\${A} & { @media print {\n aspect-ratio: 1; } }\``,
    `${STYLED} styled.a({ '&:hover': {\n aspectRatio: 1 } })`,
    "import { css as c } from 'lit'; c`a {\n aspect-ratio: 1; }`",
    "import { html } from 'lit'; html`<p>a: b</p><style>a {\n aspect-ratio: 1; }</style>`",
    '<a style={{ top: 0,\n aspectRatio: 1 }} />',
    'const all = { box: {\n aspectRatio: 1 } };\n<a style={wide ? { ...all.box } : undefined} />',
    '<style>{`a {\n aspect-ratio: 1; }`}</style>',
    'Object.assign(box.style, {\n aspectRatio: 1 })',
    "const rule = 'a {' +\n'aspect-ratio: 1';\nconst s = document.createElement('style'); s.textContent = `${rule} }`;",
    "sheet.insertRule([\n'a { aspect-ratio: 1;', '}'].join(''))",
  ])('%s', async (text) => {
    expect(await found(text)).toEqual(['warning css/property 2']);
  });

  test.each([
    `${STYLED} styled.a\`user-select: none; b { top: 0; } height: 100vh; height: 100dvh;\``,
    "import { gql } from 'a'; gql`{ a { aspect-ratio: 1 } }`; css`aspect-ratio: 1;`",
    `${STYLED} styled.a.attrs({ inset: 1 })\`top: 0;\`; styled(A, { inset: 1 });`,
    '<Chart style={{ inset: 1 }} options={{ inset: 1 }} />',
    "const text = 'a { aspect-ratio: 1 }'; document.createElement('pre').textContent = text;",
    "CSS.supports('aspect-ratio: 1') && <a style={{ aspectRatio: 1 }} />",
  ])('passes: %s', async (text) => {
    expect(await found(text)).toEqual([]);
  });

  test('nothing flattens or prefixes the styles of Lit', async () => {
    expect(await found("import { css } from 'lit'; css`a { user-select: none;\n& b { top: 0; } }`", 'a.ts')).toEqual([
      'warning css/prefix 1',
      'error css/nesting 2',
    ]);
  });

  test.each([
    ['a.vue', '<template><a style="top: 0;\naspect-ratio: 1" /></template>'],
    ['a.vue', '<template><a v-for="a in b" :style="[base, {\naspectRatio: a }]" /></template>'],
    ['a.vue', '<template><a :style="{\naspectRatio: a }" /></template>'],
    ['a.svelte', '<a style="top: {top}px;\naspect-ratio: {a / b}">b</a>'],
    ['a.svelte', '<a\nstyle:aspect-ratio={ratio}>b</a>'],
  ])('in %s: %s', async (name, text) => {
    expect(await found(text, name)).toEqual(['warning css/property 2']);
  });
});
