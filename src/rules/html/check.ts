import type { UseProblem } from '../../analysis/use.js';
import { missingImageFormat } from '../../analysis/css/image-formats.js';
import { templateOf } from '../../analysis/templates.js';
import type { Target } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import { styleSupport } from '../../compat/styles.js';
import { describeLacks } from '../../compat/table.js';
import { type Problem, spanOf } from '../../core/rule.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { type Attribute, attributeOf, type Element, parseHtml } from '../../syntax/html.js';
import { typeOf } from '../../syntax/template.js';
import { COMPATIBILITY_DATA, defineRules, inPage } from '../define.js';
import { checkForGroups } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';
import { type Markup, MARKUP_RULES, markupProblems } from './markup.js';

export function checkPage(side: Side, file: CheckedFile): Promise<void> {
  const { text } = file.source;
  return checkForGroups('markup', side, file, async ({ targets }) => {
    const template = legacyKindOf(file.path) === 'component' ? markupOfComponent(text) : templateOf(file.path, text);
    return [
      ...moduleProblems(template, targets),
      ...importMapProblems(template, targets),
      ...imageProblems(text, template, targets),
      ...markupProblems(template, targets),
    ];
  });
}

/** The compiler consumes the blocks, and a name with a capital is another component. */
function markupOfComponent(text: string): Markup {
  const isNative = ({ name, start }: Element): boolean =>
    text.startsWith(name, start) && !/^(template|script|style|slot)$/.test(name);
  const unbound = (attribute: Attribute): Attribute => {
    const [prefix] = /^(v-bind)?:/.exec(attribute.name) ?? [];
    if (!prefix) return attribute;
    return {
      ...attribute,
      name: attribute.name.slice(prefix.length),
      start: attribute.start + prefix.length,
      value: '',
    };
  };
  const elements = parseHtml(text).elements.filter(isNative);
  return { elements: elements.map((element) => ({ ...element, attributes: element.attributes.map(unbound) })) };
}

function moduleProblems({ elements }: Markup, targets: readonly Target[]): UseProblem[] {
  const lacks = scriptSupport(targets).missing('details', 'module-script');
  if (!lacks || elements.some((element) => attributeOf(element, 'nomodule'))) return [];
  return elements.filter(isModule).map((element): UseProblem => {
    const { start, end } = attributeOf(element, 'type') ?? element;
    const message = `Module scripts are missing from ${describeLacks(lacks)}, so this script never runs.`;
    const lowerable = { kind: 'syntax', group: 'details', name: 'module-script' } as const;
    return {
      rule: 'html/module-script',
      start,
      end,
      anchor: attributeOf(element, 'src')?.value ?? 'inline',
      message,
      lowerable,
    };
  });
}

function importMapProblems({ elements }: Markup, targets: readonly Target[]): Problem[] {
  const support = scriptSupport(targets);
  const lacks = support
    .missing('details', 'import-map')
    ?.filter(({ target }) => !support.lacksOn(target, 'details', 'module-script'));
  const maps = elements.filter((element) => element.name === 'script' && typeOf(element) === 'importmap');
  const hasShim = elements.some((element) => attributeOf(element, 'src')?.value.includes('es-module-shims'));
  return (lacks?.length && !hasShim ? maps : []).map((element) => ({
    rule: 'html/attribute',
    ...spanOf(attributeOf(element, 'type') ?? element),
    message: `Import maps are missing from ${describeLacks(lacks ?? [])}, so a module that imports a bare name fails to load there.`,
    help: 'Load es-module-shims in front of it, or import by address.',
  }));
}

const isModule = (element: Element): boolean => element.name === 'script' && typeOf(element) === 'module';

function imageProblems(text: string, { elements }: Markup, targets: readonly Target[]): Problem[] {
  const support = styleSupport(targets);
  const knowsPicture = !scriptSupport(targets).missing('details', 'picture');
  // A `<source>` of an old format that always applies comes before the `<img>`.
  const served = new Set(
    elements
      .filter(
        (one) =>
          one.name === 'source' &&
          knowsPicture &&
          /^image\/(jpeg|png|gif)$/.test(typeOf(one)) &&
          !attributeOf(one, 'media'),
      )
      .map(({ picture }) => picture),
  );
  return elements.flatMap((element) => {
    if (element.picture && served.has(element.picture)) return [];
    const isUntypedSource = element.name === 'source' && element.picture && typeOf(element) === '';
    const names =
      element.name === 'img' || isUntypedSource ? ['src', 'srcset'] : element.name === 'video' ? ['poster'] : [];
    return names.flatMap((name): Problem[] => {
      const attribute = attributeOf(element, name);
      if (!attribute || attributeOf(element, 'onerror')) return [];
      // The address may be inside a tag, as in `{% static 'soup.webp' %}`.
      const written = text.slice(attribute.offsets[0], attribute.offsets.at(-1));
      const format = written
        .split(/[\s'",]+/)
        .map((address) => missingImageFormat(address, support))
        .find(Boolean);
      return format
        ? [{ rule: 'html/image-format', start: attribute.start, end: attribute.end, message: format.message }]
        : [];
    });
  });
}

const PAGE_RULES = defineRules('html', COMPATIBILITY_DATA, {
  'module-script': {
    severity: 'error',
    title: 'A module script with no fallback',
    why: 'A browser that does not know `type="module"` skips the script without a word.',
    help: 'Use a plain `<script>`, or add a `<script nomodule>` that does the same in ES5.',
    bad: inPage('<script type="module" src="app.js"></script>'),
    good: inPage('<script src="app.js"></script>'),
  },
  'image-format': {
    severity: 'warning',
    title: 'An image format that a target lacks, with no fallback',
    why: 'Neither `src` nor `srcset` checks the format, so the image stays empty.',
    help: 'Offer it as `<source type="image/webp">` in a `<picture>` whose `<img>` is a JPEG or PNG.',
    bad: inPage('<img src="soup.webp" alt="">'),
    good: inPage('<picture><source srcset="soup.webp" type="image/webp"><img src="soup.jpg" alt=""></picture>'),
  },
  'partly-checked': {
    severity: 'notice',
    title: 'A script that its template tags keep from parsing',
    why: 'Such a script is searched only for the forms that cannot be mistaken, and a syntax error in it goes unseen.',
    help: 'Move the code to a `.js` file, and pass the values in `data-` attributes or a JSON script.',
    source: 'https://html.spec.whatwg.org/multipage/scripting.html',
    bad: inPage('<script>{{ opening }} start(); });</script>'),
    good: inPage('<script>var a = {{ one }};</script>'),
  },
});

export const RULES = [...PAGE_RULES, ...MARKUP_RULES];
