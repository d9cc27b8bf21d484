import type { AnyNode, Identifier, Program, VariableDeclaration } from 'acorn';
import { groupBy, memoize, memoizeWeakly, once } from '../../core/collections.js';
import { isWithin } from '../../core/rule.js';
import { closest, isFunction, loopOf } from '../../syntax/javascript.js';
import type { Types } from '../../analysis/js/types/inference.js';
import { type Reference, type Scope, Scopes, type Variable } from '../../analysis/js/scopes.js';
import { Timing } from './timing.js';

/** Decides whether `let`, `const` or a class can become `var` with no change in behaviour. */
export class BindingSafety {
  readonly #timing: Timing;

  constructor(
    private readonly scopes: Scopes,
    private readonly types: Types,
    /** Whether a top-level `var` of this name would meet a property of `window`. */
    private readonly isWindowProperty: (name: string) => boolean,
  ) {
    this.#timing = new Timing(scopes);
  }

  /** `name` is where the variable is declared. */
  readonly canBecomeVar = memoize((name: Identifier): boolean => {
    const variable = this.scopes.variableOf(name);
    const holder = variable?.defs[0]?.node;
    if (!variable || !holder || this.#clashes(variable)) return false;
    const declaration = holder.type === 'VariableDeclarator' ? (holder.parent as VariableDeclaration) : holder;
    const uses = variable.references.filter(({ identifier }) => identifier !== name);
    const isWritable = declaration.type === 'VariableDeclaration' && declaration.kind === 'let';
    if (!isWritable && uses.some((use) => use.isWrite())) return false;
    // A later `case` may be entered without passing the declaration.
    const { parent } = declaration;
    if (parent?.type === 'SwitchCase' && !uses.every(({ identifier }) => isWithin(identifier, parent))) return false;
    // Each turn's closures keep their own binding.
    if (enclosingLoop(declaration) && this.#isCaptured(variable)) return false;
    const ready = (holder.type === 'VariableDeclarator' ? loopOf(holder.id)?.right.end : undefined) ?? holder.end;
    const isLaterInPattern = ({ identifier }: Reference): boolean =>
      holder.type === 'VariableDeclarator' &&
      isWithin(identifier, holder.id) &&
      identifier.start >= (name.parent ?? name).end;
    return uses.every((use) => isLaterInPattern(use) || this.#timing.runsFrom(use, variable.scope) >= ready);
  });

  /** Whether a `var` without a value could still hold an earlier one. */
  needsReset(name: Identifier): boolean {
    const variable = this.scopes.variableOf(name);
    if (enclosingLoop(name) || !variable) return true;
    return this.#outlivesRun(variable) || this.#rivalsOf(variable).length > 0;
  }

  /** Whether the functions of one run of the script would see the value of the next. */
  isSharedBetweenRuns(variable: Variable): boolean {
    return this.#outlivesRun(variable) && this.#isCaptured(variable);
  }

  /** A block at the top lets a script be loaded again. A `let` or a class outside one would refuse that. */
  #outlivesRun({ scope }: Variable): boolean {
    return scope.type !== 'global' && scope.variableScope.type === 'global' && this.#canRunTwice();
  }

  readonly #canRunTwice = once(() => {
    const { body } = this.scopes.all[0]?.block as Program;
    return !body.some(
      (one) => one.type === 'ClassDeclaration' || (one.type === 'VariableDeclaration' && one.kind !== 'var'),
    );
  });

  /** Hoisting must not capture another variable's uses, or merge with one whose value is still needed. */
  #clashes(variable: Variable): boolean {
    const { name, scope } = variable;
    const home = scope.variableScope;
    if (name === 'arguments' || (home.type === 'global' && this.isWindowProperty(name))) return true;
    if (this.#outerNamesIn(home).has(name) || (this.#variablesIn(home).get(name)?.length ?? 0) > MAX_NAMESAKES)
      return true;
    return this.#rivalsOf(variable).some((other) => !this.#canShare(variable, other));
  }

  /** Its namesakes in the function. Of two that are both still block-scoped, the later or inner one answers for the pair. */
  #rivalsOf(variable: Variable): Variable[] {
    const { name, scope } = variable;
    return (this.#variablesIn(scope.variableScope).get(name) ?? []).filter((other) => {
      const { block, type, variableScope } = other.scope;
      if (other === variable || type === 'class') return false;
      if (other.defs[0]?.type === 'FunctionName' || other.scope === variableScope) return true;
      return scope !== variableScope && (isWithin(scope.block, block) || block.end <= scope.block.start);
    });
  }

  #canShare(variable: Variable, other: Variable): boolean {
    const { block } = variable.scope;
    const regions = regionsOf(other);
    return (
      regions?.every((region) => {
        if (isWithin(block, region)) return false;
        const [first, second] = region.start < block.start ? [other, variable] : [variable, other];
        if (enclosingLoop(block) && this.#isCaptured(second)) return false;
        return !this.#isCaptured(first) || (!enclosingLoop(block) && areAlternatives(block, region));
      }) ?? false
    );
  }

  /** Whether a function may use it after its block has ended. */
  readonly #isCaptured = memoize(({ references, scope }: Variable): boolean =>
    references.some(({ from }) => {
      for (
        let inner = from.variableScope;
        inner !== scope.variableScope;
        inner = (inner.upper as Scope).variableScope
      ) {
        if (!isFunction(inner.block) || !this.types.runsAtOnce(inner.block)) return true;
      }
      return false;
    }),
  );

  readonly #scopesByHome = once(() => groupBy(this.scopes.all, ({ variableScope }) => variableScope));

  readonly #variablesIn = memoize((home: Scope) =>
    groupBy(
      (this.#scopesByHome().get(home) ?? []).flatMap(({ variables }) => variables),
      ({ name }) => name,
    ),
  );

  readonly #outerNamesIn = memoize(
    (home: Scope) =>
      new Set(
        home.through
          .filter(({ resolved }) => resolved?.scope.variableScope !== home)
          .map(({ identifier }) => identifier.name),
      ),
  );
}

/** Giving up only withholds a fix, and keeps the work linear. */
const MAX_NAMESAKES = 100;

/** The blocks outside which a variable's value is not needed. A `var` has them if each use follows a declaration with a value. */
const regionsOf = memoizeWeakly(({ scope, defs, references }: Variable): AnyNode[] | undefined => {
  if (defs.length > MAX_NAMESAKES || defs.some(({ type }) => type !== 'Variable' && type !== 'CatchClause'))
    return undefined;
  if (scope !== scope.variableScope) return [scope.block];
  const declared = defs.map(({ node }) => {
    const hasValue = node.type === 'VariableDeclarator' && (node.init ?? loopOf(node.id));
    return { node, block: hasValue ? node.parent?.parent : undefined };
  });
  const isCovered = ({ identifier }: Reference): boolean =>
    declared.some(
      ({ node, block }, at) =>
        identifier === defs[at]?.name || (block && identifier.start >= node.end && identifier.end <= block.end),
    );
  const blocks = declared.flatMap(({ block }) => block ?? []);
  return blocks.length === defs.length && references.every(isCovered) ? blocks : undefined;
});

/** Whether they stand in different branches of an `if`. */
function areAlternatives(one: AnyNode, other: AnyNode): boolean {
  const shared = closest(one, (ancestor): ancestor is AnyNode => isWithin(other, ancestor));
  return shared?.type === 'IfStatement';
}

function enclosingLoop(node: AnyNode): AnyNode | undefined {
  for (let ancestor = node.parent; ancestor && !isFunction(ancestor); ancestor = ancestor.parent) {
    if (/^(For(In|Of)?|(Do)?While)Statement$/.test(ancestor.type)) return ancestor;
  }
  return undefined;
}
