import type { AnyNode } from 'acorn';
import type { Target } from '../../../compat/browsers.js';
import { type Identity, identitiesOf } from '../../../compat/user-agents.js';
import { own } from '../../../core/collections.js';
import { withinTime } from '../../../core/time-limit.js';
import { keyName, lastName } from '../../../syntax/javascript.js';
import { onlyValue } from '../scopes.js';
import type { ScriptFacts } from '../script-facts.js';

/** Works an expression out for a browser, with the engine's own string functions. Nothing of the script runs. */
type Reading = (identity: Identity) => unknown;

const METHODS = /^(test|exec|match|search|indexOf|includes|startsWith|toLowerCase|toUpperCase|split)$/;
const FUNCTIONS: Record<string, (value: never) => unknown> = { parseInt, parseFloat, Number, Boolean };
const OPERATORS: Record<string, (a: never, b: never) => unknown> = {
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  '==': (a, b) => String(a ?? null) === String(b ?? null),
  '!=': (a, b) => String(a ?? null) !== String(b ?? null),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '||': (a, b) => a || b,
  '&&': (a, b) => a && b,
};
const UNARY: Record<string, (a: number) => unknown> = { '!': (a) => !a, '-': (a) => -a, '+': Number, '~': (a) => ~a };
const MAX_DEPTH = 12;
const MILLISECONDS = 1000;

/** The targets on which a test of the browser's name never has this outcome. */
export function keptOutByName(test: AnyNode, outcome: boolean, facts: ScriptFacts): Target[] {
  let asksForName = false;
  const read = (node: AnyNode | undefined, depth: number): Reading | undefined => {
    const part = (child: AnyNode | undefined): Reading | undefined => read(child, depth + 1);
    if (!node || depth > MAX_DEPTH) return undefined;
    const name = lastName(node) ?? '';
    const owner = (): string | undefined => ('object' in node ? facts.types().nameOf(node.object) : undefined);
    if (Object.hasOwn(identitiesOf(facts.support.targets[0] as Target)[0] ?? {}, name))
      if (/^(Navigator|Document|Window)$/.test(owner() ?? '')) {
        asksForName = true;
        return (identity) => identity[name as keyof Identity];
      }
    switch (node.type) {
      case 'Literal':
        return () => (node.value instanceof RegExp ? new RegExp(node.value) : node.value);
      case 'Identifier':
        return part(onlyValue(facts.scopes().variableOf(node)));
      case 'ChainExpression':
        return part(node.expression);
      case 'UnaryExpression': {
        const [operate, value] = [own(UNARY, node.operator), part(node.argument)];
        return operate && value && ((identity) => operate(value(identity) as number));
      }
      case 'LogicalExpression':
      case 'BinaryExpression': {
        const [operate, left] = [own(OPERATORS, node.operator), part(node.left)];
        // `navigator.userAgent || window.opera` never gets to its right side.
        const right = left && (part(node.right) ?? (lastName(node.left) === 'userAgent' ? left : undefined));
        return operate && left && right && ((one) => operate(left(one) as never, right(one) as never));
      }
      case 'MemberExpression': {
        const list = node.property.type === 'Literal' ? part(node.object) : undefined;
        const index = node.property.type === 'Literal' ? Number(node.property.value) : 0;
        return list && ((identity) => (list(identity) as unknown[] | null)?.[index]);
      }
      case 'CallExpression': {
        const { callee, arguments: given } = node;
        const isMethod = callee.type === 'MemberExpression' && METHODS.test(keyName(callee) ?? '');
        const convert = callee.type === 'Identifier' ? own(FUNCTIONS, callee.name) : undefined;
        const receiver = isMethod ? part(callee.object) : undefined;
        const argument = given[0] ? (receiver ?? convert) && part(given[0]) : () => undefined;
        if (!argument || (!receiver && !convert)) return undefined;
        return (identity) => {
          if (convert) return convert(argument(identity) as never);
          const object = receiver?.(identity) as Record<string, ((value: unknown) => unknown) | undefined> | undefined;
          return object?.[lastName(callee) ?? '']?.(argument(identity));
        };
      }
      default:
        return undefined;
    }
  };
  const reading = facts.namesBrowser ? read(test, 0) : undefined;
  if (!reading || !asksForName) return [];
  const isKeptOut = (target: Target): boolean => identitiesOf(target).every((one) => Boolean(reading(one)) !== outcome);
  try {
    return withinTime(MILLISECONDS, () => facts.support.targets.filter(isKeptOut))?.result ?? [];
  } catch {
    // A text that is no pattern, for one. The browser would fail on it too.
    return [];
  }
}
