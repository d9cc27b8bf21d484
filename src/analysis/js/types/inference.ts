import type { AnyNode, CallExpression, Identifier, MemberExpression, NewExpression, Pattern, Program } from 'acorn';
import { memoize } from '../../../core/collections.js';
import { PARENTS } from '../../../compat/scripts.js';
import {
  type AnyFunction,
  callOf,
  closest,
  isFunction,
  keyName,
  lastName,
  loopOf,
  ownerOfThis,
  propertyNameOf,
  writtenText,
} from '../../../syntax/javascript.js';
import { type CallNode, immediateCall, iterationAt, listenerAt } from '../calls.js';
import { onlyValue, type Scopes, type Variable } from '../scopes.js';
import { exits } from '../tested.js';
import * as names from './built-ins.js';
import { ELEMENT, isElement, JQUERY, OWN, PRIMITIVE, type TypeName } from './built-ins.js';
import { copyOf, declaredOn, KEEPS_ITEMS, resultOf, typeNamed } from './results.js';
import { Statements } from './statements.js';
import { byStatement, follow } from './steps.js';
import { isSetByOwnMaker } from './makers.js';
import { atMost, derived, EVIDENT, evident, GUESSED, isIndexed, NULL, PROVEN, proven } from './type.js';
import { holding, surer, trusting, type Type, union, UNKNOWN } from './type.js';
import { afterWrites, isInspected, isKeptPrivate, isUsedAsElement, isUsedAsKeyEvent } from './usage.js';

/** Where values go in a script, beyond its variables. */
export interface Flow {
  program: Program;
  isCompiled: boolean;
  callsTo(name: string): readonly CallNode[];
  /** The values that the script gives to properties of a name. */
  propertyValues(name: string): readonly AnyNode[];
  readsOfProperty(name: string): readonly AnyNode[];
  returnedIn(owner: AnyNode): readonly AnyNode[];
  /** Whether it writes properties that it does not name onto `this`. */
  extendsThis(): boolean;
}

const MAX_DEPTH = 200;
const MAX_ITEMS = 50;
const GUESSED_ELEMENT: Type = { name: ELEMENT, certainty: GUESSED };

/** Infers the type of an expression from the flow inside one script. */
export class Types {
  readonly #known = new Map<object, Type | undefined>();
  readonly #stated: Statements;
  #depth = 0;

  constructor(
    private readonly scopes: Scopes,
    private readonly flow: Flow,
    /** The event's name, where the script is an `on…` attribute. */
    private readonly handlerOf?: string,
  ) {
    this.#stated = new Statements(flow.program, scopes, flow.isCompiled || flow.program.sourceType === 'module', {
      typeOf: this.of,
      returnedBy: (owner) => this.#returnedBy(owner),
      callsTo: (name) => flow.callsTo(name),
    });
  }

  /** `node` is an expression, or a pattern that stands for a parameter or a loop's item. */
  readonly of = (node: AnyNode | null | undefined): Type | undefined =>
    node ? this.#remember(node, () => surer(this.#stated.annotated(node), () => this.#infer(node))) : undefined;

  /** The name of its type, where that is more than a guess. */
  nameOf(node: AnyNode | null | undefined): TypeName | undefined {
    const type = this.of(node);
    return type && type.certainty >= EVIDENT && type.name !== PRIMITIVE ? type.name : undefined;
  }

  /** Whether a function is only the callback of an array's method, and so does not outlive that call. */
  runsAtOnce(owner: AnyFunction): boolean {
    const list = owner.async || owner.generator ? undefined : this.of(iterationAt(owner)?.list);
    return list?.certainty === PROVEN && isIndexed(list);
  }

  /** A value that depends on itself is unknown while it is being worked out. */
  #remember(key: object, infer: () => Type | undefined): Type | undefined {
    if (!this.#known.has(key) && this.#depth < MAX_DEPTH) {
      this.#depth++;
      this.#known.set(key, undefined).set(key, infer());
      this.#depth--;
    }
    return this.#known.get(key);
  }

  #infer(node: AnyNode): Type | undefined {
    switch (node.type) {
      case 'Identifier':
        return this.#ofIdentifier(node);
      case 'MemberExpression':
        return this.#byStatement(node, () => this.#ofMember(node) ?? this.#guessMember(node));
      case 'CallExpression':
        return this.#stated.frameworkResult(node) ?? this.#byStatement(node, () => this.#ofCall(node));
      case 'NewExpression':
        return this.#ofNew(node);
      case 'Literal':
        if (node.regex) return proven('RegExp');
        if (node.raw === 'null') return NULL;
        return proven({ string: 'String', number: 'Number' }[typeof node.value as string] ?? PRIMITIVE);
      case 'TemplateLiteral':
        return proven('String');
      case 'ArrayExpression': {
        const items = node.elements.length > MAX_ITEMS ? undefined : union(node.elements.map(this.of));
        const isTable = node.elements.length > 0 && node.elements.every((item) => item?.type === 'ArrayExpression');
        const item = isTable ? proven('Array') : atMost(EVIDENT, items);
        return { ...proven('Array'), item, mayHaveHoles: node.elements.includes(null) };
      }
      case 'ObjectExpression':
      case 'FunctionExpression':
        return evident(OWN);
      case 'BinaryExpression':
        return (node.operator === '+' && (this.#text(node.right) ?? this.#text(node.left))) || proven(PRIMITIVE);
      case 'UnaryExpression':
      case 'UpdateExpression':
        return proven(PRIMITIVE);
      case 'AssignmentExpression':
        return node.operator === '=' ? this.of(node.right) : undefined;
      case 'ChainExpression':
        return union([this.of(node.expression), NULL]);
      case 'AwaitExpression': {
        const { argument } = node;
        const callee = argument.type === 'CallExpression' ? argument.callee : undefined;
        const isAll = callee?.type === 'MemberExpression' && /^all(Settled)?$/.test(keyName(callee) ?? '');
        return isAll && this.nameOf(callee.object) === 'Promise$'
          ? proven('Array')
          : follow(this.of(argument), 'await');
      }
      case 'LogicalExpression': {
        if (node.operator !== '&&') return this.#either(node.left, node.right, true);
        const both = union([this.of(node.left), this.of(node.right)]);
        return both && both.name !== PRIMITIVE ? both : (atMost(EVIDENT, this.of(node.right)) ?? both);
      }
      case 'ConditionalExpression':
        return this.#either(node.consequent, node.alternate, false);
      case 'ThisExpression':
        return this.#stated.thisAt(node) ?? this.#ofThis(node);
      case 'SpreadElement':
        return follow(this.of(node.argument), '[]');
      case 'ArrayPattern':
      case 'ObjectPattern':
        return this.#ofBinding(node);
      default:
        return undefined;
    }
  }

  /** A member or a result that is stated needs no search for namesakes. */
  #byStatement(node: MemberExpression | CallExpression, byFlow: () => Type | undefined): Type | undefined {
    const member = node.type === 'CallExpression' ? node.callee : node;
    const call = member === node ? '' : '()';
    const name = member.type === 'MemberExpression' ? keyName(member) : undefined;
    const from = member.type === 'MemberExpression' && (name !== undefined || !call) ? member.object : member;
    const type = name !== undefined || call ? this.of(from) : undefined;
    const stated = byStatement(type, name === undefined ? call : `.${name}${call}`);
    return stated?.name === OWN ? stated : surer(stated, byFlow);
  }

  /** The sum of a text and anything. */
  #text(operand: AnyNode): Type | undefined {
    const type = this.of(operand);
    return type?.name === 'String' ? type : undefined;
  }

  #either(one: AnyNode, other: AnyNode, isFallback: boolean): Type | undefined {
    const [first, second] = [this.of(one), this.of(other)];
    // Libraries find the global object by trying its names in turn, and `event || window.event` is the event.
    if ([one, other].some((side) => this.nameOf(side) === 'Window')) return evident('Window');
    if (lastName(other) === 'event') return atMost(EVIDENT, first);
    return union([isFallback && first && first !== NULL ? { ...first, mayBeNull: false } : first, second]);
  }

  #ofNew(node: NewExpression): Type | undefined {
    const { callee } = node;
    const name = this.nameOf(callee)?.replace(/\$$/, '');
    const stated = this.#stated.constructedBy(node, lastName(callee) ?? '');
    if (name === 'Image' || name === 'Audio') return evident(names.TAGS.get(name === 'Image' ? 'img' : 'audio'));
    // No browser constructs an element this way, so it is a library's, such as MooTools' or Prototype's.
    if (!name || !Object.hasOwn(PARENTS, name) || isElement(name) || names.isPlainName(name))
      return { member: stated?.member, leads: stated?.leads, name: OWN, certainty: EVIDENT };
    const type = typeNamed(name === 'Array' ? 'Array~' : name, this.of(callee)?.certainty);
    const item = stated?.item ?? (name === 'Set' ? follow(this.of(node.arguments[0]), '[]') : undefined);
    return type && { ...type, item };
  }

  #ofIdentifier(node: Identifier): Type | undefined {
    const [source, step] = node.takenFrom ?? [];
    if (source) return step ? follow(this.of(source), step) : this.of(source);
    const variable = this.scopes.variableOf(node);
    if (variable) return this.#remember(variable, () => this.#ofVariable(variable));
    if (node.name === 'undefined') return NULL;
    if (node.name === 'event' && this.handlerOf) return evident(names.eventType(this.handlerOf));
    return this.#stated.prop(node.name) ?? typeNamed(names.globalType(node.name)) ?? ofWindow(node.name);
  }

  #ofVariable(variable: Variable): Type | undefined {
    const [definition] = variable.defs;
    if (!definition) return variable.name === 'arguments' ? proven('Arguments') : undefined;
    if (definition.type !== 'Parameter' && definition.type !== 'Variable') return evident(OWN);
    const { parent } = definition.name as AnyNode;
    const stated = this.#stated.annotated(parent?.type === 'RestElement' ? parent : definition.name);
    return surer(stated, () => this.#ofWrites(variable, definition));
  }

  #ofWrites(variable: Variable, definition: Variable['defs'][number]): Type | undefined {
    const { name, scope, references } = variable;
    const isParameter = definition.type === 'Parameter';
    const values = isParameter ? [this.#ofBinding(definition.name)] : [];
    // `e = e || window.event` keeps the type that the parameter came with.
    if (values[0]) this.#known.set(variable, atMost(EVIDENT, values[0]));
    const writes = references.filter((use) => use.isWrite());
    const bound = new Set<AnyNode>();
    for (const { identifier, writeExpr, partial } of writes) {
      if (!writeExpr) values.push(proven(PRIMITIVE));
      else if (partial || identifier.parent?.type === 'AssignmentPattern') {
        // Such a name is written once by its pattern, and once by its default.
        if (!isParameter || identifier !== definition.name) bound.add(identifier);
      } else if (this.scopes.variableOf(sourceOfCopy(writeExpr)) !== variable) values.push(this.#assigned(writeExpr));
    }
    values.push(...[...bound].map((identifier) => this.#ofBinding(identifier)));
    const reads = references.map(({ identifier }) => identifier);
    const type = afterWrites(union(values), reads);
    if (!type || type.name === UNKNOWN.name)
      return writes.length + Number(isParameter) <= 1 && isUsedAsElement(reads)
        ? { ...type, ...GUESSED_ELEMENT }
        : type;
    const { node: declarator } = definition;
    const startsEmpty = declarator.type === 'VariableDeclarator' && !declarator.init && !loopOf(definition.name);
    const whole = startsEmpty ? union([type, NULL]) : type;
    const isConstant = declarator.parent?.type === 'VariableDeclaration' && declarator.parent.kind === 'const';
    return scope.type === 'global' && !isConstant ? trusting(whole, name, 'own-global') : whole;
  }

  #assigned(value: AnyNode): Type | undefined {
    const operator = value.parent?.type === 'AssignmentExpression' ? value.parent.operator : '=';
    if (/^(\|\||&&|\?\?)?=$/.test(operator)) return this.of(value);
    return (operator === '+=' && this.#text(value)) || proven(PRIMITIVE);
  }

  /** What a parameter, a part of a pattern, or the variable of a loop is given. */
  #ofBinding(target: AnyNode): Type | undefined {
    const { parent } = target;
    if (parent?.type === 'RestElement') return parent.parent?.type === 'ObjectPattern' ? undefined : proven('Array');
    const loop = loopOf(target);
    if (loop) return loop.type === 'ForInStatement' ? proven('String') : this.#itemOf(loop.right);
    if (parent?.type === 'AssignmentPattern') return atMost(EVIDENT, this.#ofBinding(parent));
    if (parent?.type === 'VariableDeclarator') return atMost(EVIDENT, this.of(parent.init));
    if (parent?.type === 'ArrayPattern')
      return follow(this.of(parent), `[${parent.elements.indexOf(target as Pattern)}]`);
    if (parent?.type === 'Property') return follow(this.of(parent.parent), `.${keyName(parent) ?? ''}`);
    if (!isFunction(parent)) return undefined;
    const index = parent.params.indexOf(target as Pattern);
    const expected = this.#stated.expectedBy(parent, index);
    if (expected) return expected;
    const call = immediateCall(parent);
    if (call) return atMost(EVIDENT, this.of(call.parameters[index]));
    const reads = this.scopes.variableOf(target)?.references.map(({ identifier }) => identifier) ?? [];
    if (isUsedAsKeyEvent(reads)) return evident('KeyboardEvent');
    const type = union(this.#usesOf(parent).map((use) => this.#passedAt(use, index)));
    // Another script can call a global function or a method, and a named expression can call itself.
    const isPrivate = closest(parent, isFunction) && !(parent.type === 'FunctionExpression' && parent.id);
    if (iterationAt(parent) || (isPrivate && this.scopes.readsOf(parent) && type?.certainty === PROVEN)) return type;
    const isCalled = this.#usesOf(parent).some(callOf);
    return isCalled && reads.some(isInspected) ? undefined : atMost(EVIDENT, type);
  }

  /** What a function gets as one parameter, at a place where it is called or handed on. */
  #passedAt(use: AnyNode, index: number): Type | undefined {
    const given = callOf(use)?.arguments.slice(0, index + 1);
    if (given) return given.some(({ type }) => type === 'SpreadElement') ? undefined : this.of(given[index]);
    const iteration = iterationAt(use);
    const item = iteration?.items.includes(index) ? this.#itemOf(iteration.list) : undefined;
    // A map hands its callback the value, and a loop the pair.
    if (iteration) return this.nameOf(iteration.list) === 'Map' ? item?.items?.[1] : item;
    const then =
      use.parent?.type === 'CallExpression' && use.parent.arguments[0] === use ? use.parent.callee : undefined;
    if (then?.type === 'MemberExpression' && keyName(then) === 'then')
      return index === 0 ? follow(this.of(then.object), 'await') : undefined;
    if (this.#jqueryMethodAt(use) === 'each') return index === 1 ? GUESSED_ELEMENT : undefined;
    const listener = index === 0 ? listenerAt(use) : undefined;
    const event = listener && names.eventType(listener.events[0]);
    // A library hands its handler a key event too, or a copy with the same gaps.
    if (listener?.by === 'library') return event === 'KeyboardEvent' ? evident(event) : undefined;
    const isForeign = listener?.by === 'property' && (event === 'Event' || names.isOwn(this.nameOf(listener.target)));
    return isForeign ? undefined : evident(event);
  }

  /** The places where a function is handed on: itself, or the reads of its name. */
  #usesOf(owner: AnyFunction): AnyNode[] {
    const method = propertyNameOf(owner);
    const byName =
      method && !/^on[a-z]+$/.test(method) ? this.flow.readsOfProperty(method).filter((use) => !callOf(use)) : [];
    return (this.scopes.readsOf(owner) ?? (byName.length > 0 ? byName : [owner]))
      .map((use) => (use.parent && lastName(use.parent) === 'bind' ? (callOf(use.parent) ?? use) : use))
      .filter(({ parent }) => parent?.type !== 'CallExpression' || lastName(parent.callee) !== 'removeEventListener');
  }

  #jqueryMethodAt({ parent }: AnyNode): string | undefined {
    const callee = parent?.type === 'CallExpression' ? parent.callee : undefined;
    return callee?.type === 'MemberExpression' && this.nameOf(callee.object) === JQUERY ? keyName(callee) : undefined;
  }

  /** A row of a table may be shorter than its reader expects. */
  #itemOf(list: AnyNode): Type | undefined {
    const type = this.of(list);
    if (!type?.item || type.certainty < GUESSED) return byStatement(type, '[]');
    return derived({ ...type.item, mayHaveHoles: true }, type);
  }

  #ofThis(node: AnyNode): Type | undefined {
    const owner = ownerOfThis(node);
    if (!owner) return evident(this.handlerOf ? ELEMENT : 'Window');
    if (!isFunction(owner)) return undefined;
    return this.#remember(owner.body, () => {
      const call = immediateCall(owner);
      if (call) return call.receiver ? atMost(EVIDENT, this.of(call.receiver)) : evident('Window');
      if (/^(each|on|one|click|change|submit)$/.test(this.#jqueryMethodAt(owner) ?? '')) return GUESSED_ELEMENT;
      const listeners = this.#usesOf(owner).map((use) => (use.type === 'CallExpression' ? undefined : listenerAt(use)));
      const target = union(listeners.map((one) => (one?.by === 'library' ? undefined : this.of(one?.target))));
      return isElement(target?.name) ? atMost(EVIDENT, target) : undefined;
    });
  }

  #ofMember(node: MemberExpression): Type | undefined {
    const { object } = node;
    const name = keyName(node);
    const index = node.property.type === 'Literal' && this.of(object)?.items ? node.property.raw : undefined;
    if (name === undefined)
      return atMost(EVIDENT, index ? follow(this.of(object), `[${index}]`) : this.#itemOf(object));
    const receiver = this.nameOf(object);
    const values = this.flow.propertyValues(name);
    if (receiver === 'Window') return evident(names.globalType(name)) ?? ofWindow(name);
    if (receiver === 'Intl$') return evident(`Intl.${name}$`);
    if (receiver?.endsWith('$') && name === 'prototype') return evident(receiver.slice(0, -1));
    if (values.length > 0 && (receiver === OWN || (!receiver && this.#isThis(object))))
      return values.every((value) => isOption(value, node)) && !receiver ? undefined : this.#stored(node, name);
    const inDom = (receiver && names.lookUp(names.PROPERTIES, receiver, name)) ?? names.PROPERTIES.get(`*.${name}`);
    if (values.length === 0 && /^(length|childNodes)$/.test(name)) return typeNamed(inDom);
    if (receiver && !inDom) return declaredOn(this.of(object) as Type, name);
    // An element of another kind may keep a number where most keep text.
    const holder = receiver && inDom !== 'String' && values.length === 0 ? this.of(object) : undefined;
    const type = receiver === OWN ? undefined : holder ? derived(typeNamed(inDom), holder) : typeNamed(inDom, EVIDENT);
    // A script that stores a `classList` or `childNodes` has objects of its own with that name. Text it sets on any element.
    const mayBeOwn = !receiver && values.length > 0 && inDom !== 'String';
    return type && mayBeOwn ? union([type, this.#stored(node, name)]) : type;
  }

  /** An element that jQuery or Angular hands out bare, or a property of `this` that is treated as one. */
  #guessMember(node: MemberExpression): Type | undefined {
    const isBare =
      node.property.type === 'Literal' ? this.nameOf(node.object) === JQUERY : keyName(node) === 'nativeElement';
    return isBare || (isOfThis(node) && this.#isOwnElement(keyName(node) ?? '')) ? GUESSED_ELEMENT : undefined;
  }

  readonly #isOwnElement = memoize((name: string) => isUsedAsElement(this.flow.readsOfProperty(name).filter(isOfThis)));

  /** `this.tabs = document.querySelectorAll(…)`, where the script puts nothing else under that name. */
  #stored({ object }: MemberExpression, name: string): Type | undefined {
    const values = this.flow.propertyValues(name);
    const type = this.#remember(values, () => {
      const written = values.filter((value) => lastName(sourceOfCopy(value)) !== name);
      const stored = union(written.map((value) => this.#assigned(value)));
      return stored?.name === 'Array' ? afterWrites(stored, this.flow.readsOfProperty(name)) : stored;
    });
    const isProven = type?.certainty === PROVEN && isIndexed(type) && this.#spellsOut(object, name);
    return isProven ? trusting(type, name, 'own-property') : atMost(EVIDENT, type === NULL ? undefined : type);
  }

  /** Whether an object can have got a property only from this script's own writes. */
  #spellsOut(object: AnyNode, name: string): boolean {
    if (object.type === 'ThisExpression')
      return !this.flow.extendsThis() && isSetByOwnMaker(object, this.flow.propertyValues(name), this.scopes);
    const variable = this.scopes.variableOf(object);
    const literal = onlyValue(variable);
    const properties = literal?.type === 'ObjectExpression' ? literal.properties : [];
    return (
      properties.some((one) => one.type === 'Property' && keyName(one) === name) && isKeptPrivate(variable as Variable)
    );
  }

  /** `this`, or the `self` of `var self = this`. */
  #isThis(node: AnyNode): boolean {
    return (onlyValue(this.scopes.variableOf(node)) ?? node).type === 'ThisExpression';
  }

  #ofCall({ callee, arguments: given }: CallExpression): Type | undefined {
    if (callee.type === 'Identifier' && /^(\$|jQuery)$/.test(callee.name))
      if (
        (writtenText(given[0], '') !== '' || /^(window|document)$/.test(lastName(given[0]) ?? '')) &&
        !isFunction(onlyValue(this.scopes.variableOf(callee)))
      )
        return evident(JQUERY);
    if (callee.type === 'Identifier' && this.scopes.isGlobal(callee))
      return this.nameOf(callee) === OWN
        ? evident(OWN)
        : (typeNamed(names.lookUp(names.RESULTS, 'Window', callee.name)) ?? ofWindow(`${callee.name}()`));
    if (callee.type !== 'MemberExpression') return this.#returnedBy(callee);
    const borrowed = /^(call|apply)$/.test(keyName(callee) ?? '') ? callee.object : undefined;
    const member = borrowed?.type === 'MemberExpression' ? borrowed : callee;
    const method = keyName(member) ?? '';
    const receiver = this.nameOf(member.object) === undefined ? undefined : this.of(member.object);
    if (member !== callee && receiver?.name === 'Array' && method === 'slice') return copyOf(this.of(given[0]));
    if (receiver?.name === OWN) return undefined;
    const hasNamesake = this.flow.propertyValues(method).length > 0;
    const result = resultOf({ receiver, method, given, typeOf: this.of, hasNamesake });
    if (member === callee) return result;
    return (
      result && {
        name: result.name,
        certainty: EVIDENT,
        item: method === 'filter' ? this.of(given[0])?.item : undefined,
      }
    );
  }

  /** A helper such as `function byId(id) { return document.getElementById(id); }`. */
  #returnedBy(callee: AnyNode): Type | undefined {
    const variable = this.scopes.variableOf(callee);
    const helper = isFunction(callee) ? callee : onlyValue(variable);
    if (!isFunction(helper)) return undefined;
    if (helper.generator) return helper.async ? undefined : evident('Iterator');
    const { body } = helper;
    const type = surer(this.#stated.resultOf(helper), () => {
      const returned = union((body.type === 'BlockStatement' ? this.flow.returnedIn(helper) : [body]).map(this.of));
      return helper.async ? holding('Promise', follow(returned, 'await')) : returned;
    });
    if (helper.async || !variable) return atMost(EVIDENT, type);
    const whole = body.type === 'BlockStatement' && !exits(body) ? union([type, NULL]) : type;
    return variable.scope.type === 'global' ? trusting(whole, variable.name, 'own-global') : whole;
  }
}

/** A global with a plain name may be another script's. */
const ofWindow = (key: string): Type | undefined =>
  names.isPlainName(key.replace('()', '')) ? undefined : declaredOn(proven('Window'), key);

/** A property of an object that is handed to a function, which may keep something else under its name. */
function isOption({ parent }: AnyNode, use: AnyNode): boolean {
  const object = parent?.type === 'Property' ? parent.parent : undefined;
  const holdsUse = object !== undefined && object.start < use.start && use.end < object.end;
  return !holdsUse && /^(Call|New)Expression$/.test(object?.parent?.type ?? '');
}

/** `list`, in `list.filter(…).sort()`. */
function sourceOfCopy(value: AnyNode): AnyNode {
  const callee = value.type === 'CallExpression' ? value.callee : undefined;
  if (callee?.type !== 'MemberExpression' || !KEEPS_ITEMS.test(keyName(callee) ?? '')) return value;
  return callee.object.type === 'CallExpression' ? sourceOfCopy(callee.object) : callee.object;
}

const isOfThis = (read: AnyNode): boolean => 'object' in read && read.object.type === 'ThisExpression';
