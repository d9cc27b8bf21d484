import type { AnyNode } from 'acorn';
import { memoizeWeakly } from '../../core/collections.js';
import { type AnyFunction, callOf, closest, isFunction } from '../../syntax/javascript.js';
import { immediateCall, isUnconditional, iterationAt } from './calls.js';
import type { ScriptPiece } from './script.js';

const MAX_CALLS = 8;
const timesIn = memoizeWeakly<ScriptPiece, Map<AnyFunction, number | undefined>>(() => new Map());

/** The offset in its file at which a node is reached while the script loads. Nothing where it may wait for later. */
export function loadTimeOf(node: AnyNode, piece: ScriptPiece, depth = 0): number | undefined {
  const { fragment, markup, script } = piece;
  const isField = (one: AnyNode): one is AnyNode => one.type === 'PropertyDefinition';
  if (fragment?.attribute || markup || depth > MAX_CALLS || closest(node, isField)) return undefined;
  const own = fragment?.locate(node.start) ?? node.start;
  const owner = closest(node, isFunction);
  if (!owner) return own;
  if (owner.async || owner.generator) return undefined;
  if (immediateCall(owner) ?? iterationAt(owner)) {
    const time = loadTimeOf(owner, piece, depth + 1);
    return time === (fragment?.locate(owner.start) ?? owner.start) ? own : time;
  }
  const times = timesIn(piece);
  if (!times.has(owner)) {
    times.set(owner, undefined);
    const calls =
      script
        .scopes()
        .readsOf(owner)
        ?.filter((read) => callOf(read) && isUnconditional(read)) ?? [];
    times.set(
      owner,
      calls.map((call) => loadTimeOf(call, piece, depth + 1)).find((time) => time !== undefined),
    );
  }
  return times.get(owner);
}
