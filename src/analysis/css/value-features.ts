import valueParser, { type FunctionNode, type Node } from 'postcss-value-parser';
import type { Lack, Support } from '../../compat/table.js';
import type { Span } from '../../core/rule.js';
import { PLACEHOLDER } from '../../syntax/template-tags.js';

/** A part of a value that a target lacks, with offsets into the value. */
export interface ValueFeature extends Span {
  label: string;
  lacks: readonly Lack[];
  group: string;
  name: string;
  twins: readonly string[];
}

/** Their words are names that the author chose, or a list that falls back by itself. */
const FREE_WORDS =
  /^(font(-family)?|animation(-name)?|transition(-property)?|will-change|content|counter-.*|grid.*|list-style(-type)?|quotes|container.*|page)$/;

export const partsOf = (nodes: readonly Node[]): Node[] =>
  nodes.filter(({ type }) => type !== 'space' && type !== 'comment');
export const nodeSpan = (node: Node): Span => ({ start: node.sourceIndex, end: node.sourceEndIndex });

export function splitAtCommas(nodes: readonly Node[]): Node[][] {
  const groups: Node[][] = [[]];
  for (const node of nodes) {
    if (node.type === 'div' && node.value === ',') groups.push([]);
    else groups.at(-1)?.push(node);
  }
  return groups;
}

/** Visits every node but the text inside `url()`. */
export function walkValue(nodes: Node[], visit: (node: Node) => void): void {
  valueParser.walk(nodes, (node) => {
    visit(node);
    return !(node.type === 'function' && node.value.toLowerCase() === 'url');
  });
}

export function missingValueFeatures(property: string, nodes: Node[], support: Support): ValueFeature[] {
  const found: ValueFeature[] = [];
  const check = (group: string, name: string, span: Span, label: string): boolean => {
    const feature = support.feature(group, name);
    if (feature?.lacks.length) found.push({ ...span, label, group, name, ...feature });
    return Boolean(feature?.lacks.length);
  };
  const top = partsOf(nodes);
  const [first] = top;
  const whole = { start: first?.sourceIndex ?? 0, end: top.at(-1)?.sourceEndIndex ?? 0 };
  if (top.length > 1 && property === 'display')
    check('details', 'multi-keyword-display', whole, '`display` with two keywords');
  if (top.length > 1 && property === 'overflow')
    check('details', 'two-value-overflow', whole, '`overflow` with two values');
  if (
    property === 'text-decoration' &&
    top.length > 1 &&
    top.some(
      ({ value }) => !/^(underline|overline|line-through|blink|\\9)$/i.test(value) && !value.includes(PLACEHOLDER),
    )
  ) {
    check('details', 'decoration-shorthand', whole, '`text-decoration` with a style or colour');
    return found;
  }
  if (/^((fill|stroke|stop|flood)-)?opacity$/.test(property) && isPercentage(first))
    check('details', 'percentage-opacity', whole, 'A percentage as the opacity');
  if (/^list-style(-type)?$/.test(property) && top.some(({ type }) => type === 'string'))
    check('details', 'string-marker', whole, 'A string as the marker');
  if (property === 'content' && top.some(({ type, value }) => type === 'div' && value === '/'))
    check('details', 'content-alt-text', whole, '`content` with an alternative text');
  if (property === 'transition' && top.some(({ value }) => value === 'allow-discrete'))
    check('details', 'discrete-transition', whole, '`allow-discrete` in `transition`');
  if (property === 'clip-path' && /^(circle|ellipse|polygon|inset)$/i.test(first?.value ?? '')) {
    if (check('details', 'clip-path-shape', whole, 'A shape in `clip-path`')) return found;
  }
  for (const node of top.filter(({ type }) => type === 'word')) {
    const word = node.value.toLowerCase();
    if (!check('=', word, nodeSpan(node), `\`${word}\``) && (!FREE_WORDS.test(property) || word === 'subgrid'))
      check(`=${property}`, word, nodeSpan(node), `\`${property}: ${word}\``);
  }
  walkValue(nodes, (node) => {
    if (node.type === 'word') {
      const unit = /^[-+]?[\d.]+([a-z]+)$/i.exec(node.value)?.[1]?.toLowerCase();
      if (unit) check('units', unit, nodeSpan(node), `The unit \`${unit}\``);
      else if (/^#([\da-f]{4}|[\da-f]{8})$/i.test(node.value))
        check('details', 'alpha-hex', nodeSpan(node), 'A hex colour with alpha');
    } else if (node.type === 'function') {
      const name = node.value.toLowerCase();
      const nameSpan = { start: node.sourceIndex, end: node.sourceIndex + name.length };
      if (name === 'var') check('details', 'custom-property', nameSpan, '`var()`');
      // `clip: rect()` is from CSS 2, and has only its name in common with the shape.
      else if (property === 'clip' || !check('functions', name, nameSpan, `\`${name}()\``)) {
        const [detail, label] = newerForm(name, node) ?? [];
        if (detail && label) check('details', detail, nodeSpan(node), label);
      }
    }
  });
  return found;
}

const isPercentage = (node: Node | undefined): boolean => /^[-+.\d]+%$/.test(node?.value ?? '');

/** At first, each channel of a colour took either a number or a percentage. */
function laterChannel(space: string, [first, second, third]: readonly Node[]): string | undefined {
  const isNumber = (node: Node | undefined): boolean => node?.type === 'word' && /^[-+]?[\d.]+$/.test(node.value);
  const channels = [first, second, third];
  if (space === 'rgb')
    return channels.some(isNumber) && channels.some(isPercentage) ? 'numbers and percentages' : undefined;
  if (/^h/.test(space)) return [second, third].some(isNumber) ? 'a number for a percentage' : undefined;
  if (space === 'color') return undefined;
  return isNumber(first)
    ? 'a number as the lightness'
    : [second, third].some(isPercentage)
      ? 'a percentage after the lightness'
      : undefined;
}

/** A newer way to write the arguments of an old function. */
function newerForm(name: string, { nodes }: FunctionNode): [detail: string, label: string] | undefined {
  const groups = splitAtCommas(partsOf(nodes));
  const [first = []] = groups;
  const [, space] = /^(rgb|hsl|hwb|(?:ok)?(?:lab|lch)|color)a?$/.exec(name) ?? [];
  if (space && first[0]?.value.toLowerCase() === 'from') return [`relative-${space}`, `\`${name}(from …)\``];
  const mixed = space && groups.length === 1 ? laterChannel(space, first) : undefined;
  if (mixed) return [`mixed-${space}`, `\`${name}()\` with ${mixed}`];
  if (name === 'color-mix' && groups.length > 3) return ['many-color-mix', '`color-mix()` of more than two colours'];
  if (/^(rgb|hsl)a?$/.test(name)) {
    if (groups.length === 1 && first.length >= 3) return ['space-separated-color', `\`${name}()\` without commas`];
    if (groups.length === 4 && !name.endsWith('a')) return ['alpha-in-rgb', `\`${name}()\` with alpha`];
    if (isPercentage(groups[3]?.[0])) return ['percentage-alpha', 'A percentage as the alpha'];
  }
  if (/^scale(3d|[xyz])?$/.test(name) && nodes.some(isPercentage))
    return ['scale-percentage', `A percentage in \`${name}()\``];
  if (name === 'calc' && nodes.some(({ value }) => value.toLowerCase() === 'calc'))
    return ['nested-calc', '`calc()` inside `calc()`'];
  if (name === 'calc' && nodes.some(({ type, value }) => type === 'word' && /^(-?infinity|pi|e|nan)$/i.test(value)))
    return ['calc-keyword', 'A constant such as `infinity` in `calc()`'];
  if (/^(repeating-)?(linear|radial|conic)-gradient$/.test(name)) {
    if (
      groups.length === 1 &&
      first.length === 1 &&
      first[0]?.type === 'word' &&
      /^(#[\da-f]+|[a-z]+)$/i.test(first[0].value)
    )
      return ['single-stop', 'A gradient of one colour'];
    if (first.some(({ value }) => value === 'in')) return ['gradient-color-space', 'A gradient with a colour space'];
    const isPosition = (node: Node | undefined): boolean => /^[-+.\d]|^calc$/.test(node?.value ?? '');
    const hasTwo = (stop: Node[], index: number): boolean =>
      stop.length === 3 &&
      isPosition(stop[1]) &&
      isPosition(stop[2]) &&
      (index > 0 || !/^(at|circle|ellipse|[-+.\d].*)$/.test(stop[0]?.value ?? ''));
    if (groups.some(hasTwo)) return ['two-position-stop', 'A colour stop with two positions'];
  }
  return undefined;
}
