import type {
  AnyNode,
  ClassBody,
  ClassDeclaration,
  FunctionExpression,
  MethodDefinition,
  PropertyDefinition,
} from 'acorn';
import { isArray } from '../../analysis/js/types/type.js';
import { isStrict } from '../../analysis/js/forms.js';
import { isConstant, isInList } from '../proofs/order.js';
import { onlyValue } from '../../analysis/js/scopes.js';
import { variableNamesIn } from '../../analysis/js/survey.js';
import { callOf, closest, holds, isFunction, keyName, lastName, walk } from '../../syntax/javascript.js';
import { Draft, ensure } from '../draft.js';
import { globalNamesOf } from '../proofs/global-names.js';
import { boundIn, hoist } from './declarations.js';
import { superStatementOf } from './functions.js';
import { accessOf } from './patterns.js';

type Member = MethodDefinition | PropertyDefinition;

/**
 * A class becomes a constructor and its prototype, inside a function that runs at once. That function keeps the
 * methods strict, gives the class its own inner name, and leaves every line where it was.
 */
export function rewriteClass(draft: Draft, node: ClassDeclaration): void {
  const { layout } = draft;
  const members = plainMembersOf(draft, node);
  const { name } = node.id;
  const parent = node.superClass ? parentOf(draft, node, node.superClass) : undefined;
  const constructor = members.find(
    (member): member is MethodDefinition => member.type === 'MethodDefinition' && member.kind === 'constructor',
  );
  const fields = members.filter(
    (member): member is PropertyDefinition => member.type === 'PropertyDefinition' && !member.static,
  );
  const gap = members[0] ? layout.gapBefore(members[0]) : ' ';
  const inner = gap === ' ' ? gap : gap + layout.step();
  const blank = gap === ' ' ? gap : layout.lineEnd + gap;

  const settings = fields.map((field) => moveField(draft, field, constructor?.value, inner, parent !== undefined));
  const head = isStrict(node) ? [] : ["'use strict';"];
  if (!constructor) {
    const body = [...(parent ? [`${parent}.apply(this, arguments);`] : []), ...settings];
    head.push(`function ${name}() {${body.map((line) => inner + line).join('')}${body.length > 0 ? gap : ''}}`);
  }
  // A field that is moved away leaves the blank line that followed it.
  const isSetApart = gap === ' ' || fields.includes(members[0] as PropertyDefinition);
  const lead = head.length > 0 ? gap + head.join(blank) + (isSetApart ? '' : layout.lineEnd) : '';
  draft.replace({ start: node.start, end: node.body.start + 1 }, `var ${name} = (function () {${lead}`);

  if (constructor) {
    draft.replace({ start: constructor.start, end: constructor.value.start }, `function ${name}`);
    const call = parent && superStatementOf(constructor.value);
    ensure(
      !parent || (call && !holds(constructor.value, (part) => part.type === 'ThisExpression' && part.start < call.end)),
    );
    if (!call) draft.addAtStart(constructor.value.body, settings);
    else if (settings.length > 0)
      draft.insert(
        call.end,
        (draft.text[call.end - 1] === ';' ? '' : ';') + settings.map((line) => layout.gapBefore(call) + line).join(''),
      );
  }
  for (const member of members) {
    if (member !== constructor && !fields.includes(member as PropertyDefinition)) rewriteMember(draft, member, name);
    rewriteSuper(draft, member, parent, member === constructor);
  }
  const end = node.start + draft.textOf({ start: node.start, end: node.end - 1 }).trimEnd().length;
  draft.replace(
    { start: end, end: node.end },
    `${blank}${[...finishing(draft, name, members, parent), `return ${name};`].join(gap)}${draft.text.slice(end, node.end - 1) || ' '}})();`,
  );
}

/** A class's methods are not enumerable. The parent is linked last, so that no assignment meets one of its setters. */
function finishing(draft: Draft, name: string, members: readonly Member[], parent: string | undefined): string[] {
  const methods = members.filter((member) => member.type === 'MethodDefinition' && member.kind === 'method');
  const hide = (owner: string, key: string): string =>
    `${draft.builtIn('Object')}.defineProperty(${owner}, ${key}, { enumerable: false });`;
  const key = name === 'key' ? 'name' : 'key';
  ensure(!parent || draft.hasStatic('Object', 'setPrototypeOf'));
  return [
    ...(methods.some((method) => !method.static)
      ? [`Object.keys(${name}.prototype).forEach(function (${key}) { ${hide(`${name}.prototype`, key)} });`]
      : []),
    ...methods.filter((method) => method.static).map((method) => hide(name, quotedKey(draft, method))),
    ...(parent ? ['.prototype', ''].map((part) => `Object.setPrototypeOf(${name}${part}, ${parent}${part});`) : []),
  ];
}

const quotedKey = (draft: Draft, { key }: Member): string =>
  key.type === 'Identifier' ? `'${key.name}'` : draft.textOf(key);

function plainMembersOf(draft: Draft, node: ClassDeclaration): Member[] {
  const { scopes } = draft;
  ensure(isInList(node) && hoist(draft, [node.id]));
  // A class throws when it is called without `new`.
  ensure(scopes.readsOf(node)?.every((read) => callOf(read)?.type !== 'CallExpression'));
  ensure(!holds(node, ({ type }) => type === 'PrivateIdentifier' || type === 'MetaProperty'));
  const members = node.body.body.map((member) => {
    ensure(member.type !== 'StaticBlock' && !member.computed && keyName(member) !== '__proto__');
    // A function's own `name` and `length` cannot be assigned.
    ensure(!member.static || !/^(name|length|caller|arguments)$/.test(keyName(member) ?? ''));
    return member;
  });
  // An assignment would call the setter that a definition replaces.
  const accessors = new Set(members.filter(isAccessor).map(keyName));
  ensure(members.every((member) => isAccessor(member) || !accessors.has(keyName(member))));
  // A static field replaces a static method, wherever it stands.
  const statics = members.filter((member) => member.static && !isAccessor(member));
  ensure(new Set(statics.map(keyName)).size === statics.length);
  return members;
}

const isAccessor = (member: Member): boolean =>
  member.type === 'MethodDefinition' && (member.kind === 'get' || member.kind === 'set');

/** Only a plain function can be called on an instance that is already there. A parent that is a class is fixed first. */
function parentOf(draft: Draft, node: ClassDeclaration, parent: AnyNode): string {
  const { scopes, script } = draft;
  ensure(parent.type === 'Identifier' && isConstant(parent, scopes));
  const outer = scopes.variableOf(parent);
  const value = onlyValue(outer);
  const wrapper = value?.type === 'CallExpression' && isFunction(value.callee) ? value.callee : undefined;
  const [returned, another] = wrapper ? script.facts.returnedIn(wrapper) : [];
  const inner = returned && !another ? scopes.variableOf(returned) : outer;
  const constructor = onlyValue(inner);
  ensure(
    isFunction(constructor) &&
      constructor.type !== 'ArrowFunctionExpression' &&
      !constructor.async &&
      !constructor.generator,
  );
  ensure(script.facts.returnedIn(constructor).length === 0 && !draft.survey.usesSuper.has(constructor));
  ensure(
    !node.body.body.some(
      (member) => member.type !== 'StaticBlock' && member.static && holds(member, ({ type }) => type === 'Super'),
    ),
  );
  ensure(
    !holds(
      node.body,
      (part) => part.type === 'Identifier' && part.name === parent.name && (scopes.variableOf(part) ?? outer) !== outer,
    ),
  );
  return parent.name;
}

function rewriteMember(draft: Draft, member: Member, className: string): void {
  const owner = member.static ? className : `${className}.prototype`;
  const { key, value } = member;
  if (member.type === 'PropertyDefinition') {
    // Methods exist before any field is worked out, which assignments in a row cannot promise.
    ensure(
      value &&
        !holds(
          value,
          (part) => part.type === 'ThisExpression' || lastName(part) === className || lastName(part) === 'arguments',
        ),
    );
    draft.replace({ start: member.start, end: key.end }, owner + accessOf(draft, member));
    return draft.insert(member.end, draft.text[member.end - 1] === ';' ? '' : ';');
  }
  const keyword = `${member.value.async ? 'async ' : ''}function${member.value.generator ? '*' : ''} `;
  const head = { start: member.start, end: member.value.start };
  const semicolon = draft.text[member.end] === ';' ? '' : ';';
  if (!isAccessor(member)) {
    draft.replace(head, `${owner}${accessOf(draft, member)} = ${keyword}`);
    return draft.insert(member.end, semicolon);
  }
  draft.replace(
    head,
    `${draft.builtIn('Object')}.defineProperty(${owner}, ${quotedKey(draft, member)}, { configurable: true, ${member.kind}: ${keyword}`,
  );
  draft.insert(member.end, ` })${semicolon}`);
}

/** Takes a field out of the class, with the comments above and beside it, and gives the statement that sets it. */
function moveField(
  draft: Draft,
  field: PropertyDefinition,
  constructor: FunctionExpression | undefined,
  gap: string,
  isDerived: boolean,
): string {
  const { layout, text } = draft;
  const { value } = field;
  if (value && constructor) {
    const locals = draft.scopes.ofFunction(constructor)?.variables ?? [];
    const inner = new Set([...locals.map(({ name }) => name), ...boundBelow(constructor)]);
    ensure([...variableNamesIn(value)].every((name) => !inner.has(name)));
  }
  ensure(constructor?.params.every(({ type }) => type === 'Identifier') ?? true);
  ensure(
    !value ||
      !holds(
        value,
        (part) => part.type === 'Super' || (/Literal$/.test(part.type) && draft.textOf(part).includes('\n')),
      ),
  );
  const siblings = (field.parent as ClassBody).body;
  const previous = siblings[siblings.indexOf(field) - 1];
  const afterLine = (offset: number): number =>
    offset + (/^[ \t]*\/\/.*/.exec(text.slice(offset, offset + 1000))?.[0].length ?? 0);
  const span = { start: afterLine(previous?.end ?? (field.parent as ClassBody).start + 1), end: afterLine(field.end) };
  const above = layout.commentsIn({ start: span.start, end: field.start });
  const written = value
    ? draft.valueText(value).replaceAll('\n', `\n${gap === ' ' ? '' : layout.step()}`)
    : draft.builtIn('undefined');
  const beside = text.slice(field.end, span.end);
  ensure(gap !== ' ' || above.length + beside.length === 0);
  ensure(above.length + beside.length === 0 || !constructor || layout.startOf(constructor.body).gap !== ' ');
  draft.replace(span, '');
  // A field is defined, where an assignment would call a setter of the parent or of a subclass.
  const name = keyName(field) ?? '';
  const mayMeetSetter = isDerived || globalNamesOf(draft.script).accessors.has(name);
  if (!mayMeetSetter) draft.assume(name, 'no-accessor');
  const setting = mayMeetSetter
    ? `${draft.builtIn('Object')}.defineProperty(this, ${quotedKey(draft, field)}, { value: ${written}, writable: true, enumerable: true, configurable: true });`
    : `this${accessOf(draft, field)} = ${written};`;
  return [...above, setting + beside].join(gap);
}

/** The names declared in a function's blocks, which other fixes may hoist. */
function boundBelow(owner: FunctionExpression): string[] {
  const names: string[] = [];
  walk(owner.body, (node) => {
    if (node.type === 'VariableDeclarator') names.push(...boundIn(node.id).map(({ name }) => name));
  });
  return names;
}

function rewriteSuper(draft: Draft, member: Member, parent: string | undefined, isConstructor: boolean): void {
  walk(member, (node) => {
    if (node.type !== 'Super') return;
    const callee = node.parent?.type === 'MemberExpression' ? node.parent : node;
    const call = callOf(callee);
    const owner = closest(
      node,
      (one): one is AnyNode => one.type === 'FunctionExpression' || one.type === 'PropertyDefinition',
    );
    ensure(
      parent &&
        call?.type === 'CallExpression' &&
        !call.optional &&
        owner === member.value &&
        draft.text[callee.end] === '(',
    );
    ensure(callee !== node || (isConstructor && call.parent === superStatementOf(owner as FunctionExpression)));
    const target = callee === node ? parent : `${parent}.prototype${draft.text.slice(node.end, callee.end)}`;
    const [first, second] = call.arguments;
    const isApplied = first?.type === 'SpreadElement' && !second && draft.typeOf(first.argument, isArray);
    draft.replace(
      { start: node.start, end: isApplied ? first.start + '...'.length : callee.end + 1 },
      `${target}.${isApplied ? 'apply' : 'call'}(this${first ? ', ' : ''}`,
    );
  });
}
