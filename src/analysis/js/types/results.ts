// The types that the platform's own functions return.
import type { AnyNode } from 'acorn';
import { memberTypesOf } from '../../../compat/members.js';
import { stringValue } from '../../../syntax/javascript.js';
import { ELEMENT, isPrimitive, JQUERY, lineageOf, lookUp, RESULTS, TAGS, type TypeName } from './built-ins.js';
import {
  atMost,
  derived,
  holding,
  tupleOf,
  EVIDENT,
  evident,
  isArray,
  isArrayLike,
  isDense,
  PROVEN,
  proven,
  trusting,
  type Type,
} from './type.js';

/** The methods of an array whose result holds the same items. */
export const KEEPS_ITEMS = /^(filter|slice|sort|reverse|splice|toSorted|toReversed)$/;

export function typeNamed(written: TypeName | undefined, certainty = PROVEN): Type | undefined {
  if (written === undefined) return undefined;
  const name = written.replace(/[?~]$/, '');
  const item = /^(NodeList|HTMLCollection)$/.test(name) ? evident(ELEMENT) : undefined;
  return { name, certainty, item, mayBeNull: written.endsWith('?'), mayHaveHoles: written.endsWith('~') };
}

/** What the DOM's declarations say of `name` or `name()`. */
export function declaredOn({ name }: Type, key: string): Type | undefined {
  const spelled = lineageOf(name).reduce<string | undefined>(
    (found, one) => found ?? memberTypesOf(one).get(key),
    undefined,
  );
  const nested = spelled?.replace(/>+$/, '').split('<') ?? [];
  return nested.reduceRight<Type | undefined>(
    (item, one) => (item ? holding(one, item) : typeNamed(one, EVIDENT)),
    undefined,
  );
}

export interface MethodCall {
  receiver: Type | undefined;
  method: string;
  given: readonly AnyNode[];
  typeOf(node: AnyNode | undefined): Type | undefined;
  /** Whether the script has a member of this name, so that the name alone tells nothing. */
  hasNamesake: boolean;
}

export function resultOf(call: MethodCall): Type | undefined {
  const { receiver, method } = call;
  const byReceiver = receiver && derived(specialResultOf(receiver, call), receiver);
  const type = byReceiver ?? resultByName(call) ?? (receiver && declaredOn(receiver, `${method}()`));
  // Another script's `split` may return anything, but its `toString` returns text.
  const restsOnName =
    !byReceiver && type && !isPrimitive(type.name) && (receiver?.certainty !== PROVEN || receiver.trusts?.length);
  return restsOnName ? trusting(type, method, 'built-in-method') : type;
}

function resultByName({ receiver, method, given, typeOf, hasNamesake }: MethodCall): Type | undefined {
  if (method === 'getContext' && stringValue(given[0]) === '2d') return evident('CanvasRenderingContext2D');
  if (method === 'match' && typeOf(given[0])?.name === 'RegExp') return typeNamed('Array?');
  const byName = typeNamed(RESULTS.get(`*.${method}`), hasNamesake ? EVIDENT : PROVEN);
  // The script's own `querySelectorAll` may well return an array, but its `toString` returns text.
  if (hasNamesake && !receiver && byName?.name !== 'String') return undefined;
  return method === 'split' && byName ? { ...byName, item: evident('String') } : byName;
}

function specialResultOf(receiver: Type, { method, given, typeOf }: MethodCall): Type | undefined {
  const { name, item, mayHaveHoles } = receiver;
  const [first] = given;
  if (name === 'Array' && (method === 'filter' || (method === 'fill' && given.length === 1)))
    return { ...proven(name), item: method === 'filter' ? item : undefined };
  if (name === 'Array' && KEEPS_ITEMS.test(method)) return { ...proven(name), item, mayHaveHoles };
  if (name === 'Array' && (method === 'map' || method === 'concat')) return { ...proven(name), mayHaveHoles };
  if (name === 'Array$' && method === 'from' && given.length === 1)
    return { ...proven('Array'), item: typeOf(first)?.item };
  if (name === 'Object$' && /^(keys|values|entries)$/.test(method)) {
    const { items } = tupleOf(evident('String'), atMost(EVIDENT, typeOf(first)?.item));
    return {
      ...proven('Array'),
      item: method === 'entries' ? { ...proven('Array'), items } : items?.[Number(method === 'values')],
    };
  }
  if (name === 'Array' && /^(at|find(Last)?|pop|shift)$/.test(method)) return atMost(EVIDENT, item);
  if (/^(Weak)?Map$/.test(name) && method === 'get') return item?.items?.[1];
  if (/^(Array|Map|Set)$/.test(name) && /^(keys|values|entries)$/.test(method)) {
    const [key, value] = name === 'Map' ? (item?.items ?? []) : [name === 'Set' ? item : undefined, item];
    const items: Record<string, Type | undefined> = { keys: key, values: value, entries: tupleOf(key, value) };
    return { ...proven('Iterator'), item: atMost(EVIDENT, items[method]) };
  }
  if (name === 'Document' && method === 'createElement')
    return proven(TAGS.get(stringValue(first)?.toLowerCase() ?? '') ?? ELEMENT);
  if (name === JQUERY) return /^(find|children|closest|filter|parent)$/.test(method) ? receiver : undefined;
  return typeNamed(lookUp(RESULTS, name, method));
}

/** `Array.prototype.slice.call(list)`. */
export function copyOf(list: Type | undefined): Type {
  const isWhole = list?.certainty === PROVEN && (isArrayLike(list) || isDense(list));
  const item = list && (isArray(list) || isArrayLike(list)) ? list.item : undefined;
  return { ...proven('Array'), item, mayHaveHoles: !isWhole, trusts: isWhole ? list.trusts : undefined };
}
