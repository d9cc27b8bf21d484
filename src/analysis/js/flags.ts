import type { AnyNode } from 'acorn';
import { lastName, propertyNameOf, stringValue } from '../../syntax/javascript.js';
import { borrowedKey, flagKey, testKey, TREE_PROPERTY } from './polyfills/keys.js';
import type { ScriptFacts } from './script-facts.js';
import { isTested } from './tested.js';

/** The names under which a script may offer the result of a feature test to the others. */
export function flagKeys(facts: ScriptFacts): string[] {
  const names = new Set<string | undefined>();
  const tested = new Set<string>();
  const seen = new Set<AnyNode>();
  for (const test of [...facts.memberTests, ...[...facts.identifiers, ...facts.members].filter(isTested)]) {
    tested.add(testKey((test.type === 'BinaryExpression' ? stringValue(test.left) : lastName(test)) ?? ''));
    for (let node: AnyNode | undefined = test; node && !seen.has(node); node = node.parent) {
      seen.add(node);
      names.add(nameOf(node));
      if (node.type !== 'IfStatement' || test.end > node.test.end) continue;
      const { consequent } = node;
      for (const one of consequent.type === 'BlockStatement' ? consequent.body : [consequent])
        if (one.type === 'ExpressionStatement') names.add(nameOf(one.expression));
    }
  }
  if (facts.propertyValues(TREE_PROPERTY).some(({ type }) => type === 'ArrayExpression'))
    tested.add(borrowedKey(TREE_PROPERTY));
  // A shorter name is a minifier's, and no other script knows it.
  return [...tested, ...[...names].flatMap((name) => (name && name.length > 2 ? flagKey(name) : []))];
}

function nameOf(node: AnyNode): string | undefined {
  if (node.type === 'AssignmentExpression') return lastName(node.left);
  if (node.type === 'VariableDeclarator' || node.type === 'FunctionDeclaration') return lastName(node.id);
  return propertyNameOf(node);
}
