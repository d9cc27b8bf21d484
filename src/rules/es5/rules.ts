import { inFile, type Rule } from '../../core/rule.js';

export interface Form {
  /** The edition that added it. */
  since: number;
  /** Its name, as the subject of a sentence. */
  label: string;
  help: string;
  bad: string;
  good: string;
}

const form = (since: number, label: string, help: string, bad: string, good: string): Form => ({
  since,
  label,
  help,
  bad,
  good,
});

/** Each key names a rule, and a feature in the compatibility table's `details`. */
export const FORMS = {
  const: form(
    2015,
    '`const`',
    'Declare it with `var`. A `var` belongs to the whole function, so check for another variable of that name.',
    'const limit = 3;',
    'var limit = 3;',
  ),
  let: form(
    2015,
    '`let`',
    'Declare it with `var`. If a function made in a loop reads it, pass it into a wrapper function so that each turn keeps its own value.',
    'let count = 0;',
    'var count = 0;',
  ),
  'arrow-function': form(
    2015,
    'An arrow function',
    'Write `function (…) { return …; }`. If it uses `this`, add `.bind(this)`.',
    'var twice = n => n * 2;',
    'var twice = function (n) { return n * 2; };',
  ),
  'template-literal': form(
    2015,
    'A template literal',
    "Join strings with `+`, as in `'Hello ' + name`, and write line breaks as `\\n`. Call a tag as an ordinary function.",
    'var text = `Hello ${user}`;',
    "var text = 'Hello ' + user;",
  ),
  class: form(
    2015,
    'A class',
    'Write a constructor function and put the methods on its `prototype`. Inherit with `Object.create`.',
    'class Timer {}',
    'function Timer() {}',
  ),
  'class-field': form(
    2022,
    'A class field',
    'Assign it in the constructor, or on the constructor if it is static.',
    'class Timer { left = 0; }',
    'function Timer() { this.left = 0; }',
  ),
  'private-member': form(
    2022,
    'A private member',
    'Use an ordinary property such as `_name`, or a variable in a closure.',
    'class Timer { #left; }',
    'function Timer() { this._left = 0; }',
  ),
  'static-block': form(
    2022,
    'A static block',
    'Run the statements after the constructor is defined.',
    'class Timer { static { start(); } }',
    'function Timer() {}\nstart();',
  ),
  destructuring: form(
    2015,
    'Destructuring',
    'Read each value by itself: `var x = point.x;` or `var first = pair[0];`.',
    'var { x } = point;',
    'var x = point.x;',
  ),
  spread: form(
    2015,
    'Spread',
    'Use `fn.apply(receiver, list)` for a call and `a.concat(b)` for an array. Copy a NodeList with `Array.prototype.slice.call`.',
    'Math.max(...sizes);',
    'Math.max.apply(Math, sizes);',
  ),
  'object-spread': form(
    2018,
    'Object spread or rest',
    'Copy the properties in a loop, or with `Object.assign({}, source)` where the targets have it.',
    'var copy = { ...options };',
    'var copy = Object.assign({}, options);',
  ),
  'rest-parameter': form(
    2015,
    'A rest parameter',
    'Use `Array.prototype.slice.call(arguments, n)`.',
    'function log(...parts) {}',
    'function log() { var parts = Array.prototype.slice.call(arguments); }',
  ),
  'default-parameter': form(
    2015,
    'A default parameter',
    'Start the function with `if (name === undefined) { name = …; }`. `name || …` would also replace 0 and the empty string.',
    'function wait(ms = 100) {}',
    'function wait(ms) { if (ms === undefined) { ms = 100; } }',
  ),
  'method-shorthand': form(
    2015,
    'Method shorthand',
    'Write `name: function (…) { … }`.',
    'var app = { start() {} };',
    'var app = { start: function () {} };',
  ),
  'property-shorthand': form(
    2015,
    'Property shorthand',
    'Write `name: name`.',
    'var point = { x };',
    'var point = { x: x };',
  ),
  'computed-key': form(
    2015,
    'A computed key',
    'Create the object first, then assign `object[key] = value`.',
    'var map = { [key]: 1 };',
    'var map = {};\nmap[key] = 1;',
  ),
  'for-of': form(
    2015,
    '`for…of`',
    'Use an index: `for (var i = 0; i < list.length; i++)`. `for…in` would give keys, not values.',
    'for (var item of list) {}',
    'for (var i = 0; i < list.length; i++) {}',
  ),
  generator: form(
    2015,
    'A generator',
    'Return an array, or an object with a `next` function.',
    'function* ids() { yield 1; }',
    'function ids() { return [1]; }',
  ),
  async: form(
    2017,
    '`async`/`await`',
    'Return the promise and continue in `.then(function (result) { … })`, or take a callback.',
    'async function load() { await job; }',
    'function load() { return job.then(function () {}); }',
  ),
  'async-iteration': form(
    2018,
    'Asynchronous iteration',
    'Write a function that handles one item and calls itself from `.then`.',
    'async function all() { for await (var row of rows) {} }',
    'function all() { return rows.next().then(all); }',
  ),
  module: form(
    2015,
    '`import` or `export`',
    'Load each file with its own `<script>`, and share through one global object.',
    'export var size = 1;',
    'window.App = { size: 1 };',
  ),
  'dynamic-import': form(
    2020,
    '`import()`',
    'Add a `<script>` element and wait for its `onload`.',
    "import('./extra.js');",
    "document.head.appendChild(document.createElement('script')).src = 'extra.js';",
  ),
  'new-target': form(
    2015,
    '`new.target`',
    'Test `this instanceof Name`.',
    'function Timer() { return new.target; }',
    'function Timer() { return this instanceof Timer; }',
  ),
  super: form(
    2015,
    '`super`',
    'Call `Parent.prototype.method.call(this)`, or `Parent.call(this)` in a constructor.',
    'var child = { text() { return super.text(); } };',
    'var child = { text: function () { return base.text.call(this); } };',
  ),
  exponent: form(
    2016,
    'The `**` operator',
    'Use `Math.pow(base, exponent)`.',
    'var area = side ** 2;',
    'var area = Math.pow(side, 2);',
  ),
  'optional-chaining': form(
    2020,
    'Optional chaining',
    'Test each step: `user && user.name`.',
    'var label = user?.name;',
    'var label = user && user.name;',
  ),
  'nullish-coalescing': form(
    2020,
    'The `??` operator',
    'Write `value == null ? fallback : value`. `||` would also replace 0 and the empty string.',
    'var size = given ?? 1;',
    'var size = given == null ? 1 : given;',
  ),
  'logical-assignment': form(
    2021,
    'Logical assignment',
    'Write the test out: `if (!a) { a = b; }`.',
    'size ||= 1;',
    'if (!size) { size = 1; }',
  ),
  'optional-catch-binding': form(
    2019,
    '`catch` without a binding',
    'Name the error: `catch (error)`.',
    'try { run(); } catch {}',
    'try { run(); } catch (error) {}',
  ),
  'trailing-comma': form(
    2017,
    'A trailing comma in a call or parameter list',
    'Remove the comma. Arrays and objects may keep theirs.',
    'run(1, 2,);',
    'run(1, 2);',
  ),
  'binary-octal-literal': form(
    2015,
    'A `0b` or `0o` literal',
    'Write the number in decimal or hexadecimal.',
    'var mode = 0o755;',
    'var mode = 493;',
  ),
  'numeric-separator': form(
    2021,
    'A numeric separator',
    'Remove the underscores.',
    'var limit = 10_000;',
    'var limit = 10000;',
  ),
  bigint: form(
    2020,
    'A BigInt literal',
    'Use a number, or a string for values beyond 2^53.',
    'var id = 10n;',
    'var id = 10;',
  ),
  'unicode-escape': form(
    2015,
    'A `\\u{…}` escape',
    'Write `\\uXXXX`, as a surrogate pair above U+FFFF.',
    "var cookie = '\\u{1F36A}';",
    "var cookie = '\\uD83C\\uDF6A';",
  ),
  'line-separator': form(
    2019,
    'A raw U+2028 or U+2029 in a string',
    'Write it as `\\u2028` or `\\u2029`.',
    "var text = 'a\u2028b';",
    "var text = 'a\\u2028b';",
  ),
  hashbang: form(
    2023,
    'A `#!` line',
    'Remove it, or list the file under `ignore` if no browser loads it.',
    '#!/usr/bin/env node\nrun();',
    'run();',
  ),
  using: form(
    2026,
    'A `using` declaration',
    'Use `var`, and release the resource in `finally`.',
    '{ using file = open(); }',
    'var file = open();\ntry { run(); } finally { file.close(); }',
  ),
  'regex-flag': form(
    2015,
    'A regular-expression flag other than g, i and m',
    'Drop the flag. For `s` write `[\\s\\S]` in place of the dot; for `y` use `g` and compare `match.index`; for `u` spell out the surrogate pairs.',
    'var any = /a.b/s;',
    'var any = /a[\\s\\S]b/;',
  ),
  'regex-lookbehind': form(
    2018,
    'A lookbehind',
    'Capture the text in front in a group, and leave that group out of the result.',
    'var price = /(?<=\\$)\\d+/;',
    'var price = /\\$(\\d+)/;',
  ),
  'regex-named-group': form(
    2018,
    'A named group',
    'Use a plain group and read it by number.',
    'var year = /(?<year>\\d{4})/;',
    'var year = /(\\d{4})/;',
  ),
  'regex-property-escape': form(
    2018,
    'A `\\p{…}` escape',
    'List the characters in a class.',
    'var letter = /\\p{L}/u;',
    'var letter = /[A-Za-z\\u00C0-\\u024F]/;',
  ),
  'regex-modifier': form(
    2025,
    'An inline modifier',
    'Put the flag on the whole expression, or spell out both cases.',
    'var unit = /(?i:g)s/;',
    'var unit = /[gG]s/;',
  ),
  'block-function': form(
    2015,
    'A function declared in a block in strict code',
    'Write `var name = function (…) { … };` above its first use, or move the declaration to the top of the enclosing function.',
    "'use strict';\nif (ready) { function start() {} }",
    "'use strict';\nif (ready) { var start = function () {}; }",
  ),
} satisfies Record<string, Form>;

export type FormName = keyof typeof FORMS;

const SPECIFICATION = 'https://262.ecma-international.org/5.1/';
const script = (text: string): Rule['bad'] => inFile('legacy/app.js', text);

export const ES5_RULES: Rule[] = [
  ...Object.entries(FORMS).map(([name, { label, help, bad, good }]): Rule => ({
    id: `es5/${name}`,
    severity: 'error',
    title: `${label} is not ES5`,
    why: 'Legacy scripts run as written, with no build step. A browser that meets syntax it does not know runs none of the file.',
    help,
    source: SPECIFICATION,
    bad: script(bad),
    good: script(good),
  })),
  {
    id: 'es5/syntax',
    severity: 'error',
    title: 'The script does not parse',
    why: 'A script with a syntax error does not run at all.',
    help: 'Mend the syntax here. If no browser loads this file as it is, list it under `ignore`.',
    source: SPECIFICATION,
    bad: script('var total = (1 + ;'),
    good: script('var total = 1 + 2;'),
  },
];
