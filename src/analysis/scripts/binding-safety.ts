import type { AnyNode, VariableDeclaration } from 'acorn';
import { groupBy, memoize, once } from '../../core/collections.js';
import { closest, isFunction } from '../../syntax/javascript.js';
import type { Reference, Scope, Scopes, Variable } from './scopes.js';

const MAX_CALLERS = 100;

/** Decides whether `let` or `const` can become `var` with no change in behaviour. */
export class BindingSafety {
  constructor(
    private readonly scopes: Scopes,
    /** Whether a top-level `var` of this name would meet a property of `window`. */
    private readonly isWindowProperty: (name: string) => boolean,
  ) {}

  canBecomeVar(declaration: VariableDeclaration): boolean {
    const { parent } = declaration;
    // A later `case` may be entered without passing the declaration.
    if (parent?.type === 'SwitchCase') return false;
    const loop = enclosingLoop(declaration);
    const isLoopVariable =
      (parent?.type === 'ForInStatement' || parent?.type === 'ForOfStatement') && parent.left === declaration;
    return declaration.declarations.every((declarator) => {
      const variable = declarator.id.type === 'Identifier' ? this.scopes.variableOf(declarator.id) : undefined;
      if (!variable || this.#clashes(variable)) return false;
      const uses = variable.references.filter(({ identifier }) => identifier !== declarator.id);
      if (declaration.kind === 'const' && uses.some((use) => use.isWrite())) return false;
      // In a loop, `let x;` starts each turn undefined, and each turn's closures keep their own binding.
      if (loop && !declarator.init && !isLoopVariable) return false;
      if (loop && uses.some(({ from }) => from.variableScope !== variable.scope.variableScope)) return false;
      const ready = isLoopVariable ? parent.right.end : declarator.end;
      const isInOwnFunction = ({ identifier }: Reference): boolean =>
        isFunction(declarator.init) && identifier.start > declarator.start && identifier.end <= declarator.end;
      return uses.every((use) => isInOwnFunction(use) || this.#runsFrom(use, variable.scope) >= ready);
    });
  }

  /** Hoisting must not capture another variable's uses, or merge with another declaration. */
  #clashes({ name, scope }: Variable): boolean {
    const home = scope.variableScope;
    if (home.type === 'global' && this.isWindowProperty(name)) return true;
    return name === 'arguments' || (this.#namesIn(home).get(name)?.length ?? 0) > 1;
  }

  readonly #scopesByHome = once(() => groupBy(this.scopes.all, ({ variableScope }) => variableScope));

  readonly #namesIn = memoize((home: Scope) => {
    const declared = (this.#scopesByHome().get(home) ?? []).flatMap(({ variables }) =>
      variables.map(({ name }) => name),
    );
    const outer = home.through
      .filter(({ resolved }) => resolved?.scope.variableScope !== home)
      .map(({ identifier }) => identifier.name);
    return groupBy([...declared, ...outer], (name) => name);
  });

  /** The earliest offset at which a use can run. Before the declaration, `let` throws where `var` gives undefined. */
  #runsFrom(use: Reference, scope: Scope): number {
    const hoisted = hoistedAround(use, scope);
    return hoisted ? this.#firstCallIn(scope)(hoisted) : use.identifier.start;
  }

  /** A function declaration runs no earlier than the first mention of it, or of a declared function that mentions it. */
  readonly #firstCallIn = memoize((scope: Scope) =>
    memoize((name: AnyNode): number => {
      let first = Infinity;
      const reached = new Set([name]);
      for (const callee of reached) {
        // Giving up only withholds a fix, and keeps the work linear.
        if (reached.size > MAX_CALLERS) return -1;
        for (const call of this.scopes.variableOf(callee)?.references ?? []) {
          const caller = hoistedAround(call, scope);
          if (caller) reached.add(caller);
          else first = Math.min(first, call.identifier.start);
        }
      }
      return first;
    }),
  );
}

/** The name of the outermost function in a scope that holds a use, if that function is a declaration. */
function hoistedAround({ identifier }: Reference, { block }: Scope): AnyNode | undefined {
  let outermost: AnyNode | undefined;
  for (let node = closest(identifier, isFunction); node && node !== block; node = closest(node, isFunction)) {
    if (node.start >= block.start && node.end <= block.end) outermost = node;
  }
  return outermost?.type === 'FunctionDeclaration' ? (outermost.id ?? undefined) : undefined;
}

function enclosingLoop(node: AnyNode): AnyNode | undefined {
  for (let ancestor = node.parent; ancestor && !isFunction(ancestor); ancestor = ancestor.parent) {
    if (/^(For(In|Of)?|(Do)?While)Statement$/.test(ancestor.type)) return ancestor;
  }
  return undefined;
}
