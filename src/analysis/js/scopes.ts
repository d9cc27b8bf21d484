import type { AnyNode, Identifier, ImportDeclaration, Program } from 'acorn';
import { analyze } from 'eslint-scope';
import { KEYS } from 'eslint-visitor-keys';
import { memoizeWeakly, once } from '../../core/collections.js';
import { keyName, lastName } from '../../syntax/javascript.js';

// eslint-scope's own types speak of ESTree nodes. These are the same objects, as acorn types them.
export interface Reference {
  identifier: Identifier;
  resolved: Variable | null;
  from: Scope;
  writeExpr?: AnyNode | null;
  /** Set where only a part of `writeExpr` is written, as in for-in. */
  partial?: boolean;
  isWrite(): boolean;
  isRead(): boolean;
}

export interface Variable {
  name: string;
  scope: Scope;
  defs: { type: string; node: AnyNode; name: Identifier }[];
  references: Reference[];
}

export interface Scope {
  type: string;
  block: AnyNode;
  upper: Scope | null;
  variableScope: Scope;
  variables: Variable[];
  set: Map<string, Variable>;
  references: Reference[];
  through: Reference[];
}

/** Which variable each identifier means. */
export class Scopes {
  readonly all: Scope[];
  readonly #references = new Map<AnyNode, Reference>();
  readonly #declarations = new Map<AnyNode, Variable>();

  constructor(program: Program, isEs5: boolean) {
    // At ES5 a function declared in a block belongs to the enclosing function, as it does in old browsers.
    const options = {
      ecmaVersion: isEs5 ? 5 : 2022,
      sourceType: isEs5 ? 'script' : program.sourceType,
      childVisitorKeys: KEYS,
      jsx: true,
      optimistic: true,
      ignoreEval: true,
    };
    this.all = analyze(program as never, options as never).scopes as unknown as Scope[];
    for (const scope of this.all) {
      for (const reference of scope.references) this.#references.set(reference.identifier, reference);
      for (const variable of scope.variables) {
        // A class's name is declared again inside the class, for its own use.
        for (const { name } of variable.defs) if (!this.#declarations.has(name)) this.#declarations.set(name, variable);
      }
    }
  }

  /** Whether the script defines a property whose reading runs code. */
  readonly hasGetters = once((): boolean =>
    this.all.some(
      ({ block: { parent } }) =>
        (parent?.type === 'Property' || parent?.type === 'MethodDefinition') &&
        (parent.kind === 'get' || keyName(parent) === 'get'),
    ),
  );

  ofFunction(owner: AnyNode): Scope | undefined {
    return this.#ofFunctions().get(owner);
  }

  readonly #ofFunctions = once(
    () => new Map(this.all.filter(({ type }) => type === 'function').map((scope) => [scope.block, scope])),
  );

  referenceAt(node: AnyNode): Reference | undefined {
    return this.#references.get(node);
  }

  /** The variable that an identifier refers to or declares. */
  variableOf(node: AnyNode): Variable | undefined {
    return this.#references.get(node)?.resolved ?? this.#declarations.get(node);
  }

  /** Where a function's name is read. Nothing for a function that has none. */
  readsOf(owner: AnyNode): Identifier[] | undefined {
    const { parent } = owner;
    const name =
      owner.type === 'FunctionDeclaration' || owner.type === 'ClassDeclaration'
        ? owner.id
        : parent?.type === 'VariableDeclarator'
          ? parent.id
          : undefined;
    const references = name ? this.variableOf(name)?.references : undefined;
    return references?.filter((reference) => reference.isRead()).map(({ identifier }) => identifier);
  }

  /** The variable of this name that is declared outside any function. */
  outermost(name: string): Variable | undefined {
    const [global, inner] = this.all;
    return global?.set.get(name) ?? (inner?.type === 'module' ? inner.set.get(name) : undefined);
  }

  /** Whether the node refers to something that this script does not declare. */
  isGlobal(node: AnyNode): boolean {
    return this.#references.get(node)?.resolved === null;
  }
}

/** The module that a variable is imported from. A default or a namespace has no `name` there. */
export function importOf(variable: Variable | undefined): { from: string; name?: string } | undefined {
  const [definition] = variable?.defs ?? [];
  if (definition?.type !== 'ImportBinding') return undefined;
  const specifier = definition.node as AnyNode;
  const from = String((specifier.parent as ImportDeclaration).source.value);
  return { from, name: specifier.type === 'ImportSpecifier' ? (lastName(specifier.imported) ?? '') : undefined };
}

/** The one expression that a variable ever holds, if it has only one. */
export function onlyValue(variable: Variable | undefined): AnyNode | undefined {
  return variable && findOnlyValue(variable);
}

const findOnlyValue = memoizeWeakly((variable: Variable): AnyNode | undefined => {
  if (variable.defs.some(({ type }) => type === 'Parameter')) return undefined;
  const [write, another] = variable.references.filter((reference) => reference.isWrite());
  const [definition] = variable.defs;
  if (definition?.type === 'FunctionName') return write ? undefined : definition.node;
  return another || write?.partial ? undefined : (write?.writeExpr ?? undefined);
});
