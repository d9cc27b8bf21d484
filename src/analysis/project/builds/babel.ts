import { keysOfCoreJs } from '../../../compat/core-js.js';
import { LATEST_EDITION } from '../../../policy/groups.js';
import { keyName, parseScript, stringValue, walk } from '../../../syntax/javascript.js';
import { declaredKeys } from '../../js/polyfills/keys.js';
import { truthOf } from '../../js/tested.js';

/** Presets that add the core-js modules that the source needs, unless they are told not to. */
const INJECTING_PRESET = /^(@vue\/(app|cli-plugin-babel\/preset|babel-preset-app)|(babel-plugin-)?polyfill-corejs3)$/;

/** Plugins that replace each call of one built-in. */
const REPLACING_PLUGINS: [RegExp, string][] = [
  [/transform-object-assign$/, 'Object.assign'],
  [/^(babel-plugin-)?array-includes$/, 'Array.includes'],
  [/transform-object-set-prototype-of-to-assign$/, 'Object.setPrototypeOf'],
  [/transform-array-from$/, 'Array.from'],
];

/** What Babel adds or replaces wherever the source needs it. The configuration is read, never run. */
export function keysOfBabel(path: string, text: string): string[] {
  const { program } = parseScript(/\.[cm]?js$/.test(path) ? text : `(${text}\n)`, LATEST_EDITION);
  const settings: (string | undefined)[] = [];
  const names: string[] = [];
  let hasCoreJsOption = false;
  walk(program, (node) => {
    if (node.type === 'Property' && keyName(node) === 'useBuiltIns') settings.push(stringValue(node.value));
    if (node.type === 'Property' && keyName(node) === 'corejs') hasCoreJsOption ||= truthOf(node.value) !== false;
    if (node.parent?.type === 'ArrayExpression') names.push(stringValue(node) ?? '');
  });
  const injects = (name: string): boolean =>
    INJECTING_PRESET.test(name) || (name.endsWith('transform-runtime') && hasCoreJsOption);
  if (settings.includes('usage') || (settings.length === 0 && names.some(injects))) return keysOfCoreJs('stable');
  return replacedBy(names);
}

const replacedBy = (plugins: readonly string[]): string[] =>
  REPLACING_PLUGINS.flatMap(([plugin, api]) => (plugins.some((name) => plugin.test(name)) ? declaredKeys(api) : []));
