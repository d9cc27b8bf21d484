import type { AnyNode, MemberExpression } from 'acorn';
import {
  callOf,
  isFunction,
  keyName,
  lastName,
  ownerOfThis,
  stringValue,
  writtenText,
} from '../../syntax/javascript.js';
import { ELEMENT, type Kind } from './types/built-ins.js';
import type { ScriptFacts } from './script-facts.js';

/** What elements have, and no library's wrapper around them. jQuery has methods with the names of some properties. */
const ELEMENT_METHODS = /^((append|remove|replace)Child|insertAdjacent\w+|querySelector(All)?|getBoundingClientRect)$/;
const ELEMENT_PROPERTIES =
  /^(classList|dataset|parent(Node|Element)|(inner|outer)HTML|textContent|tagName|(scroll|offset|client)(Top|Left|Width|Height))$/;
const NAMED_AS_ELEMENT = /^\$el$|^(el|elem|element|container|current)$|[a-z](El|Elem|Element|Container)$/;

export const isNamedAsElement = (node: AnyNode): boolean => NAMED_AS_ELEMENT.test(lastName(node) ?? '');

/** A guess at the receiver of a member, from how the script treats it. For where the flow of values tells nothing. */
export function likelyReceiver(member: MemberExpression, facts: ScriptFacts): Kind | undefined {
  const { object } = member;
  const name = keyName(member) ?? '';
  const [first] = callOf(member)?.arguments ?? [];
  if (name === 'clipboardData')
    return /^(e|ev|evt|event|originalEvent)$/.test(lastName(object) ?? '') ? 'ClipboardEvent' : undefined;
  if (!callOf(member) || /^\$(?!el$)/.test(lastName(object) ?? '')) return undefined;
  if (name === 'matches' && /^[.#[]\w/.test(stringValue(first) ?? '')) return ELEMENT;
  // jQuery has no such method, so the name of its wrapper cannot mislead.
  if (/^scroll(To|By)$/.test(name) && callOf(member)?.arguments.length === 2 && isNamedAsElement(object))
    return ELEMENT;
  if (isUnwrapped(object, facts)) return ELEMENT;
  const isElementsMember = ({ parent }: AnyNode): boolean =>
    parent?.type === 'MemberExpression' &&
    (callOf(parent) ? ELEMENT_METHODS : ELEMENT_PROPERTIES).test(keyName(parent) ?? '');
  return readsOfSame(object, facts).some(isElementsMember) ? ELEMENT : undefined;
}

/** An element that jQuery or Angular hands out bare: `$(a)[0]`, the `this` of a handler, or a `nativeElement`. */
function isUnwrapped(value: AnyNode, facts: ScriptFacts): boolean {
  if (value.type === 'MemberExpression')
    return (
      keyName(value) === 'nativeElement' ||
      (value.computed && value.property.type === 'Literal' && isQuery(value.object))
    );
  const owner = value.type === 'ThisExpression' ? ownerOfThis(value) : facts.scopes().variableOf(value)?.defs[0]?.node;
  const call = isFunction(owner) ? owner.parent : undefined;
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression' || !isQuery(call.callee.object))
    return false;
  const method = keyName(call.callee) ?? '';
  return value.type === 'ThisExpression'
    ? /^(each|on|one|click|change|submit)$/.test(method)
    : method === 'each' && isFunction(owner) && lastName(owner.params[1]) === lastName(value);
}

/** `$('a')`, or a search from it. */
function isQuery(node: AnyNode): boolean {
  if (node.type !== 'CallExpression') return false;
  const {
    callee,
    arguments: [first],
  } = node;
  if (callee.type !== 'MemberExpression')
    return /^(\$|jQuery)$/.test(lastName(callee) ?? '') && writtenText(first, '') !== '';
  return /^(find|children|closest|filter|parent)$/.test(keyName(callee) ?? '') && isQuery(callee.object);
}

/** The reads of a variable that is set at most once, or of a property of `this`. */
function readsOfSame(value: AnyNode, facts: ScriptFacts): readonly AnyNode[] {
  const isOfThis = (node: AnyNode): boolean =>
    node.type === 'MemberExpression' && node.object.type === 'ThisExpression';
  if (isOfThis(value)) return facts.readsOfProperty(lastName(value) ?? '').filter(isOfThis);
  const { references = [], defs = [] } = facts.scopes().variableOf(value) ?? {};
  const writes = references.filter((one) => one.isWrite()).length + Number(defs[0]?.type === 'Parameter');
  return writes > 1
    ? []
    : references
        .map(({ identifier }) => identifier)
        .filter((one) => one.parent?.type === 'MemberExpression' && one.parent.object === one);
}
