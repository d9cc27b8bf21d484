import type { AtRule } from 'postcss';
import valueParser, { type Node } from 'postcss-value-parser';
import { nodeSpan, partsOf, splitAtCommas, walkValue } from '../../analysis/css/value-features.js';
import { isForeignTo } from '../../compat/browsers.js';
import { describeLacks, type Lack } from '../../compat/table.js';
import { once } from '../../core/collections.js';
import type { Span } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import { COMPATIBILITY_DATA, defineRules, inSheet } from '../define.js';
import { DROPPED } from './listed.js';
import { declarationsIn, listedName, listedProblem, type Sheet, startOf, twinsFor } from './sheet.js';

const HARMLESS_AT_RULES =
  /^(page|property|view-transition|starting-style|font-palette-values|font-feature-values|charset)$/;

/** These ask about a preference or a better screen. Where the query never matches, the default styles stand. */
const HARMLESS_FEATURES =
  /^(prefers-.*|forced-colors|inverted-colors|color-gamut|(video-)?dynamic-range|display-mode)$/;

const RANGE = 'Range syntax in a media query';

interface MissingQueryPart extends Span {
  label: string;
  lacks: readonly Lack[];
}

export function atRuleChecker(sheet: Sheet): (atRule: AtRule) => void {
  const { support, problems } = sheet;
  const written = once(() => new Set(sheet.atRules.map(({ name, params }) => `${name.toLowerCase()} ${params}`)));

  function missingIn(query: Node[]): MissingQueryPart[] {
    const parts: MissingQueryPart[] = [];
    const add = (node: Node, label: string, lacks: readonly Lack[] | undefined): void =>
      void (lacks && parts.push({ ...nodeSpan(node), label, lacks }));
    const [first, second] = partsOf(query);
    if (first?.value.toLowerCase() === 'not' && (first.type === 'function' || second?.type === 'function'))
      add(first, '`not` without a media type', support.missing('details', 'not-condition'));
    walkValue(query, (node) => {
      if (node.type === 'function' && node.value.toLowerCase() === 'calc' && !sheet.isRewritten)
        add(node, '`calc()` in a media query', support.missing('media', 'calc'));
      if (node.type === 'word' && node.value.toLowerCase() === 'or')
        add(node, '`or` in a media query', support.missing('details', 'or-query'));
      if (node.type !== 'function' || !/^(and|or|not)?$/i.test(node.value)) return;
      const inside = partsOf(node.nodes);
      const name = inside[0]?.type === 'word' ? inside[0].value.toLowerCase() : '';
      if (inside.some(({ type, value }) => type === 'word' && /[<>=]/.test(value)))
        add(node, RANGE, support.missing('details', 'range-query'));
      else if (!HARMLESS_FEATURES.test(name) && !name.startsWith('-'))
        add(node, code(name), support.missing('media', name.replace(/^(min|max)-/, '')));
    });
    return parts;
  }

  function checkMedia(atRule: AtRule): void {
    const start = startOf(atRule) + 1 + atRule.name.length + (atRule.raws.afterName ?? '').length;
    const queries = splitAtCommas(valueParser(atRule.raws.params?.raw ?? atRule.params).nodes);
    const pixelRatios = /-[\w-]*device-pixel-ratio/.exec(atRule.params.replace(/-(moz|o)-[\w-]+/g, ''))?.[0];
    for (const part of queries.flatMap(missingIn)) {
      const isServed = (lack: Lack): boolean =>
        part.label.includes('resolution') &&
        (sheet.isPrefixed || (pixelRatios !== undefined && !isForeignTo(lack.target, pixelRatios)));
      const lacks = part.lacks.filter((lack) => !isServed(lack));
      if (lacks.length === 0) continue;
      const message = `${part.label} is missing from ${describeLacks(lacks)}, so this query never matches.`;
      problems.push({
        rule: 'css/media-query',
        start: start + part.start,
        end: start + part.end,
        message,
        loses: /^`[\w-]+`$/.test(part.label) ? undefined : 'block',
        lowerable: part.label === RANGE ? { kind: 'values', group: 'details', name: 'range-query' } : undefined,
      });
    }
  }

  function checkImport(atRule: AtRule, span: Span): void {
    for (const { value } of partsOf(valueParser(atRule.params).nodes).slice(1)) {
      const lacks = support.missing('details', `import-${value.toLowerCase()}`);
      if (lacks)
        problems.push({
          rule: 'css/at-rule',
          ...span,
          message: `${code(value)} in \`@import\` is missing from ${describeLacks(lacks)}, so the sheet is not applied.`,
        });
    }
  }

  function checkFontFace(atRule: AtRule, span: Span): void {
    const addresses: string[] = [];
    for (const { value } of declarationsIn(atRule).filter(({ prop }) => prop.toLowerCase() === 'src')) {
      walkValue(valueParser(value).nodes, (node) => {
        if (node.type === 'function' && node.value.toLowerCase() === 'url')
          addresses.push(node.nodes[0]?.value.slice(0, 2000) ?? '');
      });
    }
    const lacks = support.missing('details', 'woff2');
    if (
      lacks &&
      addresses.length > 0 &&
      addresses.every((address) => /^data:[^,]*woff2|\.woff2($|[?#])/i.test(address))
    ) {
      problems.push({
        rule: 'css/font-format',
        ...span,
        anchor: addresses[0],
        message: `WOFF2 is missing from ${describeLacks(lacks)}, and this font has no other source.`,
      });
    }
  }

  return (atRule) => {
    const name = atRule.name.toLowerCase();
    const span = { start: startOf(atRule), end: startOf(atRule) + name.length + 1 };
    const anchor = `@${name} ${atRule.params}`;
    const feature = support.feature('at-rules', name);
    const listed = sheet.isListed && listedName.atRule(name);
    if (listed)
      problems.push({
        ...listedProblem(listed, span, `@${name}`, feature?.lacks, 'everything in it is ignored'),
        anchor,
      });
    if (listed || sheet.isUnreached) return;
    if (name === 'media') return checkMedia(atRule);
    if (name === 'import') return sheet.isRewritten ? undefined : checkImport(atRule, span);
    if (name === 'font-face') return checkFontFace(atRule, span);
    if (!feature || name.startsWith('-') || name === 'supports' || HARMLESS_AT_RULES.test(name)) return;
    const lacks = feature.lacks.filter(
      ({ target }) =>
        !twinsFor(support, 'at-rules', feature.twins, target).some(
          (twin) => sheet.isPrefixed || written().has(`${twin} ${atRule.params}`),
        ),
    );
    if (lacks.length > 0) {
      problems.push({
        rule: 'css/at-rule',
        ...span,
        anchor,
        loses: atRule.nodes && !/keyframes$|^(counter-style|position-try)$/.test(name) ? 'block' : undefined,
        message: `${code(`@${name}`)} is missing from ${describeLacks(lacks)}, so everything in it is ignored.`,
      });
    }
  };
}

export const AT_RULE_RULES = defineRules('css', COMPATIBILITY_DATA, {
  'at-rule': {
    severity: 'warning',
    title: 'An at-rule that a target lacks',
    why: DROPPED,
    help: 'Write its rules without it.',
    bad: inSheet('@scope (.card) { a { color: red; } }'),
    good: inSheet('.card a { color: red; }'),
  },
  'media-query': {
    severity: 'warning',
    title: 'A media query that a target lacks',
    why: 'A query that a browser cannot read never matches, so its whole block is lost.',
    help: 'Use `min-` and `max-` features, and `-webkit-min-device-pixel-ratio` for resolution.',
    bad: inSheet('@media (width >= 600px) { a { color: red; } }'),
    good: inSheet('@media (min-width: 600px) { a { color: red; } }'),
  },
  'font-format': {
    severity: 'warning',
    title: 'A font in WOFF2 only',
    why: 'A browser that cannot read WOFF2, such as iOS 9 or Internet Explorer, falls back to another font.',
    help: 'Add a WOFF source after it.',
    bad: inSheet('@font-face { font-family: A; src: url(a.woff2); }'),
    good: inSheet('@font-face { font-family: A; src: url(a.woff2) format("woff2"), url(a.woff) format("woff"); }'),
  },
});
