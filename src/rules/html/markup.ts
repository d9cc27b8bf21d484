import { OPEN } from '../../analysis/js/guards/graph.js';
import { apiKey } from '../../analysis/js/polyfills/keys.js';
import { ELEMENT } from '../../analysis/js/types/built-ins.js';
import type { UseProblem } from '../../analysis/use.js';
import type { Target } from '../../compat/browsers.js';
import { isHint } from '../../compat/hints.js';
import { pageSupport } from '../../compat/pages.js';
import { describeLacks, type Support } from '../../compat/table.js';
import { once, own } from '../../core/collections.js';
import { spanOf } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import type { Attribute, Element } from '../../syntax/html.js';
import type { Template } from '../../syntax/template.js';
import { COMPATIBILITY_DATA, defineRules, inPage } from '../define.js';

export type Markup = Pick<Template, 'elements'>;

/** What happens to an element that a browser does not know. Any other is a plain container, and loses little. */
const ELEMENTS: Record<string, { effect: string; api: string }> = {
  dialog: { effect: 'its content is always shown', api: 'HTMLDialogElement' },
  details: { effect: 'its content is always shown', api: 'HTMLDetailsElement' },
  template: { effect: 'its content is shown, and scripts find no `content`', api: 'HTMLTemplateElement' },
  meter: { effect: 'no gauge is drawn', api: 'HTMLMeterElement' },
  progress: { effect: 'no bar is drawn', api: 'HTMLProgressElement' },
};

/** Frameworks take these out of the page before a browser sees them as elements. */
const isDirective = ({ name }: Attribute): boolean => /^(v-|x-|#|:|@|slot|ng-|\*)/.test(name);

/** These fall back to a text field, which asks for the same value. */
const TEXT_LIKE = /^(search|tel|url|email|number)$/;

/** Elements, attributes and kinds of input that a target lacks. */
export function markupProblems({ elements }: Markup, targets: readonly Target[]): UseProblem[] {
  const support = pageSupport(targets);
  const hasFramework = once(() =>
    elements.some(({ attributes }) => attributes.some(({ name }) => /^(v-|x-data)/.test(name))),
  );
  return elements.flatMap((element): UseProblem[] => {
    const lacks = support.missing('elements', element.name);
    if (!lacks)
      return element.name.includes('-')
        ? []
        : element.attributes.flatMap((attribute) => attributeProblems(element, attribute, support));
    const known = own(ELEMENTS, element.name);
    if (!known || (element.name === 'template' && (element.attributes.some(isDirective) || hasFramework()))) return [];
    const message = `${code(`<${element.name}>`)} is missing from ${describeLacks(lacks)}, so ${known.effect}.`;
    return [
      {
        rule: 'html/element',
        ...spanOf(element),
        message,
        use: { lacks, guard: OPEN, provision: { name: known.api, keys: [apiKey('Window', known.api)] } },
      },
    ];
  });
}

function attributeProblems(element: Element, attribute: Attribute, support: Support): UseProblem[] {
  const { name, value, start } = attribute;
  if (element.name === 'input' && name === 'type') {
    const type = value.toLowerCase();
    const lacks = TEXT_LIKE.test(type) ? undefined : support.missing('input-types', type);
    return lacks
      ? [
          {
            rule: 'html/attribute',
            ...spanOf(attribute),
            message: `${code(`type="${type}"`)} is missing from ${describeLacks(lacks)}, so this is a plain text field there.`,
          },
        ]
      : [];
  }
  const feature = isHint(name) ? undefined : (support.feature(`<${element.name}`, name) ?? support.feature('<', name));
  // An attribute that no later version has either is obsolete, or some other vendor's.
  const lacks = feature?.lacks.filter(({ since, target }) => since ?? target.browser === 'Internet Explorer') ?? [];
  if (lacks.length === 0) return [];
  const message = `${code(name)} on ${code(`<${element.name}>`)} is missing from ${describeLacks(lacks)}, so it does nothing there.`;
  return [
    {
      rule: 'html/attribute',
      start,
      end: start + name.length,
      message,
      use: { lacks, guard: OPEN, provision: { name, keys: [apiKey(ELEMENT, name)] } },
    },
  ];
}

export const MARKUP_RULES = defineRules('html', COMPATIBILITY_DATA, {
  element: {
    severity: 'warning',
    title: 'An element that a target lacks',
    why: 'A browser shows an element that it does not know as plain inline content, with none of its behaviour.',
    help: 'Build it from older elements, or load a polyfill.',
    bad: inPage('<dialog>Delete?</dialog>'),
    good: inPage('<div role="dialog" hidden>Delete?</div>'),
  },
  attribute: {
    severity: 'warning',
    title: 'An attribute or a kind of input that a target lacks',
    why: 'A browser ignores an attribute that it does not know.',
    help: 'Make sure that the page works without it, or do its job in a script.',
    bad: inPage('<div inert>Closed</div>'),
    good: inPage('<div hidden>Closed</div>'),
  },
});
