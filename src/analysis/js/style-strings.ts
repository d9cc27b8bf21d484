import type { AnyNode, AssignmentExpression } from 'acorn';
import { groupBy } from '../../core/collections.js';
import { firstIndexAbove } from '../../core/source.js';
import { closest, isFunction, keyName, lastName, stringValue, writtenText } from '../../syntax/javascript.js';
import { PLACEHOLDER } from '../../syntax/template-tags.js';
import { CallSite } from './call-site.js';
import type { CallNode } from './calls.js';
import { isElement, isOwn, OWN } from './types/built-ins.js';
import type { ScriptFacts } from './script-facts.js';

/** A selector or a block of declarations that a script hands to the browser, rewritten as a style sheet. */
export interface StyleString {
  kind: 'selector' | 'declarations' | 'query';
  text: string;
  /** The node of the script that an offset in `text` came from. */
  nodeAt(offset: number): AnyNode;
}

interface Part {
  css: string;
  node: AnyNode;
}

export function styleStringsIn(facts: ScriptFacts): StyleString[] {
  const argumentsOf = (names: string, index: number, accepts: (site: CallSite) => boolean): Part[] =>
    facts.callsToAny(names).flatMap((call) => {
      const node = call.arguments[index];
      const css = writtenText(node, PLACEHOLDER);
      return node && (names === 'matchMedia' || css.includes(':')) && accepts(new CallSite(call, facts))
        ? { css, node }
        : [];
    });
  const selectors = [
    ...argumentsOf('querySelector querySelectorAll', 0, (site) => site.receiver() !== OWN),
    ...argumentsOf('matches closest', 0, (site) => isElement(site.receiver())),
  ];
  const declarations = [
    ...facts.settings.flatMap((assignment) => declarationOf(assignment, facts)),
    ...argumentsOf('setAttribute', 1, ({ args }) => stringValue(args[0]) === 'style'),
    ...facts.callsTo('css').flatMap(declarationsOfJquery),
    ...facts.callsTo('setProperty').flatMap(({ callee, arguments: [name, value] }) => {
      const isOnStyle = callee.type === 'MemberExpression' && lastName(callee.object) === 'style';
      return isOnStyle && name && stringValue(name)
        ? { css: `${stringValue(name)}:${writtenText(value, PLACEHOLDER)}`, node: name }
        : [];
    }),
  ];
  return [
    ...selectors.map(({ css, node }): StyleString => ({ kind: 'selector', text: `${css}{}`, nodeAt: () => node })),
    ...argumentsOf('matchMedia', 0, () => true).map(({ css, node }): StyleString => ({
      kind: 'query',
      text: `@media ${css}{}`,
      nodeAt: () => node,
    })),
    // What one function sets may hold a fallback or a prefixed twin.
    ...[...groupBy(declarations, ({ node }) => closest(node, isFunction)).values()].map(blockOf),
  ];
}

function declarationOf({ left, right }: AssignmentExpression, facts: ScriptFacts): Part | [] {
  const style = left.type === 'MemberExpression' ? left.object : undefined;
  const name = lastName(left);
  if (!name || left.type !== 'MemberExpression' || lastName(style) !== 'style') return [];
  const value = writtenText(right, PLACEHOLDER);
  if (value === '' || isOwn(facts.types().nameOf(style?.type === 'MemberExpression' ? style.object : style))) return [];
  return { css: name === 'cssText' ? value : `${hyphenated(name)}:${value}`, node: left.property };
}

/** Nearly all that scripts set. Leaving them out spares the hook the loading of a CSS parser. */
const OF_CSS_2 =
  /^(-?[\d.]+(px|em|%)?|none|block|inline(-block)?|auto|hidden|visible|scroll|absolute|relative|fixed|static)$/;

/** jQuery adds a property's prefix itself, so only a keyword of a plain property is taken. */
function declarationsOfJquery({ callee, arguments: [first, second] }: CallNode): Part[] {
  const pairs =
    first?.type === 'ObjectExpression'
      ? first.properties.flatMap((one) => (one.type === 'Property' ? { name: keyName(one), node: one.value } : []))
      : [{ name: stringValue(first), node: second }];
  return pairs.flatMap(({ name = '', node }) => {
    const isPlain = /^(position|display|(m(in|ax)-?)?(width|height)|overflow|top|left|right|bottom|color)$/i.test(name);
    const value = callee.type === 'MemberExpression' && isPlain && stringValue(node);
    return node && value && !OF_CSS_2.test(value) ? { css: `${hyphenated(name)}:${value}`, node } : [];
  });
}

const hyphenated = (name: string): string =>
  name
    .replace(/^(webkit|ms|moz)(?=[A-Z])/, '-$1')
    .replace(/[A-Z]/g, '-$&')
    .toLowerCase();

function blockOf(parts: Part[]): StyleString {
  let text = 'a{';
  const starts = parts
    .sort((one, other) => one.node.start - other.node.start)
    .map(({ css }) => (text += `${css};`).length - css.length - 1);
  return {
    kind: 'declarations',
    text: `${text}}`,
    nodeAt: (offset) => (parts[Math.max(0, firstIndexAbove(starts, offset) - 1)] as Part).node,
  };
}
