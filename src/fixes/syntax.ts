import type { AnyNode } from 'acorn';
import type { Occurrence } from '../analysis/js/forms.js';
import { Script, type ScriptPiece } from '../analysis/js/script.js';
import type { NamedSource } from '../analysis/project/word-search.js';
import type { Fix } from '../core/rule.js';
import { closest, isFunction } from '../syntax/javascript.js';
import { Draft, type Rewrite, rewrite } from './draft.js';
import { type FixSide, provenInProject } from './proofs/project.js';
import { rewriteClass } from './rewrites/classes.js';
import { declareWithVar } from './rewrites/declarations.js';
import { expandMethod, rewriteArrowAlone, rewriteSignature } from './rewrites/functions.js';
import { expandShorthand, nameError, rewriteEscape, rewriteExponent, rewriteNumber } from './rewrites/literals.js';
import { loopByIndex } from './rewrites/loops.js';
import { coalescingAround, rewriteChain, rewriteCoalescing, rewriteLogicalAssignment } from './rewrites/nullish.js';
import { rewriteComputedKeys, rewriteObjectSpread } from './rewrites/objects.js';
import { unpackAssignment, unpackDeclaration } from './rewrites/patterns.js';
import { rewriteArray, rewriteCall } from './rewrites/spread.js';
import { rewriteTemplate } from './rewrites/templates.js';

/** The fix for one occurrence. It may be that of the construct around it, which then fixes both. */
export function rewriteFor(script: Script, occurrence: Occurrence): Rewrite | undefined {
  const { form, node } = occurrence;
  const { parent } = node;
  const by = <Subject extends AnyNode>(
    write: (draft: Draft, node: Subject) => void,
    subject: AnyNode | undefined,
  ): Rewrite | undefined => subject && rewrite(script, subject as Subject, write);
  const ofClass = (): Rewrite | undefined => {
    const owner = closest(node, (one): one is AnyNode => one.type === 'ClassBody')?.parent;
    return owner?.type === 'ClassDeclaration' ? by(rewriteClass, owner) : undefined;
  };
  const ofDeclaration = (declaration: AnyNode | undefined): Rewrite | undefined =>
    declaration?.parent?.type === 'ForOfStatement'
      ? by(loopByIndex, declaration.parent)
      : by(unpackDeclaration, declaration);

  switch (form) {
    case 'const':
    case 'let':
      return ofDeclaration(node) ?? by(declareWithVar, node);
    case 'arrow-function':
      return by(rewriteSignature, node) ?? by(rewriteArrowAlone, node);
    case 'default-parameter':
    case 'rest-parameter':
      return isFunction(parent) ? by(rewriteSignature, parent) : undefined;
    case 'destructuring': {
      const holder = parent?.type === 'AssignmentPattern' || parent?.type === 'RestElement' ? parent.parent : parent;
      if (isFunction(holder)) return by(rewriteSignature, holder);
      if (holder?.type === 'VariableDeclarator') return ofDeclaration(holder.parent);
      if (holder?.type === 'ForOfStatement') return by(loopByIndex, holder);
      return holder?.type === 'AssignmentExpression' ? by(unpackAssignment, holder) : undefined;
    }
    case 'for-of':
      return by(loopByIndex, node);
    case 'template-literal':
      return by(rewriteTemplate, node);
    case 'optional-chaining': {
      const chain = closest(node, (one): one is AnyNode => one.type === 'ChainExpression');
      return by(rewriteCoalescing, chain && coalescingAround(chain)) ?? by(rewriteChain, chain);
    }
    case 'nullish-coalescing':
      return by(rewriteCoalescing, coalescingAround(node) ?? node);
    case 'logical-assignment':
      return by(rewriteLogicalAssignment, node);
    case 'exponent':
      return node.type === 'BinaryExpression' ? by(rewriteExponent, node) : undefined;
    case 'spread':
      if (parent?.type === 'ArrayExpression') return by(rewriteArray, parent);
      return parent?.type === 'CallExpression' ? by(rewriteCall, parent) : undefined;
    case 'object-spread':
      return parent?.type === 'ObjectExpression' ? by(rewriteObjectSpread, parent) : undefined;
    case 'computed-key':
      return by(rewriteComputedKeys, parent);
    case 'class':
      return node.type === 'ClassDeclaration' ? by(rewriteClass, node) : undefined;
    case 'class-field':
    case 'super':
      return ofClass();
    case 'property-shorthand':
      return by(expandShorthand, node);
    case 'method-shorthand':
      return by(expandMethod, node);
    case 'binary-octal-literal':
    case 'numeric-separator':
      return by(rewriteNumber, node);
    case 'unicode-escape':
    case 'line-separator':
      return by((draft) => rewriteEscape(draft, node, occurrence), node);
    case 'trailing-comma':
      return by((draft) => draft.replace(occurrence, ''), node);
    case 'optional-catch-binding':
      return by(nameError, node);
    default:
      return undefined;
  }
}

export function fixInProject(
  side: FixSide,
  file: NamedSource,
  piece: ScriptPiece,
  occurrence: Occurrence,
): Promise<Fix | undefined> {
  return provenInProject(side, file, piece, rewriteFor(piece.script, occurrence));
}
