import type { AnyNode, Identifier, VariableDeclaration } from 'acorn';
import { loopOf } from '../../syntax/javascript.js';
import { Draft, ensure } from '../draft.js';

/** The names that a pattern binds. */
export function boundIn(pattern: AnyNode | null): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        boundIn(property.type === 'Property' ? property.value : property),
      );
    case 'ArrayPattern':
      return pattern.elements.flatMap(boundIn);
    case 'AssignmentPattern':
      return boundIn(pattern.left);
    case 'RestElement':
      return boundIn(pattern.argument);
    default:
      return [];
  }
}

/** Whether the names can all be declared with `var`. The fix then rests on no other script minding. */
export function hoist(draft: Draft, names: readonly Identifier[]): boolean {
  if (draft.survey.isDynamic || !names.every(draft.bindings.canBecomeVar)) return false;
  for (const name of names) {
    const variable = draft.scopes.variableOf(name);
    const { scope, defs } = variable ?? {};
    draft.mustRunOnce ||= variable !== undefined && draft.bindings.isSharedBetweenRuns(variable);
    const declarator = defs?.[0]?.node;
    const isConstant = (declarator?.parent as VariableDeclaration | undefined)?.kind === 'const';
    if (scope?.type === 'global' && (isConstant || (declarator?.type === 'VariableDeclarator' && !declarator.init)))
      draft.assume(name.name, 'unassigned');
    // At the top, a `const` already shares its name with other scripts, but not with `window`.
    if (scope?.variableScope.type === 'global')
      draft.assume(name.name, scope.type === 'global' ? 'not-on-window' : 'unknown');
  }
  return true;
}

/** `var` where that is safe, and else the keyword as it is. */
export function keywordFor(draft: Draft, { kind, declarations }: VariableDeclaration): string {
  ensure(kind === 'var' || kind === 'let' || kind === 'const');
  return kind === 'var' ||
    hoist(
      draft,
      declarations.flatMap(({ id }) => boundIn(id)),
    )
    ? 'var'
    : kind;
}

export function declareWithVar(draft: Draft, node: VariableDeclaration): void {
  ensure(keywordFor(draft, node) === 'var');
  draft.replace({ start: node.start, end: node.start + node.kind.length }, 'var');
  for (const { id, init } of node.declarations) {
    if (id.type === 'Identifier' && !init && !loopOf(id) && draft.bindings.needsReset(id))
      draft.insert(id.end, ` = ${draft.builtIn('undefined')}`);
  }
}
