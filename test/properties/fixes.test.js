import { createContext, runInContext } from 'node:vm';
import { parse } from 'acorn';
import fc from 'fast-check';
import Interpreter from 'js-interpreter';
import { expect, test } from 'vitest';
import { applyFixes } from '../../src/core/edits.js';
import { inLegacy } from '../support/memory.js';

async function fixed(text, name = 'a.js', choose = () => true) {
  const fixes = (await inLegacy(name, text)).flatMap(({ fix }, at) => (fix && choose(at) ? [fix] : []));
  return applyFixes(text, fixes).text;
}

test.each([
  ['const a = 1; let b;', 'var a = 1; var b;'],
  ['for (let i = 0; i < 2; i++) { const a = i; f(a); }', 'for (var i = 0; i < 2; i++) { var a = i; f(a); }'],
  ['const a = 1; function f() { return a; } f();', 'var a = 1; function f() { return a; } f();'],
  [
    'f(a => b => ({ a }), () => { g(); }, (a, b,) => (a));',
    'f(function (a) { return function (b) { return ({ a: a }); }; }, function () { g(); }, function (a, b) { return (a); });',
  ],
  ['(() => { f(); })();', '(function () { f(); })();'],
  [
    "a = `it's ${b}${1}\\n`; c = `${a + 1}`.length;",
    "a = 'it\\'s ' + String(b) + 1 + '\\n'; c = ('' + (a + 1)).length;",
  ],
  [
    'a = { b() { return 0b11 + 1_0; } }; try {} catch {}',
    'a = { b: function () { return 3 + 10; } }; try {} catch (ignored) {}',
  ],
  ["a = '\\u{1F36A}';", "a = '\\uD83C\\uDF6A';"],
])('%s', async (text, expected) => {
  expect(await fixed(text)).toBe(expected);
});

test.each([
  'for (let i = 0; i < 2; i++) later(function () { use(i); });',
  'while (a) { let seen; seen = seen || f(); }',
  'var a = 1; { let a = 2; } use(a);',
  'function f() { { let a = 1; } return a; }',
  'f(); let a = 1; function f() { return a; }',
  'const a = 1; a = 2;',
  'const name = 1;',
  'const App = window.App;',
  'switch (a) { case 1: let b = 1; case 2: use(b); }',
  'function f() { let a = 1; eval(b); }',
  'f(() => this); f(() => () => arguments); f(async () => 1);',
  'var f = () => {}\n(g)();',
  'tag`a`; `use strict`;',
  'a = { __proto__, b() { return super.b(); } };',
  'a = 0b1.toString();',
])('no fix is offered for %s', async (text) => {
  expect(await fixed(text)).toBe(text);
});

test.each([
  [
    'inset becomes its sides, with the same line ends',
    'a {\r\n\tinset: 0 calc(1px + 2px) !important;\r\n}',
    'a {\r\n\ttop: 0 !important;\r\n\tright: calc(1px + 2px) !important;\r\n\tbottom: 0 !important;\r\n\tleft: calc(1px + 2px) !important;\r\n}',
  ],
  [
    'prefixed twins go in front',
    'a{user-select:none;width:fit-content}',
    'a{-webkit-user-select:none;user-select:none;width:-webkit-fit-content;width:fit-content}',
  ],
  [
    'a variable, or a twin with other values, gets no fix',
    'a { inset: var(--a); line-clamp: 2 }',
    'a { inset: var(--a); line-clamp: 2 }',
  ],
])('%s', async (_, text, expected) => {
  expect(await fixed(text, 'a.css')).toBe(expected);
});

// Few names, so that shadowing, capture and early use come up often.
const variable = fc.constantFrom('a', 'b', 'c', 'd', 'e', 'f');
const joined = (template, ...parts) => fc.tuple(...parts).map((values) => template(...values));
const { program } = fc.letrec((tie) => {
  const [expression, statement] = [tie('expression'), tie('statement')];
  const block = fc.array(statement, { minLength: 1, maxLength: 3 }).map((statements) => statements.join('\n'));
  const keyword = fc.constantFrom('let', 'const', 'var');
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(
        '1',
        '0b101',
        '0o17',
        '1_000',
        "'\\u{61}'",
        '"x"',
        'both',
        'null',
        '`a\\`\n\\u{e9}\'"`',
        'this.tag',
      ),
      variable,
      joined((one, other) => `\`\${${one}}\${${other}}!\``, expression, expression),
      joined((one) => `\`<\${${one}}>\`.length`, expression),
      joined((one, other) => `(${one}) + (${other})`, expression, expression),
      joined((name, body, argument) => `(${name} => (${body}))(${argument},)`, variable, expression, expression),
      joined((body) => `({ tag: 2, m() { return (() => (${body}))(); } }).m()`, expression),
      joined((name) => `({ ${name} }).${name}`, variable),
    ),
    statement: fc.oneof(
      { maxDepth: 3 },
      joined((value) => `log(${value});`, expression),
      joined((kind, name, value) => `${kind} ${name} = ${value}; log(${name});`, keyword, variable, expression),
      joined((name, value) => `let ${name}; log(${name}); ${name} = ${value};`, variable, expression),
      joined((value) => `later.push(() => { log(${value}); });`, expression),
      joined((body) => `{ ${body} }`, block),
      joined(
        (name, body) => `for (let ${name} = 0; ${name} < 2; ${name}++) { ${body} }`,
        fc.constantFrom('i', 'j'),
        block,
      ),
      joined((name) => `for (const ${name} in { x: 1, y: 2 }) later.push(function () { log(${name}); });`, variable),
      joined((body) => `(function () { ${body} }).call({ tag: 3 });`, block),
      joined((body, rest) => `try { ${body} } catch { log('threw'); ${rest} }`, block, block),
    ),
    program: block.map(
      (body) =>
        `var a = 7, b = 8, later = [], both = { valueOf: function () { return 1; }, toString: function () { return 'text'; } };\n(function () {\n${body}\n}).call({ tag: 1 });\nlater.forEach(function (call) { call(); });`,
    ),
  };
});

const PRELUDE = 'var output = []; function log(value) { output.push(typeof value + ":" + String(value)); }\n';
const harness = (text) => `${PRELUDE}try {\n${text}\n} catch (error) { log(error.name); }\noutput.join("|");`;

function parses(text, ecmaVersion) {
  try {
    return Boolean(parse(text, { ecmaVersion }));
  } catch {
    return false;
  }
}

test('fixed code behaves as the original: under Node with any choice of fixes, and under an ES5 interpreter with all', async () => {
  let interpreted = 0;
  // Each program declares its globals anew, so one of each will do.
  const [context, interpreter] = [createContext(), new Interpreter('')];
  const underNode = (text) => runInContext(harness(text), context);
  const property = fc.asyncProperty(program, fc.infiniteStream(fc.boolean()), async (text, coins) => {
    fc.pre(parses(text, 'latest'));
    const expected = underNode(text);
    expect(underNode(await fixed(text, 'a.js', () => coins.next().value))).toBe(expected);
    const mended = await fixed(await fixed(text));
    expect(await fixed(mended)).toBe(mended);
    // The interpreter does not call an object's own `toString` or `valueOf`, so Node alone judges those.
    if (!parses(mended, 5) || text.split('both').length > 2) return;
    interpreter.appendCode(harness(mended));
    interpreter.run();
    expect(interpreter.value).toBe(expected);
    if (mended !== text) interpreted++;
  });
  await fc.assert(property, { seed: 20_261_220, numRuns: 1000 });
  expect(interpreted).toBeGreaterThan(200);
});
