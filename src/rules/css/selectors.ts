import type { Rule } from 'postcss';
import selectorParser, { type Node, type Root } from 'postcss-selector-parser';
import { isForeignTo } from '../../compat/browsers.js';
import { describeLacks, type Lack } from '../../compat/table.js';
import { memoize, once } from '../../core/collections.js';
import { isStackOverflow } from '../../core/errors.js';
import type { Span } from '../../core/rule.js';
import { choices, code } from '../../core/wording.js';
import { COMPATIBILITY_DATA, defineRules, inSheet } from '../define.js';
import { PREFIXES, listedName, listedProblem, type Sheet, startOf, twinsFor } from './sheet.js';

/** In a rule of their own, these only add polish. */
const HARMLESS =
  /^(selection|marker|backdrop|autofill|target-text|highlight|spelling-error|grammar-error|view-transition.*|file-selector-button|fullscreen|cue)$/;

/** An escape, or the `i` flag of an attribute selector. */
const SUBTLE = /\\|\/\*|i\s*\]/i;

interface Unknown extends Span {
  name: string;
  label: string;
  lacks: readonly Lack[];
  /** Its place in the rule's selector list. */
  index: number;
  listed?: string;
  isForeign?: boolean;
}

export function selectorChecker(sheet: Sheet): (rule: Rule) => void {
  const { support, problems } = sheet;
  const written = once(() => new Set(sheet.rules.flatMap(({ selectors }) => selectors.map(withOneColon))));

  const writtenLists = once(() => new Set(sheet.rules.map(({ selectors }) => withOneColon(selectors.join()))));

  function unknownIn(node: Node, index: number): Unknown | undefined {
    const span = {
      start: node.sourceIndex,
      end: node.sourceIndex + (node.type === 'pseudo' ? node.value : String(node).trim()).length,
      index,
    };
    const detail = (name: string, label: string): Unknown | undefined => {
      const lacks = support.missing('details', name);
      return lacks && { ...span, name, label, lacks };
    };
    if (node.type === 'attribute')
      return node.insensitive ? detail('attribute-i', 'The `i` flag of an attribute selector') : undefined;
    if (node.type !== 'pseudo') return undefined;
    const name = node.value.replace(/^:+/, '').toLowerCase();
    const label = code(node.value.toLowerCase() + (node.nodes.length > 0 ? '()' : ''));
    const listed = sheet.isListed ? listedName.pseudo(name) : undefined;
    const foreignTo = support.targets.filter((target) => isForeignTo(target, name));
    if (foreignTo.length > 0 && !listed)
      return { ...span, name, label, isForeign: true, lacks: foreignTo.map((target) => ({ target })) };
    // iOS knows `::selection`, and only declines to paint it.
    const lacks = name.startsWith('-')
      ? undefined
      : support
          .missing('selectors', name)
          ?.filter(({ target }) => name !== 'selection' || !target.browser.startsWith('iOS'));
    if (lacks?.length || listed) return { ...span, name, label, listed, lacks: lacks ?? [] };
    if (name === 'not' && (node.nodes.length > 1 || node.nodes[0]?.nodes.some(({ type }) => type === 'combinator')))
      return detail('not-list', '`:not()` with more than one selector');
    return name.startsWith('nth-') && /\sof\s/.test(String(node))
      ? detail('nth-of', '`:nth-child(… of …)`')
      : undefined;
  }

  // Most selectors hold only what every target knows, and need no parse.
  const isKnownToAll = memoize((pseudo: string): boolean => {
    const name = pseudo.slice(1).toLowerCase();
    return !/^(-|not$|nth-)/.test(name) && !listedName.pseudo(name) && !support.missing('selectors', name);
  });

  return (rule) => {
    const text = rule.raws.selector?.raw ?? rule.selector;
    if (text.startsWith('//')) return;
    const list = SUBTLE.test(text) || !(text.match(/:[\w-]+/g) ?? []).every(isKnownToAll) ? parse(text) : undefined;
    if (!list) return;
    const unknowns: Unknown[] = [];
    list.nodes.forEach((selector, index) =>
      selector.walk((node) => void unknowns.push(...[unknownIn(node, index) ?? []].flat())),
    );
    const others = list.nodes.length - new Set(unknowns.map(({ index }) => index)).size;
    const effect =
      others > 0
        ? `the whole rule is discarded, with its ${others === 1 ? 'other selector' : `${others} other selectors`}`
        : 'the whole rule is discarded';

    const isForOtherVendors = (lacks: readonly Lack[]): boolean =>
      lacks.every(({ target }) =>
        unknowns.some((one) => one.isForeign && one.lacks.some((lack) => lack.target === target)),
      );

    for (const { name, label, lacks, index, listed, isForeign, start, end } of unknowns) {
      const span = { start: startOf(rule) + start, end: startOf(rule) + end };
      if (listed) problems.push(listedProblem(listed, span, label.slice(1, -1), lacks, effect));
      if (listed || sheet.isUnreached || (others === 0 && (isForeign || HARMLESS.test(name)))) continue;
      const twins = lacks.map(({ target }) =>
        twinsFor(support, 'selectors', support.feature('selectors', name)?.twins ?? [], target),
      );
      const selector = withOneColon(String(list.nodes[index]).trim());
      const hasTwin = twins.every((names) =>
        names.some((twin) => written().has(selector.replace(`:${name}`, `:${twin}`))),
      );
      if (hasTwin && others === 0 && !twins.flat().some((twin) => text.includes(twin))) continue;
      // Autoprefixer repeats the whole list for each spelling.
      const whole = withOneColon(rule.selectors.join());
      const isRepeatedWith = (twin: string): boolean =>
        !whole.includes(`:${twin}`) && writtenLists().has(whole.replaceAll(`:${name}`, `:${twin}`));
      if (twins.every((names) => names.some(isRepeatedWith))) continue;
      const [spellings = []] = twins;
      problems.push({
        rule: 'css/selector',
        ...span,
        lowerable: twins.every((names) => names.length > 0) ? PREFIXES : undefined,
        // With another vendor's selector in the list, the rule was never meant for the target.
        impact: others > 0 && !isForOtherVendors(lacks) ? 'crash' : 'silent',
        message: `${label} is missing from ${describeLacks(lacks)}, so ${effect}.`,
        help:
          spellings.length > 0
            ? `Repeat the rule with ${choices(spellings)}. Each spelling needs a rule of its own.`
            : undefined,
      });
    }
  };
}

const withOneColon = (selector: string): string => selector.toLowerCase().replaceAll('::', ':');

function parse(text: string): Root | undefined {
  try {
    return selectorParser().astSync(text);
  } catch (error) {
    // No browser reads such a selector, so it is no matter of compatibility.
    if (isStackOverflow(error) || /nesting depth/i.test(String(error)))
      throw new RangeError('Maximum call stack size exceeded', { cause: error });
    return undefined;
  }
}

export const SELECTOR_RULES = defineRules('css', COMPATIBILITY_DATA, {
  selector: {
    severity: 'error',
    title: 'A selector that a target lacks',
    why: 'One unknown selector discards the whole rule, with the other selectors in its list.',
    help: 'Give it a rule of its own, and set a class from a script where the style matters.',
    bad: inSheet('a:hover, a:focus-within { color: red; }'),
    good: inSheet('a:hover, a:focus { color: red; }'),
  },
});
