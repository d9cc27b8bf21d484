import { describe, expect, test } from 'vitest';
import { parseTarget } from '../../src/compat/browsers.ts';
import { scriptSupport } from '../../src/compat/scripts.ts';
import { brief, inLegacy, problemsOf, reportOf } from '../support/memory.js';

const found = async (name, text, group) =>
  (await inLegacy(name, text, group)).map(({ severity, rule }) => `${severity} ${rule}`);

describe('browserslist', () => {
  const policy = {
    '.guardrails.yml': 'legacy: [{ paths: [app/src], targets: browserslist, compiled: true }]',
    'app/src/a.js': '',
  };

  test('is read from the nearest configuration, and the report names the oldest versions', async () => {
    const report = await reportOf({
      ...policy,
      '.browserslistrc': 'ie 9',
      'app/.browserslistrc': '# Phones\nios >= 12\nchrome >= 80\n[development]\nie 6',
    });
    expect(report.legacy[0].resolved).toEqual(['chrome 80', 'ios_saf 12.0']);
  });

  test('that drops a browser is a weakening, and the base still applies', async () => {
    const before = { ...policy, '.browserslistrc': 'ie 11\nchrome 80' };
    const findings = await problemsOf(
      { ...policy, '.browserslistrc': 'chrome 80', 'app/src/a.js': 'fetch(a);' },
      { before },
    );
    expect(findings.map(({ rule, path }) => `${rule.split('/')[0]} ${path}`).sort()).toEqual([
      'api app/src/a.js',
      'policy .browserslistrc',
    ]);
  });

  test('that adds a browser is none', async () => {
    const before = { ...policy, '.browserslistrc': 'chrome 80' };
    expect((await problemsOf({ ...policy, '.browserslistrc': 'ie 11\nchrome 80' }, { before })).map(brief)).toEqual([]);
  });

  test('runs no shared configuration', async () => {
    await expect(reportOf({ ...policy, '.browserslistrc': 'extends browserslist-config-mine' })).rejects.toThrow(
      /extends/,
    );
  });
});

test.each([
  ['ios_saf 15', 'details', 'regex-lookbehind', true],
  ['safari 14', 'globals', 'structuredClone', true],
  ['chrome 60', 'globals', 'ResizeObserver', true],
  ['ios_saf 9.3', '.iterator', 'Symbol$', false],
  ['ie 11', 'on-any', 'includes', true],
  ['ios_saf 9.3', 'on-any', 'includes', false],
])('%s, %s, %s: lacking is %s', (name, group, feature, expected) => {
  const target = parseTarget(name);
  expect(scriptSupport([target]).lacksOn(target, group, feature)).toBe(expected);
});

test('IE 11 paints SVG and has `dir`, and lacks what came later', async () => {
  const page =
    '<p dir="rtl" style="fill: red; stroke: red; stroke-dasharray: 1; text-anchor: end; stop-color: red"></p>';
  expect(await found('a.html', page, 'targets: ["ie 11"]')).toEqual([]);
  expect(await found('a.html', '<p inert style="paint-order: fill"></p>', 'targets: ["ie 11"]')).toEqual([
    'warning html/attribute',
    'warning css/property',
  ]);
});

test('CSS 1 and 2 are whole on IE 11', async () => {
  const sheet = `a { background: url(a.png) left top fixed; text-align: right; list-style: square inside; overflow: hidden;
    vertical-align: middle; white-space: nowrap; border: thin dashed; font-weight: bolder; text-transform: uppercase }`;
  expect(await found('a.css', sheet, 'targets: ["ie 11"]')).toEqual([]);
});

test.each([
  ['@supports not (display: grid) { a { height: 1dvh } }', []],
  ['@supports not (aspect-ratio: 1) { a { height: 1dvh } }', ['warning css/value']],
  ['@supports (height: 1dvh) or (display: grid) { a { height: 1dvh } }', ['warning css/value']],
  ['@supports (-moz-appearance: none) { a { height: 1dvh } }', []],
  ['@supports selector(:has(a)) { a:has(b), b { color: red } }', []],
  ['a:not { color: red }', []],
  ['@import url(a.css) layer(base);', ['warning css/at-rule']],
])('on iOS 12: %s', async (text, expected) => {
  expect(await found('a.css', text, 'targets: ["ios_saf 12"]')).toEqual(expected);
});

test.each([
  ['a.js', "box.style.userSelect = 'none';", ['warning css/prefix']],
  ['a.js', "box.style.webkitUserSelect = 'none'; box.style.userSelect = 'none';", []],
  ['a.js', "box.style.cssText = 'top:' + y + 'px; inset: 0';", ['warning css/inset']],
  ['a.js', "if (CSS.supports('display', 'grid')) box.style.display = 'grid';", []],
  ['a.js', "try { document.querySelector(':focus-within'); } catch (error) {}", []],
  ['a.js', "matchMedia('(width > 1px)');", ['warning css/media-query']],
  ['a.html', '<input type="color"><img loading="lazy" src="a.png" alt="">', ['warning html/attribute']],
  ['a.html', '<dialog></dialog><script src="/vendor/dialog-polyfill.js"></script>', []],
])('%s: %s', async (name, text, expected) => {
  expect(await found(name, text)).toEqual(expected);
});

test.each([
  ['a, x:default { color: red }', 'error'],
  ['a, x:-moz-any-link, x:default { color: red }', 'warning'],
])('%s loses its rule on IE 11, at the level %s', async (sheet, severity) => {
  expect(new Set(await found('a.css', sheet, 'targets: ["ie 11"]'))).toEqual(new Set([`${severity} css/selector`]));
});
