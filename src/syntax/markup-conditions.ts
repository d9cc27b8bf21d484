import { isWithin, type Span } from '../core/rule.js';
import { attributeOf, type Element } from './html.js';

type Condition = Span & { outcome: boolean };

/** An expression of a component's markup, and the conditions under which it is there. */
export interface MarkupExpression extends Span {
  conditions: Condition[];
  /** Whether it is the value of a `style` attribute. */
  isStyle?: boolean;
}

/** A stretch of markup that is there only if these come out so. */
type Branch = MarkupExpression;

export function withConditions(expressions: readonly Span[], branches: readonly Branch[]): MarkupExpression[] {
  return expressions.map((span) => ({
    ...span,
    conditions: branches
      .filter((branch) => isWithin(span, branch))
      .flatMap(({ conditions }) => conditions.filter(({ start }) => start !== span.start)),
  }));
}

const failed = (conditions: readonly Condition[]): Condition[] => conditions.map((one) => ({ ...one, outcome: false }));

/** `v-if`, `v-else-if` and `v-else`. Nobody can use what `v-show` hides either, though it is rendered. */
export function vueBranches(elements: readonly Element[]): Branch[] {
  const chains = new Map<Element | undefined, Condition[]>();
  return elements.flatMap((element): Branch[] => {
    const conditionOf = (name: string): Condition[] => {
      const { offsets } = attributeOf(element, name) ?? {};
      return offsets ? [{ start: offsets[0] ?? 0, end: offsets.at(-1) ?? 0, outcome: true }] : [];
    };
    const isLater = attributeOf(element, 'v-else-if') ?? attributeOf(element, 'v-else');
    const conditions = [
      ...(isLater ? failed(chains.get(element.parent) ?? []) : []),
      ...conditionOf('v-if'),
      ...conditionOf('v-else-if'),
    ];
    chains.set(element.parent, conditions);
    const handlers = element.attributes.filter(({ name }) => /^(@|v-on)/.test(name));
    return [
      { start: element.start, end: element.closedAt ?? element.attributes.at(-1)?.end ?? element.end, conditions },
      ...handlers.map(({ start, end }) => ({ start, end, conditions: conditionOf('v-show') })),
    ].filter((branch) => branch.conditions.length > 0);
  });
}

/** `{#if}`, `{:else if}` and `{:else}`. */
export function svelteBranches(markup: string, expressions: readonly Span[]): Branch[] {
  const branches: Branch[] = [];
  const open: Branch[] = [];
  for (const { 0: tag, 1: word, index } of markup.matchAll(
    /\{(#if\s|:else if\s|:else|[#/](?:if|each|await|key|snippet))/g,
  )) {
    const last = word?.startsWith('#') ? undefined : open.pop();
    if (last) branches.push({ ...last, end: index });
    const test = expressions.find(({ start }) => start === index + tag.length);
    const own = test && /if\s$/.test(tag) ? [{ ...test, outcome: true }] : [];
    if (!word?.startsWith('/'))
      open.push({ start: index, end: index, conditions: [...failed(last?.conditions ?? []), ...own] });
  }
  return branches;
}
