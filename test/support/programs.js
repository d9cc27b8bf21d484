import fc from 'fast-check';

/** ES5 that each page starts with. `tick` and `spy.seen` show how often, and in which order, things are worked out. */
export const PRELUDE = `
var output = [], later = [], count = 0;
function show(value, depth) {
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return typeof value + ':' + String(value);
  if (depth > 2 || value === window) return 'object';
  return (Array.isArray(value) ? value.length : '') + '{' + Object.keys(value).map(function (key) { return key + '=' + show(value[key], depth + 1); }).join() + '}';
}
function log(value) { output.push(show(value, 0)); }
function tick(value) { output.push('tick ' + ++count); return value; }
function all() { return Array.prototype.slice.call(arguments); }
function listed(object) { var keys = []; for (var key in object) keys.push(key); return keys; }
var both = { valueOf: function () { return 1; }, toString: function () { return 'text'; } };
var box = { tag: 5, a: { a: 0, b: null, m: function (x) { return [this.a, x]; } }, b: '', m: function (x) { return this.tag; } };
`;

/** A script outside the group, which the page loads first. */
export const outsider = fc
  .subarray(['i = 9;', 'value = 9;', 'Object.assign(window, { c: 9 });', "window['d'] = 9;"], { maxLength: 1 })
  .map(
    ([leak = '']) => `function leak() { ${leak} }
function Base() { this.list = new Set([2]); }
var cursor = { split: function () { return new Set([3]); } };
leak();
later.push(function () { ${leak.includes('window') ? `log(window.${leak.includes('c:') ? 'c' : 'd'});` : ''} });`,
  );

// Few names, so that shadowing, capture and early use come up often.
const variable = fc.constantFrom('a', 'b', 'c', 'd', 'i', 'value');
const keyword = fc.constantFrom('let', 'const', 'var');
const key = fc.constantFrom('a', 'b', 'm');
/** Fills a template with one choice from each of its arbitraries. */
const code = (texts, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: texts }, ...values));
const using = (arbitrary, write) => arbitrary.chain((value) => write(fc.constant(value)));

export const { script } = fc.letrec((tie) => {
  const [value, statement, list] = [tie('value'), tie('statement'), tie('list')];
  const block = fc.array(statement, { minLength: 1, maxLength: 3 }).map((statements) => statements.join('\n'));
  const subject = fc.oneof(
    variable,
    fc.constantFrom('box', 'box.a', 'tick(box)', 'tick(null)', 'this'),
    code`(${value})`,
  );
  const link = fc.oneof(
    code`?.${key}`,
    code`?.${key}`,
    code`.${key}`,
    code`?.['a']`,
    code`?.m(${value})`,
    code`.m?.(${value})`,
    code`?.m?.()`,
  );
  const pattern = fc.oneof(
    fc.constantFrom(
      '{ a }',
      '{ a, b }',
      '{ a: c, b: d }',
      '{ a: { b } }',
      "{ 'a': d, ['b']: c }",
      '{ a: { a: c } = box }',
    ),
    code`{ a = ${value}, b: c = ${value} }`,
  );
  const parameters = fc.oneof(
    code`${variable} = ${value}`,
    code`d, ${variable} = ${value}, ...rest`,
    code`...${variable}`,
    code`${pattern} = box, i = ${value}`,
  );
  const members = fc
    .subarray([0, 1, 2, 3, 4, 5, 6, 7])
    .chain((chosen) =>
      fc
        .tuple(
          code`tag = ${value}; // kept\n`,
          code`constructor(${variable} = 1) { this.tag = tick(4); this.d = box.a.b?.a; ${statement} }`,
          code`get a() { return tick(this.tag); }`,
          code`static b = ${value};`,
          code`m(...rest) { later.push(() => log(this)); return ${value}; }`,
          code`static m() { return this === K; }`,
          fc.constant('static get a() { return this.b; }'),
          code`c = ${variable};`,
        )
        .map((texts) => chosen.map((at) => texts[at]).join('\n')),
    );
  return {
    list: fc.oneof(
      { maxDepth: 2, depthIdentifier: 'program' },
      fc.constantFrom(
        '[1, 2]',
        'items',
        "'x,y'.split(',')",
        '[1, , 3]',
        'Array(2)',
        'new Set([1])',
        "'ab'",
        'Object.keys(box)',
      ),
      variable,
      code`[${value}, ${value}]`,
      code`[...${list}]`,
      code`[${value}, ...${list}, ${value}]`,
      code`[...items, items.pop(), ...${list}]`,
    ),
    value: fc.oneof(
      { maxDepth: 2, depthIdentifier: 'program' },
      fc.constantFrom(
        '0',
        '0b101',
        '1_000',
        "'\\u{61}'",
        '""',
        'both',
        'box',
        'null',
        'undefined',
        '`a\\`\n\\u{e9}\'"`',
        'this.tag',
        'count',
      ),
      variable,
      list,
      code`tick(${value})`,
      code`(${variable} = ${value})`,
      code`\`\${${value}}\${${value}}!\``,
      code`\`<\${${value}}>\`.length`,
      code`(${value}) + (${value})`,
      code`(${value}) ** 2`,
      code`((${value}) ${fc.constantFrom('&&', '||')} ${subject}${link})`,
      code`${subject}${link}${link}`,
      code`!${subject}${link}`,
      code`(${subject}${link} === 0)`,
      code`(${subject}${link} ?? ${subject})`,
      code`(${subject} ?? ${subject} ?? ${subject}${link})`,
      code`(${variable} => (${value}))(${value},)`,
      code`((${parameters}) => [${value}, ${variable}])(${fc.constantFrom('', 'undefined, 1', 'box, null, 2, 3')})`,
      code`({ tag: 2, m() { return (() => (${value}))(); } }).m()`,
      code`({ ${variable} })`,
      code`({ a: ${value}, [${value}]: ${value}, b: ${value} })`,
      code`({ c: ${value}, ...${fc.oneof(variable, fc.constantFrom('box', 'tick(null)'))}, a: ${value} })`,
      code`all(...${list})`,
      code`box.a.m(${value}, ...${list})`,
    ),
    statement: fc.oneof(
      { maxDepth: 3, depthIdentifier: 'statements' },
      code`log(${value});`,
      code`try { log(${value}); } catch { log('threw'); }`,
      using(variable, (name) => code`${keyword} ${name} = ${value}; log(${name});`),
      using(variable, (name) => code`{ ${keyword} ${name} = ${value}; later.push(() => log(${name})); }`),
      using(variable, (name) => code`let ${name}; log(${name}); ${name} = ${value};`),
      code`${keyword} ${pattern} = ${subject}; log([a, b, c, d]);`,
      code`${keyword} [c, d = 1, ...rest] = ${list}; log([c, d, rest]);`,
      code`;[a, box.b] = [b, ${value}]; log([a, box]);`,
      code`${variable} ${fc.constantFrom('||=', '&&=', '??=')} ${value};`,
      code`;${subject}${link};`,
      code`later.push(() => { log(${value}); });`,
      code`{ ${block} }`,
      code`if (${value}) { ${block} } else log(${value});`,
      code`if (${value}) { ${block} } else { ${block} }`,
      using(fc.constantFrom('j', 'k'), (name) => code`for (let ${name} = 0; ${name} < 2; ${name}++) { ${block} }`),
      code`for (${keyword} ${variable} of ${list}) { ${block} }`,
      using(variable, (name) => code`for (const ${name} of ${list}) log(${name});`),
      code`for (const [c, d] of [[1, 2], [3]]) { log([c, d]); ${statement} }`,
      code`[1, 2].forEach((d) => { ${block} });`,
      using(variable, (name) => code`for (const ${name} in { x: 1, y: 2 }) later.push(function () { log(${name}); });`),
      code`(function (${parameters}) { ${block} }).call({ tag: 3 });`,
      code`{ class K { ${members} }\nlog([new K(), new K().a, K.b, K.m?.(), new K().m?.(1), listed(new K()), Object.keys(K)]); }`,
      code`(function () { class K { ${members} }\nclass L extends K { ${fc.constantFrom('', 'a = 1;', 'static a = 2;', 'set c(v) { tick(v); }')} constructor() { super(2); this.b = ${value}; } m() { return [super.m(1), 1]; } }\nlog([new L(), new L().m(), new L() instanceof K, L.a, L.b, listed(new L())]); })();`,
      code`(function () { function F() {} F.prototype = { get a() { return 1; } }; class L extends F { a = ${value}; } log(new L().a); })();`,
      code`(function () { function A() { this.list = [1]; } function B() { Base.call(this); } B.prototype.m = function () { for (const x of this.list) log(x); }; new B().m(); })();`,
      code`log((function (${parameters}) {}).length);`,
      code`(function () { log(Object.${fc.constantFrom('entries', 'values')}(arguments)); })(${value}, 1);`,
      code`for (const item of ${list}) { leak(); log(item); }`,
      code`for (const item of cursor.split()) log(item);`,
    ),
    script: fc.oneof(
      block,
      block.map(
        (body) =>
          `(function () {\nvar a = 7, b = box, c, d, i = 0, value = [1];\nconst items = [4, 5];\n(function () {\n${body}\n}).call({ tag: 1 });\n})();`,
      ),
      block.map(
        (body) => `(function (a, b, c, d, i, value) {\nconst items = [4, 5];\n{\n${body}\n}\n}).call(box, 0, box);`,
      ),
    ),
  };
});
