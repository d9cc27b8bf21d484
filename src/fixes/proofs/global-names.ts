import type { AnyNode } from 'acorn';
import type { Script } from '../../analysis/js/script.js';
import { memoizeWeakly } from '../../core/collections.js';
import {
  isAssigned,
  isFunction,
  keyName,
  lastName,
  propertyNameOf,
  stringValue,
  walk,
} from '../../syntax/javascript.js';

/** The names through which a script meets the others of its page. */
export interface GlobalNames {
  /** Those that it declares outside any function, in a block or not. */
  declared: Set<string>;
  /** Those, and the ones that it uses without declaring them. */
  variables: Set<string>;
  /** Those that it may read or write as properties of the global object. */
  properties: Set<string>;
  /** The globals of other scripts that it assigns to. */
  assigned: Set<string>;
  /** The properties that it assigns to, on any object. */
  written: Set<string>;
  methods: Set<string>;
  accessors: Set<string>;
}

/** They write the properties that their later arguments name onto the first. */
const WRITES_ONTO = /^(assign\w*|extend\w*|merge|mixin|defaults|definePropert(y|ies)|set)$/;

export const globalNamesOf = memoizeWeakly(({ parsed, scopes, facts }: Script): GlobalNames => {
  const outer = scopes().all.filter(({ variableScope }) => variableScope.type === 'global');
  const free = outer.flatMap(({ through }) => through);
  const declared = new Set(outer.flatMap(({ variables }) => variables.map(({ name }) => name)));
  const names: GlobalNames = {
    declared,
    variables: new Set([...declared, ...free.map(({ identifier }) => identifier.name)]),
    assigned: new Set(free.flatMap((use) => (use.isWrite() && !use.resolved ? use.identifier.name : []))),
    properties: new Set(),
    written: new Set(),
    methods: new Set(),
    accessors: new Set(),
  };
  const isWindow = (node: AnyNode | null | undefined): boolean =>
    node?.type !== 'CallExpression' && facts.types().nameOf(node) === 'Window';
  const keys: string[] = [];
  let reachesAnyKey = false;
  /** Without a name, it may be any key or string of the script. */
  const onWindow = (name: string | undefined): unknown => (name ? names.properties.add(name) : (reachesAnyKey = true));

  walk(parsed.program, (node) => {
    if (isFunction(node)) names.methods.add(propertyNameOf(node) ?? '');
    switch (node.type) {
      case 'Literal':
        return typeof node.value === 'string' && keys.push(node.value);
      case 'MemberExpression':
        if (isAssigned(node)) names.written.add(keyName(node) ?? '');
        if (!isWindow(node.object)) return undefined;
        if (isAssigned(node)) names.assigned.add(keyName(node) ?? '');
        return onWindow(keyName(node));
      case 'BinaryExpression':
        return node.operator === 'in' && isWindow(node.right) && onWindow(stringValue(node.left));
      case 'Property':
      case 'MethodDefinition': {
        const name = keyName(node) ?? '';
        const holder = node.parent?.parent;
        keys.push(name);
        if (node.kind === 'get' || node.kind === 'set') names.accessors.add(name);
        if (name === 'get' || name === 'set') names.accessors.add(describedBy(holder) ?? '');
        return (
          holder?.type === 'VariableDeclarator' && holder.id === node.parent && isWindow(holder.init) && onWindow(name)
        );
      }
      case 'CallExpression':
        return WRITES_ONTO.test(lastName(node.callee) ?? '') && isWindow(node.arguments[0]) && onWindow(undefined);
      default:
        return undefined;
    }
  });
  for (const key of reachesAnyKey ? keys : []) for (const set of [names.properties, names.assigned]) set.add(key);
  return names;
});

/** The property whose descriptor stands in a call of `defineProperty`, or under a key for `defineProperties`. */
function describedBy(holder: AnyNode | undefined): string | undefined {
  if (holder?.type === 'CallExpression') return stringValue(holder.arguments[1]);
  return holder?.type === 'Property' ? keyName(holder) : undefined;
}
