import type { AnyNode, VariableDeclaration } from 'acorn';
import { groupBy, memoize } from '../../core/collections.js';
import { closest, isFunction } from '../../syntax/javascript.js';
import type { Reference, Scope, Scopes, Variable } from '../../syntax/scopes.js';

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
      return uses.every((use) => isInOwnFunction(use) || this.#runsAfter(use, ready, variable.scope, new Set()));
    });
  }

  /** Hoisting must not capture another variable's uses, or merge with another declaration. */
  #clashes({ name, scope }: Variable): boolean {
    const home = scope.variableScope;
    if (home.type === 'global' && this.isWindowProperty(name)) return true;
    return name === 'arguments' || (this.#namesIn(home).get(name)?.length ?? 0) > 1;
  }

  readonly #scopesByHome = memoize(() => groupBy(this.scopes.all, ({ variableScope }) => variableScope));

  readonly #namesIn = memoize((home: Scope) => {
    const declared = (this.#scopesByHome(undefined).get(home) ?? []).flatMap(({ variables }) =>
      variables.map(({ name }) => name),
    );
    const outer = home.through
      .filter(({ resolved }) => resolved?.scope.variableScope !== home)
      .map(({ identifier }) => identifier.name);
    return groupBy([...declared, ...outer], (name) => name);
  });

  /** Before its declaration has run, `let` throws where `var` gives undefined. */
  #runsAfter({ identifier }: Reference, ready: number, scope: Scope, seen: Set<AnyNode>): boolean {
    let hoisted: AnyNode | undefined;
    for (
      let node = closest(identifier, isFunction);
      node && node !== scope.block && node.start >= scope.block.start;
      node = closest(node, isFunction)
    ) {
      if (node.end <= scope.block.end) hoisted = node;
    }
    if (hoisted?.type !== 'FunctionDeclaration' || !hoisted.id) return identifier.start >= ready;
    if (seen.has(hoisted)) return true;
    seen.add(hoisted);
    return (this.scopes.variableOf(hoisted.id)?.references ?? []).every((call) =>
      this.#runsAfter(call, ready, scope, seen),
    );
  }
}

function enclosingLoop(node: AnyNode): AnyNode | undefined {
  for (let ancestor = node.parent; ancestor && !isFunction(ancestor); ancestor = ancestor.parent) {
    if (/^(For(In|Of)?|(Do)?While)Statement$/.test(ancestor.type)) return ancestor;
  }
  return undefined;
}
