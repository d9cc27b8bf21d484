import { expect, test } from 'vitest';
import { inLegacy } from '../../support/memory.js';

const IE = 'targets: [ie 11], ecmaVersion: latest';
const BUILT = 'targets: [ie 11], compiled: true';
const IOS = '';
const found = async (text, group) =>
  (await inLegacy('a.js', text, group)).map(({ severity, anchor, rule }) => `${severity} ${anchor ?? rule}`);

test.each([
  [IE, 'for (const key in a) f(key);', ['error constkey']],
  [IE, 'for (let key in a) { const b = key; }', []],
  [BUILT, 'for (const key in a) f(key);', []],
  [IE, 'for (let i = 0; i < 3; i++) on(function () { f(i); });', ['warning binding-per-iteration']],
  [IE, 'for (let i = 0; i < 3; i++) a.forEach(function () { f(i); });', []],
  [BUILT, 'for (let i = 0; i < 3; i++) on(function () { f(i); });', []],
  [IE, "if (e.key === 'Escape') f();", ['warning key-names']],
  [IE, "switch (e.key) { case 'ArrowUp': case 'Up': case 'Enter': case ' ': }", ['warning key-names']],
  [IE, "if (e.key === 'Escape' || e.keyCode === 27) f();", []],
  [BUILT, "import React from 'react'; if (e.key === 'Escape') f();", []],
  [IE, "if (a.constructor.name === 'B') f();", ['warning function-name']],
  [IE, 'log(a.constructor.name);', []],
  [IE, 'var r = new XMLHttpRequest(); r.timeout = 9; r.open(a, b);', ['warning settings-before-open']],
  [IE, 'var r = new XMLHttpRequest(); r.open(a, b); r.timeout = 9; r.open(a, c);', []],
  [BUILT, "f([...document.querySelectorAll('a')]);", ['warning iterable-nodes']],
  [BUILT, "const [first] = a.getElementsByTagName('a');", ['warning iterable-nodes']],
  [BUILT, "import 'core-js'; for (const a of document.querySelectorAll('a')) f(a);", []],
  [BUILT, 'for (const a of list) f(a);', []],
  [IE, 'document.createTreeWalker(a, 1);', ['warning walker-defaults']],
  [IE, 'document.createTreeWalker(a, 1, null, false);', []],
  [IOS, "new Date('2020-01-02 10:00');", ['warning date-with-space']],
  [IOS, "Date.parse(a.format('YYYY-MM-DD HH:mm'));", ['warning date-with-space']],
  [IOS, "new Date(y + '-' + m + '-01 00:00');", ['warning date-with-space']],
  [IOS, "new Date('2020-01-02T10:00'); new Date('2020/01/02 10:00'); moment.parse('2020-01-02 10:00');", []],
  [
    IOS,
    `$('a').find("input[name$='[b]'"); a.querySelector('[id^=b');`,
    ['warning unclosed-selector', 'warning unclosed-selector'],
  ],
  [IOS, `$("input[name$='[b]']"); $('#a\\\\[b'); $('<b>[c'); $('a[b=' + c + ']');`, []],
  [IE, "a.querySelector('[id^=b');", []],
  [
    IOS,
    "function f(listEl, options) { listEl.style = 'top: 0'; options.style = 'bold'; }",
    ['warning style-assignment'],
  ],
  ['targets: [ios_saf 16]', "new Date('2020-01-02 10:00');", []],
  [IE, "if (window.CustomEvent) new CustomEvent('a');", ['error newCustomEvent']],
  [IE, "if (typeof Event !== 'undefined' && 'Event' in window) new Event('a');", ['error newEvent']],
  [IE, "if (typeof window.CustomEvent === 'function') new CustomEvent('a');", []],
  [IE, "if (isFunction(window.Event)) new Event('a');", []],
  [IE, "if (document.createEvent) document.createEvent('Event'); else new Event('a');", []],
  [IOS, "$(b).scrollTop(); if (document.querySelector('a').scrollTop) f(); else fetch(a);", ['error fetch']],
  [IOS, "model.value(); if (!document.createElement('input').value) fetch(a);", ['error fetch']],
  [IE, "if (document.hidden) f(); else new Event('a');", ['error newEvent']],
  [IE, 'function f(a) { if (Array.isArray(a)) return a; return Array.from(a); }', ['error Array.from']],
  [IE, 'function A() { init(this, { items: [] }); this.items.fill(0); }', []],
  [IE, 'extend({ items: [], clear: function () { this.items.fill(0); } });', ['error Array.fill']],
  [IE, 'if (document.msExitFullscreen) f(); else document.exitFullscreen();', ['warning Document.exitFullscreen']],
  [IE, 'if (document.mozCancelFullScreen) f(); else document.exitFullscreen();', ['error Document.exitFullscreen']],
  [IE, 'window.requestFileSystem(a, 0, f);', ['error requestFileSystem']],
  [BUILT, 'const { values, keys } = Object; values(keys(a));', ['error Object.values']],
  [BUILT, 'const { scrollX: x, name } = window; f(x, name);', ['warning scrollX']],
  [BUILT, 'const { share } = navigator; if (share) share(a);', []],
  [BUILT, 'const { values = f } = Object; values(a);', []],
  [BUILT, "import 'core-js'; const { values } = Object; values(a);", []],
  [BUILT, 'const { values } = form; values(a);', []],
  [IE, "$('a').find('b')[0].remove(); $('a').remove(); $(a)[0].remove();", ['warning Element.remove']],
  [IOS, "$('a').each(function (i, b) { b.append(c); i.append(c); });", ['warning Element.append']],
  [IOS, "$('a').on('click', function () { this.prepend(c); $(this).prepend(c); });", ['warning Element.prepend']],
  [IE, 'Float32Array.from(a);', ['error Float32Array.from']],
  [IE, 'f(a instanceof VTTCue);', ['error VTTCue']],
  [IE, "f(document.createElement('template').content.firstChild);", ['error HTMLTemplateElement.content']],
  [
    IE,
    "a.addEventListener('paste', function (e) { e.clipboardData.getData('text'); });",
    ['error ClipboardEvent.clipboardData'],
  ],
  [IE, "function f(e) { e.clipboardData.getData('text'); }", ['warning ClipboardEvent.clipboardData']],
  [IE, "function f(e) { (e.clipboardData || window.clipboardData).getData('text'); }", []],
  [IOS, "function f(a) { a.classList.add('b'); a.append(c); }", ['warning Element.append']],
  [IOS, "function A() { this.a.innerHTML = ''; this.a.prepend(c); }", ['warning Element.prepend']],
  [IOS, "function f(a) { a.classList.add('b'); a = $(a); a.append(c); }", []],
  [IE, "a.onpaste = function (e) { if (window.clipboardData) return old(); e.clipboardData.getData('text'); };", []],
  [IOS, "function f(a) { a.scrollTop(0); a.getAttribute('b'); a.append(c); }", []],
  [IOS, "function f(a) { a.addClass('b'); a.append(c); }", []],
  [IE, "function f(a) { a.matches('.b'); rule.matches('b'); }", ['warning Element.matches']],
  [IE, 'this.listElement.scrollTo(0, 0); scroller.scrollTo(0, 0);', ['warning Element.scrollTo']],
  [IE, '_.keys(a).find(function () {}); _.chain(a).find(function () {});', ['warning Array.find']],
])('%s: %s', async (group, text, expected) => {
  expect(await found(text, group)).toEqual(expected);
});

test.each([
  ['a.css', 'a { width: max-content; }', ['css/value']],
  ['a.css', 'a { width: 9em; width: max-content; }', []],
  ['a.css', 'p, b :-ms-input-placeholder { top: 0 } p, b ::placeholder { top: 0 }', []],
  ['a.css', 'b :-ms-input-placeholder { top: 0 } p, b ::placeholder { top: 0 }', ['css/selector']],
  ['a.css', 'a { text-align: start; } b { text-align: center; }', ['css/value']],
  ['a.css', '@font-face { src: url(a.woff2); }', ['css/font-format']],
  ['a.css', 'a { overflow-x: clip; }', ['css/value']],
  ['a.js', "$(a).css('position', 'unset').css({ maxWidth: 'fit-content', top: 'auto' });", ['css/value', 'css/value']],
])('%s: %s', async (name, text, rules) => {
  expect((await inLegacy(name, text, IE)).map(({ rule }) => rule)).toEqual(rules);
});
