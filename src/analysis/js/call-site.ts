import type { AnyNode, ObjectExpression } from 'acorn';
import { lastName } from '../../syntax/javascript.js';
import { isOwn, OWN, type TypeName } from './types/built-ins.js';
import type { CallNode } from './calls.js';
import { onlyValue } from './scopes.js';
import type { ScriptFacts } from './script-facts.js';

/** A call, and the questions that are asked of it. */
export class CallSite {
  readonly name: string;
  readonly args: readonly AnyNode[];

  constructor(
    readonly call: CallNode,
    readonly facts: ScriptFacts,
  ) {
    this.name = lastName(call.callee) ?? '';
    this.args = call.arguments;
  }

  /** The name in `a.name()`. */
  get method(): AnyNode | undefined {
    return this.call.callee.type === 'MemberExpression' ? this.call.callee.property : undefined;
  }

  receiver(): TypeName | undefined {
    const { callee } = this.call;
    if (callee.type !== 'MemberExpression') return this.facts.scopes().isGlobal(callee) ? 'Window' : OWN;
    const type = this.facts.types().nameOf(callee.object);
    return isOwn(type) ? OWN : type;
  }

  /** The object literal that an argument is, or that its variable holds. */
  objectAt(index: number): ObjectExpression | undefined {
    const node = this.args[index];
    const value = node?.type === 'Identifier' ? onlyValue(this.facts.scopes().variableOf(node)) : node;
    return value?.type === 'ObjectExpression' ? value : undefined;
  }
}
