import type { AnyNode } from 'acorn';
import { lastName, propertyNameOf } from '../../syntax/javascript.js';
import { flagKey } from './keys.js';
import type { ScriptFacts } from './script-facts.js';
import { isTested } from './tested.js';

/** The names under which a script may offer the result of a feature test to the others. */
export function flagKeys(facts: ScriptFacts): string[] {
  const names = new Set<string | undefined>();
  const seen = new Set<AnyNode>();
  for (const test of [...facts.memberTests, ...[...facts.identifiers, ...facts.members].filter(isTested)]) {
    for (let node: AnyNode | undefined = test; node && !seen.has(node); node = node.parent) {
      seen.add(node);
      names.add(nameOf(node));
      if (node.type !== 'IfStatement' || test.end > node.test.end) continue;
      const { consequent } = node;
      for (const one of consequent.type === 'BlockStatement' ? consequent.body : [consequent])
        if (one.type === 'ExpressionStatement') names.add(nameOf(one.expression));
    }
  }
  // A shorter name is a minifier's, and no other script knows it.
  return [...names].flatMap((name) => (name && name.length > 2 ? flagKey(name) : []));
}

function nameOf(node: AnyNode): string | undefined {
  if (node.type === 'AssignmentExpression') return lastName(node.left);
  if (node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration') return lastName(node.id);
  return propertyNameOf(node);
}
