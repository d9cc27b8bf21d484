import type { AnyNode } from 'acorn';
import type { Lack } from '../../compat/table.js';
import { once } from '../../core/collections.js';
import type { Use } from '../use.js';
import type { Graph } from './guards/graph.js';
import { Guards } from './guards/guards.js';
import { loadTimeOf } from './load-time.js';
import type { ScriptPiece } from './script.js';

export interface UseOptions extends Pick<Use, 'throws' | 'provision'> {
  /** The names under which a script can ask for the feature. */
  testedAs?: string[];
  /** Whether the feature belongs to a type with many instances. */
  isInstance?: boolean;
  /** Where its value is needed, if that is not at the node itself. */
  neededAt?: AnyNode[];
  /** Set where to try it is the only way to test for it. */
  isTried?: boolean;
  isForwarded?: boolean;
}

/** Describes the use at a node: what guards it, and when it runs. */
export type UseReader = (node: AnyNode, lacks: readonly Lack[], options?: UseOptions) => Use;

export function useReader(piece: ScriptPiece, graph: Graph): UseReader {
  const guards = once(() => new Guards(piece, graph));
  return (
    node,
    lacks,
    { throws, provision, testedAs = [], isInstance, neededAt = [node], isTried, isForwarded } = {},
  ) => {
    const { context } = guards();
    const member = node.type === 'CallExpression' ? node.callee : node;
    const statement = node.parent?.type === 'ExpressionStatement' ? node.parent : undefined;
    const isProbe = isTried && statement?.parent?.parent?.type === 'TryStatement' && statement.parent.parent.handler;
    const probe = isProbe ? [context.evidence(node, { kind: 'feature-test' })] : [];
    if (isForwarded) probe.push(context.evidence(node, { kind: 'forwarded' }));
    return {
      lacks,
      throws,
      provision,
      guard: graph.any([...probe, graph.all(neededAt.map((place) => guards().at(place)))]),
      tested: {
        names: testedAs,
        isInstance,
        on: member.type === 'MemberExpression' ? context.textOf(member.object) : undefined,
      },
      loadTime: loadTimeOf(node, piece),
    };
  };
}
