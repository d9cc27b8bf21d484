import { apiUsesIn, type ImportedNames } from '../../analysis/js/api-uses.js';
import { apiKey } from '../../analysis/js/polyfills/keys.js';
import type { Script } from '../../analysis/js/script.js';
import type { UseReader } from '../../analysis/js/use-reader.js';
import { describeLacks } from '../../compat/table.js';
import { own } from '../../core/collections.js';
import { spanOf } from '../../core/rule.js';
import { isAssigned } from '../../syntax/javascript.js';
import { COMPATIBILITY_DATA, defineRules, inScript } from '../define.js';
import { ONLY_BUILT_IN } from '../../analysis/js/types/telling.js';
import { isForwarded } from '../../analysis/output/methods.js';
import { ALTERNATIVES } from './alternatives.js';
import type { ApiProblem } from './problem.js';

/** Uses of globals, statics and instance members that a target lacks. */
export function missingApiProblems({ facts }: Script, useAt: UseReader, imported?: ImportedNames): ApiProblem[] {
  return apiUsesIn(facts, imported).map(
    ({ node, name, owner, lacks, servedBy, throws, uncertain: doubt, neededAt }) => {
      const method = facts.isOutput && doubt === 'unknown-receiver' && ONLY_BUILT_IN.includes(name) ? name : undefined;
      const uncertain = method ? undefined : doubt;
      const label = owner === 'Window' ? name : `${owner.replace(/\$$/, '')}.${name}`;
      const effect = throws
        ? 'this line throws there'
        : isAssigned(node)
          ? 'this write does nothing there'
          : 'it is undefined there';
      const provision = { name, keys: servedBy.map((type) => apiKey(type, name)), owner: /(.*)\$$/.exec(owner)?.[1] };
      const isInstance = !/^(Window|Navigator|Document)$|\$$/.test(owner);
      return {
        rule: owner === 'Window' ? 'api/global' : owner.endsWith('$') ? 'api/static' : 'api/member',
        ...spanOf(node.type === 'MemberExpression' ? node.property : node),
        anchor: label,
        impact: throws ? 'crash' : 'silent',
        uncertain,
        method,
        evident: uncertain ? undefined : { api: label, node },
        message: `${name === 'asyncIterator' ? `\`for await\` over a \`${owner}\`` : `\`${label}\``} is missing from ${describeLacks(lacks)}${uncertain === 'unknown-receiver' ? `. If this is the built-in, ${effect}` : `, so ${effect}`}.`,
        help: own(ALTERNATIVES, label) ?? own(ALTERNATIVES, name),
        use: useAt(node, lacks, {
          throws,
          provision,
          testedAs: [name],
          isInstance,
          neededAt,
          isForwarded: facts.isOutput && isForwarded(node, name),
        }),
      };
    },
  );
}

const CRASHES = 'The file parses, but this line throws when it runs, and the code after it never does.';
const TEST_FIRST =
  'Test for it first and fall back, or load a polyfill. If your pages load one already, name it under `polyfills` in the policy.';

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
