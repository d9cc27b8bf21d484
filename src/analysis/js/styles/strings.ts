// The CSS that a script hands to the DOM.
import type { AnyNode, AssignmentExpression } from 'acorn';
import { groupBy } from '../../../core/collections.js';
import { closest, isFunction, keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import { attributesOf, expressionsInside, type JsxTag, nativeNameOf } from '../../../syntax/jsx.js';
import { PLACEHOLDER } from '../../../syntax/template-tags.js';
import { CallSite } from '../call-site.js';
import type { CallNode } from '../calls.js';
import type { ScriptFacts } from '../script-facts.js';
import { textOf, textPartsOf } from '../texts.js';
import { isElement, isOwn, OWN } from '../types/built-ins.js';
import { libraryStylesIn } from './libraries.js';
import { declarationsOfObject } from './objects.js';
import { between, hyphenated, type StylePart, type StyleString, styleString, withoutMixins } from './style-string.js';

/** `bound` are the values of a component's `:style` attributes. */
export function styleStringsIn(facts: ScriptFacts, bound: readonly AnyNode[]): StyleString[] {
  const argumentsOf = (names: string, index: number, accepts: (site: CallSite) => boolean): StylePart[] =>
    facts.callsToAny(names).flatMap((call) => {
      const node = call.arguments[index];
      const text = textOf(node, facts.scopes, PLACEHOLDER);
      return node && (names === 'matchMedia' || text.includes(':')) && accepts(new CallSite(call, facts))
        ? { text, node }
        : [];
    });
  const selectors = [
    ...argumentsOf('querySelector querySelectorAll', 0, (site) => site.receiver() !== OWN),
    ...argumentsOf('matches closest', 0, (site) => isElement(site.receiver())),
  ];
  const declarations: StylePart[] = [
    ...facts.settings.flatMap((assignment) => declarationOf(assignment, facts)),
    ...argumentsOf('setAttribute', 1, ({ args }) => stringValue(args[0]) === 'style'),
    ...facts.callsTo('css').flatMap(declarationsOfJquery),
    ...facts.callsTo('setProperty').flatMap(({ callee, arguments: [name, value] }) => {
      const isOnStyle = callee.type === 'MemberExpression' && lastName(callee.object) === 'style';
      return isOnStyle && name && stringValue(name)
        ? { text: `${stringValue(name)}:${textOf(value, facts.scopes, PLACEHOLDER)}`, node: name }
        : [];
    }),
    ...facts
      .callsTo('assign')
      .filter(({ arguments: [target] }) => target?.type === 'MemberExpression' && isStyleOfElement(target, facts))
      .flatMap((call) => call.arguments.slice(1).flatMap((given) => declarationsOfObject(given, facts.scopes))),
  ];
  return [
    ...selectors.map((part) => styleString('selector', between('', [part], '{}'))),
    ...argumentsOf('matchMedia', 0, () => true).map((part) => styleString('query', between('@media ', [part], '{}'))),
    // What one function sets may hold a fallback or a prefixed twin.
    ...[...groupBy(declarations, ({ node, sink = node }) => closest(sink, isFunction)).values()].flatMap(blockOf),
    ...sheetsIn(facts),
    ...facts.tags.flatMap((tag) => stylesOfTag(tag, facts)),
    ...bound.flatMap((node) => inlineStyle(node, facts)),
    ...libraryStylesIn(facts),
  ];
}

function isStyleOfElement(style: AnyNode, facts: ScriptFacts): boolean {
  return (
    lastName(style) === 'style' &&
    !isOwn(facts.types().nameOf(style.type === 'MemberExpression' ? style.object : style))
  );
}

function declarationOf({ left, right }: AssignmentExpression, facts: ScriptFacts): StylePart | [] {
  const name = lastName(left);
  if (!name || left.type !== 'MemberExpression' || lastName(left.object) !== 'style') return [];
  const value = textOf(right, facts.scopes, PLACEHOLDER);
  if (value === '' || !isStyleOfElement(left.object, facts)) return [];
  return { text: name === 'cssText' ? value : `${hyphenated(name)}:${value}`, node: left.property };
}

/** Nearly all that scripts set. Leaving them out spares the hook the loading of a CSS parser. */
const OF_CSS_2 =
  /^(-?[\d.]+(px|em|%)?|none|block|inline(-block)?|auto|hidden|visible|scroll|absolute|relative|fixed|static)$/;

/** jQuery adds a property's prefix itself, so only a keyword of a plain property is taken. */
function declarationsOfJquery({ callee, arguments: [first, second] }: CallNode): StylePart[] {
  const pairs =
    first?.type === 'ObjectExpression'
      ? first.properties.flatMap((one) => (one.type === 'Property' ? { name: keyName(one), node: one.value } : []))
      : [{ name: stringValue(first), node: second }];
  return pairs.flatMap(({ name = '', node }) => {
    const isPlain = /^(position|display|(m(in|ax)-?)?(width|height)|overflow|top|left|right|bottom|color)$/i.test(name);
    const value = callee.type === 'MemberExpression' && isPlain && stringValue(node);
    return node && value && !OF_CSS_2.test(value) ? { text: `${hyphenated(name)}:${value}`, node } : [];
  });
}

function blockOf(parts: readonly StylePart[]): StyleString[] {
  const ordered = parts.toSorted((one, other) => one.node.start - other.node.start);
  const ended = ordered.map((part) => ({ ...part, text: `${part.text};` }));
  return parts.length > 0 ? [styleString('declarations', between('a{', ended, '}'))] : [];
}

function sheetOf(kind: 'sheet' | 'markup', sink: AnyNode | undefined, facts: ScriptFacts): StyleString[] {
  const parts = textPartsOf(sink, facts.scopes).map((part) => ({ ...part, sink }));
  const holdsStyles = parts.some(({ text }) => text?.includes(kind === 'sheet' ? ':' : '<style'));
  return holdsStyles ? [styleString(kind, kind === 'sheet' ? withoutMixins(parts) : parts)] : [];
}

/** The text of a `<style>` element or of a constructed sheet, and HTML that holds such an element. */
function sheetsIn(facts: ScriptFacts): StyleString[] {
  const isStyle = (node: AnyNode): boolean => facts.types().nameOf(node) === 'HTMLStyleElement';
  const assigned = facts.assignments.flatMap(({ left, right }) => {
    if (left.type !== 'MemberExpression' || !/^(innerHTML|innerText|textContent)$/.test(keyName(left) ?? '')) return [];
    return isStyle(left.object)
      ? sheetOf('sheet', right, facts)
      : keyName(left) === 'innerHTML'
        ? sheetOf('markup', right, facts)
        : [];
  });
  const passed = facts
    .callsToAny('insertRule replaceSync append appendChild')
    .flatMap(({ callee, arguments: [first] }) => {
      if (callee.type !== 'MemberExpression' || (keyName(callee)?.startsWith('append') && !isStyle(callee.object)))
        return [];
      const isTextNode = first?.type === 'CallExpression' && lastName(first.callee) === 'createTextNode';
      return sheetOf('sheet', isTextNode ? first.arguments[0] : first, facts);
    });
  return [...assigned, ...passed];
}

/** The value of a `style` attribute: an object, or text. */
function inlineStyle(value: AnyNode | undefined, facts: ScriptFacts): StyleString[] {
  const text = textOf(value, facts.scopes, PLACEHOLDER);
  return blockOf(value && text.includes(':') ? [{ text, node: value }] : declarationsOfObject(value, facts.scopes));
}

/** What a component does with its `style` is its own business. Emotion takes `css` from any. */
function stylesOfTag(tag: JsxTag, facts: ScriptFacts): StyleString[] {
  const attributes = attributesOf(tag);
  const valueOf = (name: string): AnyNode | undefined => attributes.find((one) => one.name === name)?.value;
  const name = nativeNameOf(tag);
  const html = valueOf('dangerouslySetInnerHTML');
  const raw =
    html?.type === 'ObjectExpression' ? html.properties.flatMap((one) => ('value' in one ? one.value : [])) : [];
  const sheets =
    name === 'style' ? [...expressionsInside(tag), ...raw].flatMap((one) => sheetOf('sheet', one, facts)) : [];
  const emotion = declarationsOfObject(valueOf('css'), facts.scopes);
  return [
    ...(name ? inlineStyle(valueOf('style'), facts) : []),
    ...sheets.map((sheet) => ({ ...sheet, isRewritten: attributes.some((one) => one.name === 'jsx') })),
    ...(emotion.length > 0 ? [{ ...styleString('sheet', between('a{', emotion, '}')), isRewritten: true }] : []),
  ];
}
