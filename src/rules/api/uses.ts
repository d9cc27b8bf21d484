import { unguardedUses } from '../../analysis/js/api-uses.js';
import type { Guards } from '../../analysis/js/guards/guards.js';
import { apiKey, type ApiProblem } from '../../analysis/js/polyfills/keys.js';
import type { ScriptFacts } from '../../analysis/js/script-facts.js';
import { describeLacks } from '../../compat/table.js';
import { own } from '../../core/collections.js';
import { isAssigned } from '../../syntax/javascript.js';
import { COMPATIBILITY_DATA, defineRules, inScript } from '../define.js';
import { ALTERNATIVES } from './alternatives.js';

/** Uses of globals, statics and instance members that a target lacks. */
export function missingApiProblems(facts: ScriptFacts, guards: () => Guards): ApiProblem[] {
  return unguardedUses(facts, guards).flatMap((use) => {
    const { node, name, owner, throws } = use;
    const label = owner === 'Window' ? name : `${owner.replace(/\$$/, '')}.${name}`;
    const effect = throws
      ? 'this line throws there'
      : isAssigned(node)
        ? 'this write does nothing there'
        : 'it is undefined there';
    const key = node.type === 'MemberExpression' ? node.property : node;
    return [
      {
        rule: owner === 'Window' ? 'api/global' : owner.endsWith('$') ? 'api/static' : 'api/member',
        start: key.start,
        end: key.end,
        anchor: label,
        evident: use.isEvident ? { api: label, node } : undefined,
        severity:
          throws && use.isEvident && !guards().isCaught(node) && !guards().isInDoubt(node, use, use.lacks)
            ? 'error'
            : 'warning',
        message: `\`${label}\` is missing from ${describeLacks(use.lacks)}${use.servedBy.includes('*') ? `. If this is the built-in method, ${effect}` : `, so ${effect}`}.`,
        help: own(ALTERNATIVES, label) ?? own(ALTERNATIVES, name),
        dependsOnState: /^(Window|Navigator)$/.test(owner) && guards().dependsOnState(node, use, use.lacks),
        knownBy: use.knownBy,
        unless: { name, keys: use.servedBy.map((kind) => apiKey(kind, name)) },
      } satisfies ApiProblem,
    ];
  });
}

const CRASHES = 'The file parses, but this line throws when it runs, and the code after it never does.';
const TEST_FIRST =
  'Test for it first and fall back, or load a polyfill. One that lives outside the group goes under `polyfills`.';

export const USE_RULES = defineRules('api', COMPATIBILITY_DATA, {
  global: {
    severity: 'error',
    title: 'A global that a target lacks',
    why: CRASHES,
    help: TEST_FIRST,
    bad: inScript("fetch('/recipes');"),
    good: inScript("if (window.fetch) { fetch('/recipes'); }"),
  },
  static: {
    severity: 'error',
    title: 'A static member that a target lacks',
    why: CRASHES,
    help: TEST_FIRST,
    bad: inScript('Object.values(map);'),
    good: inScript('Object.keys(map).map(function (key) { return map[key]; });'),
  },
  member: {
    severity: 'error',
    title: 'An instance member that a target lacks',
    why: 'A missing method throws when it is called, and a missing property reads as undefined.',
    help: TEST_FIRST,
    bad: inScript("document.querySelectorAll('a').forEach(mark);"),
    good: inScript("Array.prototype.forEach.call(document.querySelectorAll('a'), mark);"),
  },
});
