// Edits to JSON that only insert, and their exact undoing.
import { type DataNode, entriesOf, entryOf, itemsOf } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

/** A value of a list, or an entry from its key on. */
interface Member {
  start: number;
  end: number;
  value: DataNode;
}

const membersOf = (node: DataNode): Member[] => [
  ...itemsOf(node).map((value) => ({ start: value.start, end: value.end, value })),
  ...entriesOf(node).map(({ start, value }) => ({ start, end: value.end, value })),
];

/**
 * Puts a value under the keys, or with `isItem` at the end of the list there. Where a container was empty, its closing
 * bracket follows the value at once. That tells `without` that the container is not ours.
 */
export function withValue(text: string, keys: readonly string[], value: unknown, isItem = false): string {
  let node = parseJson(text).root as DataNode;
  let depth = 0;
  for (let entry; depth < keys.length && (entry = entryOf(node, keys[depth] ?? '')); depth++) node = entry.value;
  const [key, ...below] = keys.slice(depth);
  if (key === undefined && !isItem) return text;
  const whole =
    key === undefined ? value : below.reduceRight((inner, name) => ({ [name]: inner }), isItem ? [value] : value);
  const step = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const gap = (text.includes('\r\n') ? '\r\n' : '\n') + step.repeat(depth + 1);
  const member = `${key === undefined ? '' : `${JSON.stringify(key)}: `}${JSON.stringify(whole, null, step).replaceAll('\n', gap)}`;
  const last = membersOf(node).at(-1);
  const at = last?.end ?? node.end - 1;
  return text.slice(0, at) + (last ? ',' : '') + gap + member + text.slice(at);
}

/** Takes a value out, with the containers that held nothing else and were made for it. Nothing if that is all of them. */
export function without(text: string, unwanted: DataNode): string | undefined {
  const cut = (start: number, end: number): string => text.slice(0, start) + text.slice(end);
  const from = (node: DataNode): string | undefined => {
    const members = membersOf(node);
    const at = members.findIndex(({ value }) => value.start <= unwanted.start && unwanted.end <= value.end);
    const [previous, member, next] = [members[at - 1], members[at], members[at + 1]];
    if (!member) return text;
    const inside = member.value.start === unwanted.start ? undefined : from(member.value);
    if (inside !== undefined) return inside;
    if (previous) return cut(previous.end, member.end);
    if (next) return cut(member.start, next.start);
    const wasThere = member.end === node.end - 1;
    return wasThere ? cut(text.slice(0, member.start).replace(/\r?\n[ \t]*$/, '').length, member.end) : undefined;
  };
  return from(parseJson(text).root as DataNode);
}
