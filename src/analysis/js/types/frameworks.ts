// The generics of React, Preact, Solid, Vue and Svelte: what comes out, by what goes in.
import type { AnyNode, CallExpression } from 'acorn';
import { own } from '../../../core/collections.js';
import { isFunction, keyName, lastName } from '../../../syntax/javascript.js';
import { importOf, type Scopes } from '../scopes.js';
import { atMost, EVIDENT, isBuiltIn, tupleOf, type Type, UNKNOWN } from './type.js';

type Given = Type | undefined;

export const isFramework = (module: string): boolean =>
  /^(react|preact(\/(hooks|compat))?|solid-js|vue|@vue\/[\w-]+|#imports)$/.test(module);

const having = (members: Record<string, Given>): Type => ({
  ...UNKNOWN,
  member: (name) => own(members, name),
});
const taking = (...parameters: Given[]): Type => ({ ...UNKNOWN, parameter: (index) => parameters[index] });

/** A script reads only its `value`, and the markup reads it as that value. */
const refTo = (value: Given): Type => ({
  ...(value ?? UNKNOWN),
  member: (name) => (name === 'value' ? (value ?? UNKNOWN) : value?.member?.(name)),
});

export function frameworkType(name: string, [first, second]: readonly Given[]): Given {
  if (/^(V?FC|Function(al)?Component)$/.test(name)) return taking(first);
  if (/^(Pure)?Component$/.test(name)) return { ...taking(first), ...having({ props: first, state: second }) };
  if (name === 'PropsWithChildren') return first;
  if (/^(Mutable)?RefObject$/.test(name)) return having({ current: first });
  if (/^(Shallow|Computed|WritableComputed)?Ref$/.test(name)) return refTo(first);
  if (name === 'ChangeEvent') return having({ target: first, currentTarget: first });
  return /^(Form|Synthetic|Mouse|Keyboard|Focus|Pointer)Event$/.test(name)
    ? having({ currentTarget: first })
    : undefined;
}

/** Compilers provide these, and Nuxt imports Vue's by itself. */
const GLOBALS = /^(define(Props|Model)|withDefaults|ref|shallowRef|computed|reactive|\$state|\$derived)$/;

/** The name under which a framework exports what is called. */
export function frameworkFunction({ callee }: CallExpression, scopes: Scopes, isModule: boolean): string | undefined {
  const root = callee.type === 'MemberExpression' ? callee.object : callee;
  if (root.type !== 'Identifier') return undefined;
  const variable = scopes.variableOf(root);
  const imported = importOf(variable);
  if (imported) return isFramework(imported.from) ? (imported.name ?? lastName(callee)) : undefined;
  if (variable?.defs.length || !isModule) return undefined;
  return root.name === 'React' ? lastName(callee) : GLOBALS.test(root.name) ? root.name : undefined;
}

export interface FrameworkCall {
  name: string;
  stated: readonly Given[];
  given: readonly AnyNode[];
  typeOf(node: AnyNode | undefined): Given;
  returnedBy(owner: AnyNode): Given;
}

export function frameworkResult({ name, stated, given: [first], typeOf, returnedBy }: FrameworkCall): Given {
  const value = (): Given => {
    const initial = isFunction(first) ? returnedBy(first) : typeOf(first);
    // A state that starts as `null` or `{}` may become anything.
    return stated.length > 0
      ? stated[0]
      : isBuiltIn(initial) || initial?.member || initial?.leads
        ? initial
        : undefined;
  };
  const reading = (): Type => ({ ...UNKNOWN, result: () => atMost(EVIDENT, value()) });
  switch (name) {
    case 'useState':
      return tupleOf(value(), undefined);
    case 'useRef':
    case 'createRef':
      return having({ current: value() });
    case 'createSignal':
      return tupleOf(reading(), undefined);
    case 'createMemo':
      return reading();
    case 'defineModel':
    case 'useTemplateRef':
      return refTo(stated[0]);
    case 'defineProps':
      return stated[0] ?? propsDeclaredBy(first, typeOf);
    default:
      if (/^((shallowR|r)ef|computed)$/.test(name)) return refTo(value());
      return /^(useMemo|useDeferredValue|reactive|withDefaults|\$state|\$derived)$/.test(name) ? value() : undefined;
  }
}

/** What the function gets that is handed to `forwardRef<Element, Props>` or `memo<Props>`. */
export function frameworkParameter({ name, stated }: FrameworkCall, index: number): Given {
  return index > 0 ? undefined : name === 'forwardRef' ? stated[1] : name === 'memo' ? stated[0] : undefined;
}

/** Vue's `{ tags: Array, title: { type: String } }`. */
function propsDeclaredBy(declaration: AnyNode | undefined, typeOf: FrameworkCall['typeOf']): Type {
  const valueIn = (object: AnyNode | undefined, name: string): AnyNode | undefined =>
    object?.type === 'ObjectExpression'
      ? object.properties.flatMap((one) => (one.type === 'Property' && keyName(one) === name ? one.value : []))[0]
      : undefined;
  const member = (name: string): Given => {
    const prop = valueIn(declaration, name);
    const [, type] = /^(Array|String|Date|Map|Set)\$$/.exec(typeOf(valueIn(prop, 'type') ?? prop)?.name ?? '') ?? [];
    return type === undefined ? undefined : { name: type, certainty: EVIDENT };
  };
  return { ...UNKNOWN, member };
}
