import type { AnyNode, CallExpression, Identifier, MemberExpression } from 'acorn';
import { PARENTS } from '../../../compat/scripts.js';
import {
  type AnyFunction,
  callOf,
  isFunction,
  keyName,
  lastName,
  ownerOfThis,
  propertyNameOf,
  stringValue,
} from '../../../syntax/javascript.js';
import { arrayMethodCall, immediateCall, returnedBy } from '../calls.js';
import {
  ELEMENT,
  eventKind,
  GLOBAL_KINDS,
  isElement,
  type Kind,
  lookUp,
  OWN,
  PROPERTY_KINDS,
  RESULT_KINDS,
  TAG_KINDS,
} from './built-ins.js';
import { onlyValue, type Scopes, type Variable } from '../scopes.js';
import { isTested } from '../tested.js';

/** Where values go in a script, beyond its variables. */
export interface Flow {
  /** The values that the script gives to properties of a name. */
  propertyValues(name: string): readonly AnyNode[];
  readsOfProperty(name: string): readonly AnyNode[];
  returnedIn(owner: AnyNode): readonly AnyNode[];
}

/** Infers what an expression is from the flow inside one script. It answers nothing where that is not evident. */
export class Kinds {
  readonly #known = new Map<object, Kind | undefined>();

  constructor(
    private readonly scopes: Scopes,
    private readonly flow: Flow,
    /** The event's type, where the script is an `on…` attribute. */
    private readonly handlerOf?: string,
  ) {}

  of(node: AnyNode | null | undefined): Kind | undefined {
    return node ? this.#remember(node, () => this.#infer(node)) : undefined;
  }

  /** A value that depends on itself is unknown while it is being worked out. */
  #remember(key: object, infer: () => Kind | undefined): Kind | undefined {
    if (!this.#known.has(key)) this.#known.set(key, undefined).set(key, infer());
    return this.#known.get(key);
  }

  #infer(node: AnyNode): Kind | undefined {
    const declared = isFunction(node) ? undefined : declaredKind(node);
    if (declared) return declared;
    switch (node.type) {
      case 'Identifier':
        return this.#ofIdentifier(node);
      case 'MemberExpression':
        return this.#ofMember(node);
      case 'CallExpression':
        return this.#ofCall(node);
      case 'NewExpression': {
        const name = this.of(node.callee)?.replace(/\$$/, '');
        if (name === 'Image' || name === 'Audio') return TAG_KINDS.get(name === 'Image' ? 'img' : 'audio');
        // No browser constructs an element this way, so it is a library's, such as MooTools' or Prototype's.
        return name && Object.hasOwn(PARENTS, name) && !isElement(name) ? name : OWN;
      }
      case 'Literal':
        return node.regex
          ? 'RegExp'
          : typeof node.value === 'string'
            ? 'String'
            : typeof node.value === 'number'
              ? 'Number'
              : undefined;
      case 'TemplateLiteral':
        return 'String';
      case 'ArrayExpression':
        return 'Array';
      case 'ObjectExpression':
      case 'FunctionExpression':
        return OWN;
      case 'BinaryExpression':
        return node.operator === '+' && (this.of(node.right) === 'String' || this.of(node.left) === 'String')
          ? 'String'
          : undefined;
      case 'AssignmentExpression':
        return node.operator === '=' ? this.of(node.right) : undefined;
      case 'ChainExpression':
        return this.of(node.expression);
      case 'LogicalExpression':
        return node.operator === '&&' ? this.of(node.right) : this.#either(node.left, node.right);
      case 'ConditionalExpression':
        return this.#either(node.consequent, node.alternate);
      case 'ThisExpression':
        return this.#ofThis(node);
      default:
        return undefined;
    }
  }

  #either(one: AnyNode, other: AnyNode): Kind | undefined {
    const kinds = [this.of(one), this.of(other)];
    // Libraries find the global object by trying its names in turn, and `event || window.event` is the event.
    if (kinds.includes('Window')) return 'Window';
    return lastName(other) === 'event' || isEmpty(other) ? kinds[0] : common(kinds);
  }

  #ofIdentifier(node: Identifier): Kind | undefined {
    const variable = this.scopes.variableOf(node);
    if (variable) return this.#remember(variable, () => this.#ofVariable(variable));
    return node.name === 'event' && this.handlerOf ? eventKind(this.handlerOf) : ofGlobal(node.name);
  }

  #ofVariable(variable: Variable): Kind | undefined {
    const values = variable.references.filter((reference) => reference.isWrite() && !isEmpty(reference.writeExpr));
    const [definition] = variable.defs;
    const annotated = declaredKind(definition?.name);
    if (annotated) return annotated;
    const declared =
      definition?.type === 'Parameter' && isFunction(definition.node)
        ? [this.#ofParameter(definition.node, definition.name)]
        : definition?.type === 'Variable'
          ? []
          : [OWN];
    // `e = e || window.event` keeps the kind that the parameter came with.
    if (declared[0]) this.#known.set(variable, declared[0]);
    return common([...declared, ...values.map(({ writeExpr, partial }) => (partial ? undefined : this.of(writeExpr)))]);
  }

  #ofParameter(owner: AnyFunction, name: Identifier): Kind | undefined {
    const index = owner.params.indexOf(name);
    const call = immediateCall(owner);
    if (call) return this.of(call.parameters[index]);
    if (index === -1) return undefined;
    const reads = this.scopes.variableOf(name)?.references.map(({ identifier }) => identifier) ?? [];
    if (isUsedAsKeyEvent(reads)) return 'KeyboardEvent';
    // A function that asks what it was given expects more kinds than this script passes.
    const isPolymorphic = reads.some(isInspected);
    return common(
      this.#usesOf(owner).map((use) => {
        const passed = callOf(use)?.arguments[index];
        if (passed) return isPolymorphic ? undefined : this.of(passed);
        return index === 0 ? (this.#listenerAt(use)?.event ?? this.#itemPassedTo(use)) : undefined;
      }),
    );
  }

  /** The places where a function is handed on: itself, or the reads of its name. */
  #usesOf(owner: AnyFunction): AnyNode[] {
    const method = propertyNameOf(owner);
    const byName =
      method && !/^on[a-z]+$/.test(method) ? this.flow.readsOfProperty(method).filter((use) => !callOf(use)) : [];
    return (this.scopes.readsOf(owner) ?? (byName.length > 0 ? byName : [owner]))
      .map((use) =>
        use.parent?.type === 'MemberExpression' && keyName(use.parent) === 'bind' ? (callOf(use.parent) ?? use) : use,
      )
      .filter(
        (use) => !(use.parent?.type === 'CallExpression' && lastName(use.parent.callee) === 'removeEventListener'),
      );
  }

  #listenerAt(use: AnyNode): { event: Kind; target: AnyNode | undefined } | undefined {
    const { parent } = use;
    if (
      parent?.type === 'CallExpression' &&
      parent.arguments[1] === use &&
      lastName(parent.callee) === 'addEventListener'
    ) {
      return {
        event: eventKind(stringValue(parent.arguments[0])),
        target: parent.callee.type === 'MemberExpression' ? parent.callee.object : undefined,
      };
    }
    // A library hands its handler a key event too, or a copy with the same gaps.
    if (parent?.type === 'CallExpression' && parent.arguments.at(-1) === use) {
      const names = [lastName(parent.callee), ...parent.arguments.map(stringValue)];
      if (names.some((one) => /^key(down|up|press)\b/.test(one ?? '')))
        return { event: 'KeyboardEvent', target: undefined };
    }
    if (parent?.type !== 'AssignmentExpression' || parent.left.type !== 'MemberExpression') return undefined;
    const event = eventKind(/^on([a-z]+)$/.exec(keyName(parent.left) ?? '')?.[1]);
    return event === 'Event' || this.of(parent.left.object) === OWN ? undefined : { event, target: parent.left.object };
  }

  /** What `list.forEach(use)` or `[].forEach.call(list, use)` passes in. */
  #itemPassedTo(use: AnyNode): Kind | undefined {
    const call = use.parent?.type === 'CallExpression' ? arrayMethodCall(use.parent) : undefined;
    return call?.parameters[0] === use && /^(forEach|map|filter|some|every|find)$/.test(call.method)
      ? this.#itemOf(call.receiver)
      : undefined;
  }

  #itemOf(list: AnyNode | undefined, depth = 0): Kind | undefined {
    if (!list || depth > 8) return undefined;
    if (/^(NodeList|HTMLCollection)$/.test(this.of(list) ?? '')) return ELEMENT;
    if (list.type === 'Identifier') return this.#itemOf(onlyValue(this.scopes.variableOf(list)), depth + 1);
    const call = list.type === 'CallExpression' ? arrayMethodCall(list) : undefined;
    if (call?.method === 'split') return 'String';
    if (call?.method === 'from' && call.parameters.length === 1) return this.#itemOf(call.parameters[0], depth + 1);
    return call?.method === 'slice' || call?.method === 'filter' ? this.#itemOf(call.receiver, depth + 1) : undefined;
  }

  #ofThis(node: AnyNode): Kind | undefined {
    const owner = ownerOfThis(node);
    if (!owner) return this.handlerOf ? ELEMENT : 'Window';
    return this.#remember(owner.body, () => {
      const call = immediateCall(owner);
      if (call) return call.receiver ? this.of(call.receiver) : 'Window';
      const target = common(
        this.#usesOf(owner).map((use) =>
          use.type === 'CallExpression' ? undefined : this.of(this.#listenerAt(use)?.target),
        ),
      );
      return isElement(target) ? target : undefined;
    });
  }

  #ofMember(node: MemberExpression): Kind | undefined {
    const name = keyName(node);
    if (name === undefined) return this.#itemOf(node.object);
    const receiver = this.of(node.object);
    if (receiver === 'Window') return ofGlobal(name);
    if (receiver?.endsWith('$') && name === 'prototype') return receiver.slice(0, -1);
    if (receiver === OWN) return this.#storedAs(name);
    const inDom = lookUp(PROPERTY_KINDS, receiver, name);
    if (receiver || this.flow.propertyValues(name).length === 0) return inDom;
    if (this.#isThis(node.object))
      return this.flow.propertyValues(name).every((value) => isOption(value, node)) ? undefined : this.#storedAs(name);
    // A script that stores a `classList` or `childNodes` has objects of its own with that name. Text it sets on any element.
    return inDom === 'String' ? inDom : inDom && common([inDom, this.#storedAs(name)]);
  }

  /** `this.tabs = document.querySelectorAll(…)`, where the script puts nothing else under that name. */
  #storedAs(name: string): Kind | undefined {
    const values = this.flow.propertyValues(name);
    return this.#remember(values, () =>
      common(values.filter((value) => !isEmpty(value)).map((value) => this.of(value))),
    );
  }

  /** `this`, or the `self` of `var self = this`. */
  #isThis(node: AnyNode): boolean {
    return (node.type === 'Identifier' ? onlyValue(this.scopes.variableOf(node)) : node)?.type === 'ThisExpression';
  }

  #ofCall(node: CallExpression): Kind | undefined {
    const { callee } = node;
    if (callee.type === 'Identifier') {
      if (this.scopes.isGlobal(callee))
        return GLOBAL_KINDS.get(callee.name) === OWN ? OWN : lookUp(RESULT_KINDS, 'Window', callee.name);
      // A helper such as `function byId(id) { return document.getElementById(id); }`.
      const helper = onlyValue(this.scopes.variableOf(callee));
      return (isFunction(helper) ? declaredKind(helper) : undefined) ?? this.of(returnedBy(helper));
    }
    if (callee.type !== 'MemberExpression') return undefined;
    const name = keyName(callee) ?? '';
    if ((name === 'call' || name === 'apply') && callee.object.type === 'MemberExpression') {
      return lookUp(RESULT_KINDS, this.of(callee.object.object), keyName(callee.object) ?? '');
    }
    const receiver = this.of(callee.object);
    if (receiver === OWN) return undefined;
    if (name === 'createElement' && receiver === 'Document')
      return TAG_KINDS.get(stringValue(node.arguments[0])?.toLowerCase() ?? '') ?? ELEMENT;
    if (name === 'getContext' && stringValue(node.arguments[0]) === '2d') return 'CanvasRenderingContext2D';
    const result = lookUp(RESULT_KINDS, receiver, name);
    // The script's own `querySelectorAll` may well return an array.
    const mayBeOwn = !receiver && result && result !== 'String' && this.flow.propertyValues(name).length > 0;
    return mayBeOwn ? undefined : result;
  }
}

/** What a TypeScript annotation says. */
function declaredKind(node: AnyNode | undefined): Kind | undefined {
  const type = node?.declaredType;
  if (type === undefined || Object.hasOwn(PARENTS, type)) return type;
  return /^HTML\w+Element$/.test(type) ? ELEMENT : undefined;
}

/** A property of an object that is handed to a function, which may keep something else under its name. */
function isOption({ parent }: AnyNode, use: AnyNode): boolean {
  const object = parent?.type === 'Property' ? parent.parent : undefined;
  const holdsUse = object !== undefined && object.start < use.start && use.end < object.end;
  return !holdsUse && /^(Call|New)Expression$/.test(object?.parent?.type ?? '');
}

const memberReadFrom = ({ parent }: AnyNode): string => (parent?.type === 'MemberExpression' && keyName(parent)) || '';

function isUsedAsKeyEvent(reads: readonly AnyNode[]): boolean {
  const names = reads.map(memberReadFrom);
  return (
    names.includes('key') &&
    names.some((name) => /^(preventDefault|stopPropagation|(ctrl|meta|alt|shift)Key)$/.test(name)) &&
    !names.includes('nativeEvent')
  );
}

function isInspected(read: AnyNode): boolean {
  const { parent } = read;
  if (parent?.type === 'MemberExpression') return isTested(parent) || keyName(parent) === 'nodeType';
  if (parent?.type === 'CallExpression') return /^is[A-Z]/.test(lastName(parent.callee) ?? '');
  return parent !== undefined && 'operator' in parent && /^(typeof|instanceof|in)$/.test(parent.operator);
}

function ofGlobal(name: string): Kind | undefined {
  return GLOBAL_KINDS.get(name) ?? (/^[A-Z]/.test(name) ? `${name}$` : undefined);
}

function common(kinds: readonly (Kind | undefined)[]): Kind | undefined {
  if (kinds.every((kind) => kind === kinds[0])) return kinds[0];
  return kinds.every(isElement) ? ELEMENT : undefined;
}

function isEmpty(node: AnyNode | null | undefined): boolean {
  return (
    (node?.type === 'Literal' && node.raw === 'null') || (node?.type === 'Identifier' && node.name === 'undefined')
  );
}
