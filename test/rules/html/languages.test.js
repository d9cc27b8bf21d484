import { expect, test } from 'vitest';
import { inLegacy } from '../../support/memory.js';

const found = async (name, text, group) =>
  (await inLegacy(name, text, group)).map(({ severity, rule }) => `${severity} ${rule}`);

test.each([
  [
    'Mako',
    'a.html',
    '<%inherit file="b.html"/>\n<%def name="a()">',
    "% if a:\nf('${a['b']}', ${g({'c': 1})});\n% else:\n## no (\nf();\n% endif",
    '</%def><% a = 1 %>',
  ],
  ['Mako by its name', 'a.mako', '<%doc>a < b</%doc>', 'f(${a | n});', '<% a = 1 %>'],
  [
    'Mason',
    'a.html',
    '',
    '% if ($a) {\nvar a = <% $b |n,j %>;\n% }\nf(<& /b, c => 1 &>);',
    '<%init>\nmy $a = 1;\n</%init>',
  ],
  ['Bottle', 'a.tpl', '', '% for a in b:\nf({{a}});\n% end', ''],
  ['Twirl', 'a.scala.html', '@(items: List[String])', '@items.map { item =>\nf(@item.id);\n}\n@if(a) { f(); }', ''],
  ['Cheetah', 'a.tmpl', '', "#if $a == 1\n\\$('p').hide();\n#else\nf($b);\n#end if", ''],
  ['web.py', 'a.html', '$def with (a)\n', "$ b = a[1:]\n$if b:\n  \\$('p').text($:json(b));", ''],
  [
    'Jinja with line statements',
    'a.html',
    '# block a\n',
    '# for a in b:\nvar ${a}=${c(a)|safe};\n# endfor',
    '\n# endblock',
  ],
  ['Smarty with only values', 'a.html', '<p>{$a}</p>', 'var a = {$b|json};', ''],
  ['a language with a name after `<?`', 'a.html', '', "f('<?app text('a', b) ?>');", ''],
  ['FreeMarker', 'a.html', '', '<#if a>f(${a});</#if>', ''],
  ['Genshi', 'a.html', '<html xmlns:py="http://genshi.edgewall.org/">', 'f(${a.b});', ''],
])('a script in a page of %s is checked in full', async (_, name, start, script, end) => {
  const page = (last) => `${start}<script>\n${script}\n${last}\n</script>${end}`;
  expect(await found(name, page('done();'))).toEqual([]);
  expect(await found(name, page('fetch(a);'))).toEqual(['error api/global']);
});

test.each([
  ['var a = ${b};', 'warning'],
  ["var a = '${b['c']}';", 'warning'],
  ['var a = %LIMIT%;', 'warning'],
  ['var a = @@version;', 'warning'],
  ['var a = #form.name#;', 'warning'],
  ['#include "b.js"', 'warning'],
  ['var a = <esi:include src="b"/>;', 'warning'],
  ["var a = 'to @b' + ;", 'error'],
  ["f('${a}', { b: });", 'error'],
  ['var a = b % ;', 'error'],
  ['$(a.hide();', 'error'],
])('%s does not parse, at the level %s', async (text, severity) => {
  expect(await found('a.js', text)).toEqual([`${severity} es5/syntax`]);
});

test('a script that does not parse is still searched for syntax that a target lacks', async () => {
  expect(await found('a.js', 'f(() => 1);\nf(%LIMIT%);', 'targets: ["ie 11"], ecmaVersion: latest')).toEqual([
    'warning es5/arrow-function',
    'warning es5/syntax',
  ]);
});
