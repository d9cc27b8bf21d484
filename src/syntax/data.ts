import type { Span } from '../core/rule.js';

/** JSON and YAML as one tree that remembers where everything stands. */
export type DataNode = ObjectNode | ArrayNode | ScalarNode;

export interface ObjectNode extends Span {
  kind: 'object';
  entries: Entry[];
}

export interface ArrayNode extends Span {
  kind: 'array';
  items: DataNode[];
}

export interface ScalarNode extends Span {
  kind: 'scalar';
  value: string | number | boolean | null;
}

/** Its own span is the key's. */
export interface Entry extends Span {
  key: string;
  value: DataNode;
}

export interface SyntaxFault extends Span {
  reason: string;
}

export type ParsedData = { root: DataNode; fault?: undefined } | { root?: undefined; fault: SyntaxFault };

export function entriesOf(node: DataNode | undefined): Entry[] {
  return node?.kind === 'object' ? node.entries : [];
}

export function itemsOf(node: DataNode | undefined): DataNode[] {
  return node?.kind === 'array' ? node.items : [];
}

/** The items of a list, or the one value that stands for a list. */
export function valuesOf(node: DataNode | undefined): DataNode[] {
  return node?.kind === 'scalar' ? [node] : itemsOf(node);
}

/** Of two equal keys the last wins, as in JSON.parse. */
export function entryOf(node: DataNode | undefined, key: string): Entry | undefined {
  return entriesOf(node).findLast((entry) => entry.key === key);
}

export function get(node: DataNode | undefined, ...keys: string[]): DataNode | undefined {
  return keys.reduce((parent, key) => entryOf(parent, key)?.value, node);
}

export function scalarOf(node: DataNode | undefined): ScalarNode['value'] | undefined {
  return node?.kind === 'scalar' ? node.value : undefined;
}

export function stringOf(node: DataNode | undefined): string | undefined {
  const value = scalarOf(node);
  return typeof value === 'string' ? value : undefined;
}

export function toPlain(node: DataNode): unknown {
  if (node.kind === 'scalar') return node.value;
  if (node.kind === 'array') return node.items.map(toPlain);
  return Object.fromEntries(node.entries.map(({ key, value }) => [key, toPlain(value)]));
}

export function describe(node: DataNode): string {
  if (node.kind !== 'scalar') return node.kind === 'array' ? 'a list' : 'an object';
  return node.value === null ? 'empty' : `a ${typeof node.value}`;
}
