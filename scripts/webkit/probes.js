// For each feature in the tables: code for the rules to judge, and an expression that asks an engine.
import { PARENTS, scriptSupport } from '../../build/compat/scripts.js';
import { styleSupport } from '../../build/compat/styles.js';

const quoted = JSON.stringify;
const element = (tag) => `document.createElement('${tag}')`;

/** Old WebKit keeps many properties on the instance, so a prototype is no place to ask. */
const INSTANCES = {
  Array: '[]',
  String: "new String('')",
  Date: 'new Date()',
  RegExp: '/a/',
  TypedArray: 'new Uint8Array(1)',
  Document: 'document',
  Navigator: 'navigator',
  Location: 'location',
  History: 'history',
  NodeList: "document.querySelectorAll('a')",
  DOMTokenList: `${element('p')}.classList`,
  FormData: 'new FormData()',
  XMLHttpRequest: 'new XMLHttpRequest()',
  Range: 'document.createRange()',
  DOMRectReadOnly: `${element('p')}.getBoundingClientRect()`,
  Node: element('p'),
  Element: element('p'),
  HTMLElement: element('p'),
  HTMLAnchorElement: element('a'),
  HTMLCanvasElement: element('canvas'),
  HTMLFormElement: element('form'),
  HTMLImageElement: element('img'),
  HTMLInputElement: element('input'),
};

function scriptProbes(support) {
  const globals = support
    .names('globals')
    .map((name) => ({ label: name, script: `window.${name}();`, asks: `${quoted(name)} in window` }));
  const members = support
    .groups()
    .filter((group) => group.startsWith('.'))
    .flatMap((group) =>
      support.names(group).flatMap((owner) => {
        const object = owner.endsWith('$')
          ? `window.${owner.slice(0, -1)}`
          : Object.hasOwn(PARENTS, owner) && INSTANCES[owner];
        const label = owner.replace('$', '') + group;
        return object ? { label, script: `${object}${group}();`, asks: `${quoted(group.slice(1))} in ${object}` } : [];
      }),
    );
  return [...globals, ...members];
}

function styleProbes(support) {
  const isStandard = (name) => !name.startsWith('-');
  const declaration = (property, value, label) => ({
    label,
    style: `a { ${property}: ${value}; }`,
    asks: `accepts(${quoted(property)}, ${quoted(value)})`,
  });
  return [
    ...support
      .names('properties')
      .filter(isStandard)
      .flatMap((property) => [
        declaration(property, 'inherit', property),
        ...support
          .names(`=${property}`)
          .filter(isStandard)
          .map((value) => ({ ...declaration(property, value, `${property}: ${value}`), property })),
      ]),
    ...support.names('units').map((unit) => declaration('width', `1${unit}`, `1${unit}`)),
    ...support
      .names('selectors')
      .filter(isStandard)
      .map((name) => ({ label: `:${name}`, style: `b, a:${name} { color: red; }`, asks: `selects(${quoted(name)})` })),
  ];
}

export const probesFor = (targets) => [...scriptProbes(scriptSupport(targets)), ...styleProbes(styleSupport(targets))];

/** ES5, for the engine. It yields one boolean for each probe. */
export const programFor = (probes) => `
  function accepts(property, value) {
    var style = document.createElement('p').style;
    style.setProperty(property, value);
    return style.length > 0;
  }
  function selects(name) {
    return [':' + name, '::' + name, ':' + name + '(a)', ':' + name + '(1)'].some(function (form) {
      try { document.querySelector('a' + form); return true; } catch (error) { return false; }
    });
  }
  JSON.stringify(${quoted(probes.map(({ asks }) => asks))}.map(function (question) {
    try { return eval(question); } catch (error) { return false; }
  }));`;
