// For a feature of browser-compat-data: its family, and the plainest code that uses it, where its path spells that.
import { nodeAt } from './bcd.js';
import { UNIT_FAMILIES } from './style-table.js';

const script = (text) => ({ extension: 'ts', text });
const sheet = (text) => ({ extension: 'css', text });
const page = (text) => ({ extension: 'html', text });

function member(path, owner, key) {
  const name = key.replace(/_static$/, '');
  const isInstance = path.startsWith('api') ? name === key : /prototype/.test(nodeAt(path).__compat.spec_url);
  if (owner.split('.').at(-1) === key) return script(`new ${owner}();`);
  if (key === '@@asyncIterator') return script(`async (a: ${owner}) => { for await (const b of a); };`);
  if (key === '@@iterator') return script(`(a: ${owner}) => [...a];`);
  return script(
    isInstance ? `(a: ${owner}) => a.${name}();` : `${owner.replace('TypedArray', 'Uint8Array')}.${name}();`,
  );
}

const option = (_, owner, callee, name) =>
  script(
    owner.endsWith(callee) ? `new ${owner}(a, { ${name}: 1 });` : `(a: ${owner}) => a.${callee}(b, { ${name}: 1 });`,
  );
const OPTION = String.raw`\.((?:Intl\.)?\w+)\.(\w+)(?:\.options_parameter)?\.options_(\w+)_parameter$`;

/** The first pattern that matches the path decides. */
const FAMILIES = [
  ['Language: built-ins', /^javascript\.builtins\.(\w+)$/, (_, name) => script(`${name}.a;`)],
  ['Language: built-ins', /^javascript\.builtins\.((?:Intl\.)?[A-Z]\w+)\.([a-zA-Z\d]+)$/, member],
  ['Language: syntax and options', new RegExp(`^javascript\\.builtins${OPTION}`), option],
  ['Language: syntax and options', /^javascript\./],
  ['DOM: interfaces and globals', /^api\.(\w+)$/, (_, name) => script(`new ${name}();`)],
  [
    'DOM: events',
    /^api\.(\w+)\.(\w+)_event$/,
    (_, owner, name) => script(`(a: ${owner}) => a.addEventListener('${name}', f);`),
  ],
  ['DOM: members', /^api\.(\w+)\.([a-zA-Z\d@]+(?:_static)?)$/, member],
  ['DOM: options and behaviour', new RegExp(`^api${OPTION}`), option],
  ['DOM: options and behaviour', /^api\./],
  ['CSS: properties', /^css\.properties\.([a-z-]+)$/, (_, name) => sheet(`a { ${name}: b; }`)],
  ['CSS: values', /^css\.properties\.([a-z-]+)\.([a-z\d-]+)$/, (_, name, value) => sheet(`a { ${name}: ${value}; }`)],
  ['CSS: values', /^css\.types\.global_keywords\.(.+)$/, (_, value) => sheet(`a { top: ${value}; }`)],
  [
    'CSS: values',
    /^css\.types\.length\.(.+)$/,
    (_, key) => sheet(`a { top: 1${(UNIT_FAMILIES[key] ?? key).replace(/ .*/, '')}; }`),
  ],
  ['CSS: values', /^css\.types\.(?:[a-z-]+\.)?([a-z\d-]+)$/, (_, name) => sheet(`a { top: ${name}(1); }`)],
  ['CSS: selectors and at-rules', /^css\.selectors\.([a-z-]+)$/, (_, name) => sheet(`a, a:${name} { top: 0; }`)],
  ['CSS: selectors and at-rules', /^css\.at-rules\.([a-z-]+)$/, (_, name) => sheet(`@${name} a { }`)],
  ['CSS: selectors and at-rules', /^css\.at-rules\.media\.([a-z-]+)$/, (_, name) => sheet(`@media (${name}) { }`)],
  ['CSS: later forms', /^css\./],
  ['HTML', /^html\.elements\.(\w+)$/, (_, name) => page(`<${name}></${name}>`)],
  ['HTML', /^html\.elements\.input\.type_([a-z-]+)$/, (_, type) => page(`<input type="${type}">`)],
  ['HTML', /^html\.elements\.(\w+)\.([a-z-]+)$/, (_, name, attribute) => page(`<${name} ${attribute}></${name}>`)],
  ['HTML', /^html\.global_attributes\.([a-z-]+)$/, (_, attribute) => page(`<a ${attribute}></a>`)],
  ['HTML', /^html\./],
  ['SVG and WebAssembly', /^/],
];

export function sampleOf(path) {
  const [family, pattern, write] = FAMILIES.find(([, one]) => one.test(path));
  return { family, file: write?.(...pattern.exec(path)) };
}
