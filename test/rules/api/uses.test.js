import { expect, test } from 'vitest';
import { brief, inLegacy, POLICY, problemsOf } from '../../support/memory.js';

const found = async (text, group, others) =>
  (await inLegacy('a.js', text, group, others)).map(({ severity, anchor }) => `${severity} ${anchor}`);

test.each([
  ['if (window.fetch, a) fetch("/");', ['error fetch']],
  [
    'document.createElement("x-dialog").show(); document.querySelector("a").showModal();',
    ['warning HTMLDialogElement.show', 'error HTMLDialogElement.showModal'],
  ],
  ['function use(model) { model.fetch = f; } fetch("/");', ['error fetch']],
  ['switch (typeof fetch) { case "undefined": old(); case "function": fetch("/"); }', ['error fetch']],
  [
    'function Tabs() { var self = this; self.all = document.querySelectorAll("a"); self.all.forEach(f); }',
    ['error NodeList.forEach'],
  ],
  ['var q = window.matchMedia("print"); q.addEventListener("change", f);', ['error media-query-events']],
  ['matchMedia("print").removeEventListener("change", f);', ['error media-query-events']],
  ['(function (w, d) { w.fetch("/"); d.body.append(x); })(window, document);', ['error fetch', 'error Element.append']],
  ['self["fetch"]("/");', ['error fetch']],
  ['if (fetch) { go(); }', ['error fetch']],
  ['new Intl.NumberFormat();', ['error Intl']],
  [
    'function onKey(e) { if (e.key === "a") go(); }\ndocument.addEventListener("keydown", onKey);',
    ['warning KeyboardEvent.key'],
  ],
  ['document.onkeyup = function (e) { e = e || window.event; use(e.code); };', ['warning KeyboardEvent.code']],
  [
    'document.addEventListener("click", function (e) { e.target.closest("li").before(x); e.composedPath(); });',
    ['error Element.before', 'error Event.composedPath'],
  ],
  [
    'document.body.addEventListener("click", function () { this.toggleAttribute("a"); });',
    ['error Element.toggleAttribute'],
  ],
  ['var all = document.querySelectorAll("a"); for (var i = 0; i < 2; i++) all[i].after(x);', ['error Element.after']],
  ['[].slice.call(document.querySelectorAll("a")).forEach(function (a) { a.prepend(x); });', ['error Element.prepend']],
  ['function byId(id) { return document.getElementById(id); }\nbyId("a").scrollTo(0, 0);', ['error Element.scrollTo']],
  ['document.querySelector("form").reportValidity();', ['error HTMLButtonElement.reportValidity']],
  ['document.createElement("canvas").toBlob(f);', ['error HTMLCanvasElement.toBlob']],
  [
    'String(n).padStart(2, "0"); ("" + n).padEnd(2); n.toString().at(0);',
    ['error String.padStart', 'error String.padEnd', 'error String.at'],
  ],
  ['function f(s) { return s.padStart(2); }', ['warning String.padStart']],
  [
    'Promise.resolve().then(f).finally(g); Promise.allSettled([]);',
    ['error Promise.finally', 'error Promise.allSettled'],
  ],
  ['new URL(a).searchParams.get("q");', ['error URL.searchParams']],
  ['try { fetch("/"); } catch (e) {}', ['warning fetch']],
  ['var f = window.fetch; f("/");', ['error fetch']],
  [
    'el.scrollIntoView({ block: "end" }); window.scrollTo({ top: 0 });',
    ['warning scroll-into-view-options', 'warning scroll-options'],
  ],
  ['new Date().toLocaleDateString("de");', ['warning locale-arguments']],
  ['document.querySelector("video").play().catch(f);', ['error play-promise']],
  ['new RegExp("(?<=a)b");', ['error regex-lookbehind']],
  ['el.addEventListener("pointerdown", f);', ['warning pointer-events']],
  ['new File([], "a");', ['error newFile']],
  [
    'function Tabs() { this.all = document.querySelectorAll("a"); }\nTabs.prototype.mark = function () { this.all.forEach(f); };',
    ['error NodeList.forEach'],
  ],
  [
    'var view = { list: null }; view.list = document.getElementById("a"); view.list.append(x);',
    ['error Element.append'],
  ],
  [
    'function f(a) { a.at(-1); a.normalize("NFD"); a.then(g).finally(g); }',
    ['warning Array.at', 'warning String.normalize', 'warning Promise.finally'],
  ],
  ['if (document.body.isConnected) go();', ['warning Node.isConnected']],
  ['function ok() { if (ready) return true; return !!window.fetch; } if (ok()) fetch("/");', ['error fetch']],
  // A test guards only its own API, and only where it has passed.
  ['if (window.Promise) { new URLSearchParams(); }', ['error URLSearchParams']],
  ['if (window.fetch) { go(); } else { fetch("/"); }', ['error fetch']],
  ['if (!window.fetch) { fetch("/"); }', ['error fetch']],
  ['if (window.fetch) { go(); }\nfetch("/");', ['error fetch']],
  ['if (window.fetch || ready) { fetch("/"); }', ['error fetch']],
  ['function f() { fetch("/"); if (!window.fetch) return; }', ['error fetch']],
  ['function f() { if (!window.fetch) log(); fetch("/"); }', ['error fetch']],
  ['if (typeof fetch === "undefined") { fetch("/"); }', ['error fetch']],
  ['if (Array.prototype.forEach) document.querySelectorAll("a").forEach(f);', ['error NodeList.forEach']],
  ['function go() { fetch("/"); }\nif (window.fetch) go();\ngo();', ['error fetch']],
  ['var ok = "fetch" in window; ok = true; if (ok) fetch("/");', ['error fetch']],
])('%s', async (text, expected) => {
  expect(await found(text)).toEqual(expected);
});

test.each([
  'switch (typeof fetch) { case "undefined": old(); break; case "object": case "function": fetch("/"); }',
  'switch (true) { case "fetch" in window: fetch("/"); break; default: old(); }',
  'for (var i = 0; window.fetch && i < 2; i++) fetch("/");',
  'function parts() { return { classList: ["a"] }; } function use(p) { p.classList.forEach(f); }',
  'function Tree() {} function grow(n) { n.childNodes = []; } function visit(n) { n.childNodes.forEach(visit); }',
  'Dom.prototype.querySelectorAll = function () { return []; }; function use(dom) { dom.querySelectorAll("a").forEach(f); }',
  'function install(global, proto) { var to = proto; to = to.setTimeout ? to : global; to.fetch = f; } install(window, p); fetch(u);',
  'if (a = 1, document.elementsFromPoint) document.elementsFromPoint(a, a);',
  'var isNode = typeof process !== "undefined"; if (isNode) setImmediate(f);',
  'wrap(function (t) { if (!t.setImmediate) t.setImmediate = f; }); setImmediate(g);',
  'var q = matchMedia("print"); if (q.addEventListener) q.addEventListener("change", f);',
  'var q = matchMedia("print"); if (q.addListener) q.addListener(f); else q.addEventListener("change", f);',
  'document.querySelector("select").addEventListener("change", f);',
  'if (typeof window.fetch === "function") fetch("/");',
  'if ("undefined" != typeof fetch && ready) fetch("/");',
  'window.fetch ? fetch("/") : xhr();',
  '!window.fetch || fetch("/");',
  'if (!("fetch" in window)) { xhr(); } else { fetch("/"); }',
  'function f() { if (!window.fetch || !ready) { return; } later(function () { fetch("/"); }); }',
  'var canFetch = !!window.fetch; function f() { if (canFetch) fetch("/"); }',
  'var ok = false; if (window.fetch) { ok = true; } if (ok) fetch("/");',
  'var support = { net: "fetch" in window }; if (support.net) fetch("/");',
  'function has() { return typeof fetch !== "undefined"; } if (has()) fetch("/");',
  'function go() { fetch("/"); } if (window.fetch !== undefined) go();',
  'if (navigator.clipboard && navigator.clipboard.writeText) navigator.clipboard.writeText("a");',
  'var el = document.body; if (el.append) { el.append(x); } else { el.appendChild(x); }',
  'if (window.NodeList && NodeList.prototype.forEach) document.querySelectorAll("a").forEach(f);',
  'var values = Object.values || function (o) { return []; };',
  'if (window.Intl) new Intl.RelativeTimeFormat(); if (window.Intl) d.toLocaleString("de");',
  'function fetch() {} fetch();',
  'var can = !!performance.mark; function ok(a) { if (!can || !a) return false; return true; } function f() { if (!ok(1)) return; performance.mark("a"); }',
  'function f(a) { a.at(1); a.normalize(); a.finally(g); a.scrollIntoView({ from: 1 }); }',
  'function A(list) { this.all = list; } function B() { this.all = document.querySelectorAll("a"); this.all.forEach(f); }',
  'el.addEventListener("test", null, { get passive() { supported = true; } });',
  'var list = document.querySelectorAll("a"); list = [].slice.call(list); list.forEach(f);',
  'function f(list, el, e) { list.forEach(g); el.append(e.key); }',
  '$(document.body).append(x); jQuery("a").replaceAll("b"); _.padStart("a", 2); _.flatMap(a, f);',
  'var text = { padStart: function () {} }; function f(t) { t.padStart(); }',
  'document.addEventListener("keydown", function (e) { if (e.key === "a") go(); else if (e.keyCode === 65) go(); });',
  'el.addEventListener("a", f, { capture: true }); el.addEventListener("a", f, passive ? { passive: true } : false);',
  'el.addEventListener("pointerdown", f); el.addEventListener("touchstart", f);',
  'var started = video.play(); if (started) started.catch(f); document.createElement("img").loading = "lazy";',
  'var link = new URL(a); use(link.pathname, location.origin, o.fetch, { fetch: 1 });',
  'try { new RegExp("a", "y"); } catch (e) {}',
  'if (typeof Symbol === "function") { list[Symbol.iterator] = next; }',
])('silent: %s', async (text) => {
  expect(await found(text)).toEqual([]);
});

test.each([
  ['fetch("/");', '(function (t) { t.fetch = function () {}; })(typeof self !== "undefined" ? self : this);'],
  ['Object.values(a);', 'if (!Object.values) Object.defineProperty(Object, "values", { value: f });'],
  ['Object.entries(a);', '$({ target: "Object", stat: true }, { entries: f });'],
  ['document.querySelectorAll("a").forEach(f);', 'NodeList.prototype.forEach = Array.prototype.forEach;'],
  [
    'document.body.append(a);',
    '[Element.prototype, Document.prototype].forEach(function (p) { Object.defineProperty(p, "append", {}); });',
  ],
  ['new Notification("a");', 'function Notification() {}'],
])('`%s` is served by an ignored file, and surfaces when that goes', async (use, polyfill) => {
  const files = { '.guardrails.yml': 'legacy: [{ paths: [legacy], ignore: [legacy/vendor] }]', 'legacy/a.js': use };
  const before = { ...files, 'legacy/vendor/polyfill.js': polyfill };
  expect(await problemsOf(before)).toEqual([]);
  expect((await problemsOf(files, { before })).map(({ path, status }) => [path, status])).toEqual([
    ['legacy/a.js', 'new'],
  ]);
});

test('a polyfill serves only its own group, and a wrapper is none', async () => {
  const files = {
    ...POLICY,
    'modern/polyfill.js': 'window.fetch = f;',
    'legacy/wrap.js': 'if (window.fetch) window.fetch = wrap;',
    'legacy/a.js': 'fetch("/");',
  };
  expect((await problemsOf(files)).map(brief)).toEqual(['error api/global legacy/a.js:1']);
});

test('polyfills may be declared', async () => {
  expect(
    await found(
      'fetch(new Request(a)); document.querySelectorAll("a").forEach(f); Object.values(a);',
      'polyfills: [fetch, NodeList.prototype.forEach]',
    ),
  ).toEqual(['error Object.values']);
});

test.each([
  ['ie 11', ['error Promise', 'error Array.includes', 'error fetch']],
  ['chrome 38', ['error Array.includes', 'error fetch']],
  ['samsung 4', ['error Array.includes']],
  ['ios_saf 10.3', []],
])('the target %s decides', async (target, expected) => {
  expect(await found('new Promise(f); [1].includes(1); fetch("/");', `targets: ["${target}"]`)).toEqual(expected);
});
