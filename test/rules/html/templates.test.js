import { expect, test } from 'vitest';
import { covered, inLegacy } from '../../support/memory.js';

const found = async (text, name = 'a.html') =>
  (await inLegacy(name, text)).map((finding) => `${finding.rule} ${covered(text, finding)}`);

test.each([
  [
    '<a href=" JavaScript:go(`a`)"><form action="javascript:fetch(u)">',
    ['es5/template-literal `a`', 'api/global fetch'],
  ],
  ['<td><a ONCLICK="if (a &amp;&amp; b) go(x =&gt; 1)">', ['es5/arrow-function x =&gt; 1']],
  ['<a onclick=f(`a`) style=inset:0>', ['es5/template-literal `a`', 'css/inset inset:0']],
  ['<input onkeyup="use(event.key); this.after(x)">', ['api/member key', 'api/member after']],
  [
    '<script>{% if a %}var x = 1;{% elif b %}let y;{% else %}{% if c %}f();{% else %}const z = 1;{% endif %}{% endif %}</script>',
    ['es5/let let', 'es5/const const'],
  ],
  ['<script>var a = {{ one }} {{ two }};\nlet b;</script>', ['es5/let let']],
  ['<script>var a = <?php echo json_encode($a->b); ?>; let b;</script>', ['es5/let let']],
  ['<script>var a = <%= raw @a.to_json %>; <% if b %>let c;<% end %></script>', ['es5/let let']],
  ['<script>var a = {{{json a}}}; {{#if b}}f(){{else}}let c;{{/if}}</script>', ['es5/let let']],
  ['<p style="{{ extra }} display: grid">', ['css/grid display: grid']],
  ['<style>@media print{#a{inset:0}}\n</style>{# note #}', ['css/inset inset:0']],
  ['{% verbatim %}<script>let a = "{{";</script>{% endverbatim %}', ['es5/let let']],
  ['<script>var a = ;</script>', ['es5/syntax ;']],
  ['<script>let a;', ['es5/let let']],
  ['<script>f("{{"); let a = { b: { c: 1 }};</script>', ['es5/let let']],
  [
    '<style><!-- a { inset: 0 } --></style><script><![CDATA[ let a; ]]></script><a ontology="two words">',
    ['css/inset inset: 0', 'es5/let let'],
  ],
  ['<img src="{% static \'a.webp\' %}">', ['html/image-format src="{% static \'a.webp\' %}"']],
  ['<picture><source srcset="a.avif"><img src="a.jpg"></picture>', ['html/image-format srcset="a.avif"']],
])('%s', async (text, expected) => {
  expect(await found(text)).toEqual(expected);
});

test.each([
  '<a href="javascript:void()"><a href="javascript:"><a href="javascript:;"><a href="javascript:a%20=>b"><a title="javascript:a => b">',
  '<script>f({% for a in b %}{{ a }}{% if not forloop.last %},{% endif %}{% endfor %});</script>',
  '<script>var o = { {{ pairs }} }, p = { {% for k in a %}"{{ k }}": 1,{% endfor %} };</script>',
  '<script>{{ setup|safe }}\nvar url = "{% url "a" %}", n = {% trans "x" %};</script>',
  '<script>var a = <?php if ($a): ?>1<?php else: ?>2<?php endif; ?>;</script><?php // <script>let a</script>',
  "<?php preg_match('/(?P<a>\\'b)?>(?P<script>c)/', $d); /* ?> <script> */ $e = <<<HTML\n?><style>{$f}</style>\nHTML;\nforeach ($g as $h => $i) {} // it's done ?><p>",
  '<script><%# let a %>{{!-- let }} b --}}var c;</script>',
  '<style>{% include "a.css" %} {{ selector }} { {{ name }}: {{ value }}px; }</style>',
  '<script type="application/json">{"a": 1}</script><script type="importmap">{}</script><textarea><script>let a</script></textarea>',
  '<!-- <script>let a</script> --><script><!--\nvar a;\n//--></script>',
  '<script type="module">let a;</script><script nomodule src="old.js"></script>',
  '<script>window.fetch = f;</script><a onclick="fetch(a)">',
  '<script>\n// guardrails-disable-next-line es5/let -- admin only\nlet a;</script>\n{# guardrails-disable-next-line css/* -- print only #}\n<p style="inset: 0">',
])('silent: %s', async (text) => {
  expect(await found(text)).toEqual([]);
});

test('a templated script or style sheet is read as one', async () => {
  expect(await found('let a = <%= a %>;', 'a.js.erb')).toEqual(['es5/let let']);
  expect(await found('a { inset: {{ a }} }', 'a.css.j2')).toEqual(['css/inset inset: {{ a }}']);
});
