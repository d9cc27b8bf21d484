import type { AnyNode } from 'acorn';
import { keysOfCoreJs } from '../../compat/core-js.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import { keyName, parseScript, stringValue, walk } from '../../syntax/javascript.js';
import { likelyKey } from './keys.js';
import { keysOfDependencies } from './packages.js';

/** Presets that add the core-js modules that the source needs, unless they are told not to. */
const INJECTING_PRESET = /^(@vue\/(app|cli-plugin-babel\/preset|babel-preset-app)|(babel-plugin-)?polyfill-corejs3)$/;

/** What a Babel configuration or a package.json tells of the polyfills in a build. */
export function keysOfBuild(path: string, text: string): Set<string> {
  return new Set([
    ...(injectsCoreJs(path, text) ? keysOfCoreJs('stable') : []),
    ...(path.endsWith('package.json') ? keysOfDependencies(text).map(likelyKey) : []),
  ]);
}

/** Whether a Babel configuration has core-js added wherever the source needs it. It is read, never run. */
function injectsCoreJs(path: string, text: string): boolean {
  const { program } = parseScript(/\.[cm]?js$/.test(path) ? text : `(${text}\n)`, LATEST_EDITION);
  const settings: AnyNode[] = [];
  let hasPreset = false;
  walk(program, (node) => {
    if (node.type === 'Property' && keyName(node) === 'useBuiltIns') settings.push(node.value);
    hasPreset ||= node.parent?.type === 'ArrayExpression' && INJECTING_PRESET.test(stringValue(node) ?? '');
  });
  return settings.some((value) => stringValue(value) === 'usage') || (hasPreset && settings.length === 0);
}
