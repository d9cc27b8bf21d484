import type { AnyNode, ClassBody } from 'acorn';
import { memoize } from '../../core/collections.js';
import { isWithin } from '../../core/rule.js';
import { type AnyFunction, closest, isFunction, lastName } from '../../syntax/javascript.js';
import { onlyReads } from './order.js';
import { type Reference, type Scope, Scopes } from '../../analysis/js/scopes.js';

const MAX_CALLERS = 500;

/** They never call a function before the running script has ended. */
const SCHEDULERS =
  /^(addEventListener|removeEventListener|setTimeout|setInterval|requestAnimationFrame|then|catch|finally|\w+Observer)$/;

/** When code can first run. Before its declaration, a `let` throws where a `var` gives undefined. */
export class Timing {
  constructor(private readonly scopes: Scopes) {}

  /** The earliest offset in a scope at which a use can run. */
  runsFrom({ identifier }: Reference, scope: Scope): number {
    const trigger = triggerOf(identifier, scope);
    return typeof trigger === 'number' ? trigger : this.#firstCallIn(scope)(trigger);
  }

  /** A named function runs no earlier than the first mention of it, or of a named function that mentions it. */
  readonly #firstCallIn = memoize((scope: Scope) =>
    memoize((name: AnyNode): number => {
      let first = Infinity;
      const reached = new Set([name]);
      for (const callee of reached) {
        // Giving up only withholds a fix, and keeps the work linear.
        if (reached.size > MAX_CALLERS) return -1;
        for (const mention of this.scopes.variableOf(callee)?.references ?? []) {
          const isIdle = !mention.isRead() || (canWait(scope) && isScheduled(mention.identifier));
          const trigger = isIdle ? Infinity : triggerOf(mention.identifier, scope);
          if (typeof trigger === 'number') first = Math.min(first, trigger);
          else reached.add(trigger);
        }
      }
      return first;
    }),
  );
}

/** The offset from which a node can run, or the name through which alone it can be reached. */
function triggerOf(node: AnyNode, scope: Scope): number | AnyNode {
  const { block } = scope;
  let outermost: AnyFunction | undefined;
  for (
    let owner = closest(node, isFunction);
    owner && owner !== block && isWithin(owner, block);
    owner = closest(owner, isFunction)
  ) {
    if (canWait(scope) && isScheduled(owner)) return Infinity;
    outermost = owner;
  }
  return (outermost && nameHolding(outermost)) ?? node.start;
}

/** An `await` lets scheduled functions run in the middle of a scope. */
const canWait = ({ variableScope: { block } }: Scope): boolean =>
  !isFunction(block) || !(block.async || block.generator);

function isScheduled(value: AnyNode): boolean {
  const { parent } = value;
  if (parent?.type !== 'CallExpression' && parent?.type !== 'NewExpression') return false;
  const name = lastName(parent.callee) ?? '';
  return SCHEDULERS.test(name) && parent.arguments[name.endsWith('EventListener') ? 1 : 0] === value;
}

/** The declared name of a function, or of the literal or class that it is a part of. */
function nameHolding(value: AnyNode): AnyNode | undefined {
  const { parent } = value;
  if (value.type === 'FunctionDeclaration') return value.id ?? undefined;
  if (value.type === 'ClassDeclaration')
    return value.body.body.some(runsWithClass) ? undefined : (value.id ?? undefined);
  if (parent?.type === 'VariableDeclarator') return parent.id.type === 'Identifier' ? parent.id : undefined;
  return parent && /^(Property|(Object|Array)Expression|MethodDefinition|Class(Body|Declaration))$/.test(parent.type)
    ? nameHolding(parent)
    : undefined;
}

const runsWithClass = (member: ClassBody['body'][number]): boolean =>
  member.type === 'StaticBlock' ||
  (member.type === 'PropertyDefinition' && member.static && !onlyReads(member.value ?? null));
