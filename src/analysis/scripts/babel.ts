import type { AnyNode } from 'acorn';
import { LATEST_EDITION } from '../../policy/groups.js';
import { keyName, parseScript, stringValue, walk } from '../../syntax/javascript.js';

/** Presets that add the core-js modules that the source needs, unless they are told not to. */
const INJECTING_PRESET = /^(@vue\/(app|cli-plugin-babel\/preset|babel-preset-app)|(babel-plugin-)?polyfill-corejs3)$/;

export const BABEL_MENTIONS = ['useBuiltIns', '@vue/', 'polyfill-corejs3'];

/** Whether a Babel configuration has core-js added wherever the source needs it. It is read, never run. */
export function injectsCoreJs(path: string, text: string): boolean {
  const { program } = parseScript(/\.[cm]?js$/.test(path) ? text : `(${text}\n)`, LATEST_EDITION);
  const settings: AnyNode[] = [];
  let hasPreset = false;
  walk(program, (node) => {
    if (node.type === 'Property' && keyName(node) === 'useBuiltIns') settings.push(node.value);
    hasPreset ||= node.parent?.type === 'ArrayExpression' && INJECTING_PRESET.test(stringValue(node) ?? '');
  });
  return settings.some((value) => stringValue(value) === 'usage') || (hasPreset && settings.length === 0);
}
