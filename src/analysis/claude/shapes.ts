import { own } from '../../core/collections.js';
import { type DataNode, entriesOf, type Entry, get, itemsOf, scalarOf } from '../../syntax/data.js';

/** The type of a value, as scripts/claude/ writes it. */
export type Shape =
  | 'any'
  | 'string'
  | 'number'
  | 'boolean'
  | { values: unknown[] }
  | { items: Shape }
  | { keys: Record<string, Shape>; required?: string[]; rest?: Shape }
  | { oneOf: Shape[] };

export interface Mismatch {
  node: DataNode | Entry;
  /** The keys that lead to it. */
  path: string[];
  /** `type`: another kind of value. `value`: not among those known. `missing` and `unknown` are about a key. */
  is: 'type' | 'value' | 'missing' | 'unknown';
  /** The kinds, values or keys that would do. */
  expected: string[];
}

const kindOf = (node: DataNode): string =>
  node.kind !== 'scalar' ? node.kind : node.value === null ? 'null' : typeof node.value;

function kindsOf(shape: Shape): string[] {
  if (typeof shape === 'string') return [shape];
  if ('oneOf' in shape) return [...new Set(shape.oneOf.flatMap(kindsOf))];
  if ('values' in shape) return [...new Set(shape.values.map((value) => (value === null ? 'null' : typeof value)))];
  return ['items' in shape ? 'array' : 'object'];
}

/** Where a value departs from its shape. */
export function mismatches(node: DataNode, shape: Shape, path: string[]): Mismatch[] {
  if (shape === 'any') return [];
  const kinds = kindsOf(shape);
  if (typeof shape === 'object' && 'values' in shape)
    return shape.values.includes(scalarOf(node))
      ? []
      : [{ node, path, is: 'value', expected: shape.values.map((value) => JSON.stringify(value)) }];
  if (!kinds.includes(kindOf(node))) return [{ node, path, is: 'type', expected: kinds }];
  if (typeof shape === 'string') return [];
  if ('items' in shape) return itemsOf(node).flatMap((item) => mismatches(item, shape.items, path));
  if ('oneOf' in shape) return closestOption(node, shape.oneOf, path);
  const missing = (shape.required ?? []).filter((key) => !get(node, key));
  return [
    ...(missing.length > 0 ? [{ node, path, is: 'missing' as const, expected: missing }] : []),
    ...entriesOf(node).flatMap((entry): Mismatch[] => {
      const known = own(shape.keys, entry.key);
      if (known ?? (shape.rest && shape.rest !== 'any'))
        return mismatches(entry.value, known ?? shape.rest ?? 'any', [...path, entry.key]);
      return [{ node: entry, path: [...path, entry.key], is: 'unknown', expected: Object.keys(shape.keys) }];
    }),
  ];
}

function closestOption(node: DataNode, options: readonly Shape[], path: string[]): Mismatch[] {
  const results = options
    .filter((option) => kindsOf(option).includes(kindOf(node)))
    .map((option) => mismatches(node, option, path));
  const wrongValues = (found: Mismatch[]): Mismatch[] => found.filter(({ is }) => is === 'value');
  const [best = []] = results.toSorted((a, b) => wrongValues(a).length - wrongValues(b).length || a.length - b.length);
  // Where no option has that tag, any of their tags would do.
  const [tag] = wrongValues(best);
  if (!tag) return best;
  return [
    {
      ...tag,
      expected: [
        ...new Set(
          results
            .flatMap(wrongValues)
            .filter((one) => one.node === tag.node)
            .flatMap(({ expected }) => expected),
        ),
      ],
    },
  ];
}
