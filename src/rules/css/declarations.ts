import type { Declaration, Rule } from 'postcss';
import valueParser, { type Node } from 'postcss-value-parser';
import { missingImageFormat } from '../../analysis/css/image-formats.js';
import { withoutEvaluated } from '../../analysis/css/preprocessed.js';
import { missingValueFeatures, partsOf, type ValueFeature, walkValue } from '../../analysis/css/value-features.js';
import type { Lowerable } from '../../analysis/use.js';
import { isForeignTo, type Target } from '../../compat/browsers.js';
import { describeLacks, type Lack } from '../../compat/table.js';
import { append, memoize, once, own } from '../../core/collections.js';
import { choices, code } from '../../core/wording.js';
import { COMPATIBILITY_DATA, defineRules, inSheet } from '../define.js';
import { insertTwins } from './fixes.js';
import { checkListedDeclaration, layoutOf } from './listed-declarations.js';
import { DROPPED } from './listed.js';
import { declarationsIn, enclosingAtRule, rawValueOf, type Sheet, startOf, twinsFor } from './sheet.js';
import { variablesIn } from './variables.js';

/** A page works, and looks much the same, when these are ignored. */
const HARMLESS =
  /^(cursor|resize|caret-.*|scrollbar-.*|scroll-(margin|padding).*|overflow-anchor|will-change|contain(-intrinsic.*)?|color-scheme|(print-|forced-)?color-adjust|(text|shape|color)-rendering|tab-size|text-wrap.*|text-underline-.*|text-decoration-(skip.*|thickness)|font-(smooth|stretch|optical-sizing|synthesis.*|kerning|variant.*|variation-settings)|hanging-punctuation|line-break|image-(rendering|orientation)|page-break-.*|orphans|widows|speak.*|size|ime-mode|interpolate-size|view-transition-.*|outline-offset|unicode-bidi)$/;

/** These put boxes in their places. */
const LAYOUT =
  /^(display|position|top|right|bottom|left|translate|inset(-.*)?|(row-|column-)?gap|aspect-ratio|(grid|flex|place)(-.*)?|(min-|max-)?(width|height|(inline|block)-size))$/;
const lossOf = (property: string): 'layout' | undefined => (LAYOUT.test(property) ? 'layout' : undefined);

/** Older properties that do the same job under an unrelated name. */
const STAND_INS: Record<string, string[]> = {
  'break-inside': ['page-break-inside', '-webkit-column-break-inside'],
  'break-before': ['page-break-before', '-webkit-column-break-before'],
  'break-after': ['page-break-after', '-webkit-column-break-after'],
  translate: ['transform'],
  rotate: ['transform'],
  scale: ['transform'],
};

/** Their prefixed twins take other values, or need other properties beside them. */
const NO_PLAIN_TWIN =
  /^(line-clamp|scroll-snap-.*|mask(-composite|-border.*)?|writing-mode|flex.*|order|align-.*|justify-.*)$/;

/** Newer spellings that Sass and the usual PostCSS steps turn into older ones. */
export const REWRITTEN = /^(alpha-hex|space-separated-color|alpha-in-rgb|percentage-alpha|nested-calc)$/;
/** A compiler of CSS puts an older colour in front of these. */
const LOWERED_COLORS = /^((ok)?(lab|lch)|hwb|color|mixed-\w+)$/;

const UNDER_SUPPORTS = 'Write the older value first, and this one under `@supports`.';

const lowerableOf = ({ group, name }: ValueFeature): Lowerable | undefined =>
  REWRITTEN.test(name) || LOWERED_COLORS.test(name) ? { kind: 'values', group, name } : undefined;

/** Checks declarations against the fixed list and the data. */
export function declarationChecker(sheet: Sheet): (declaration: Declaration) => void {
  const { support, problems } = sheet;
  const propertyOf = ({ prop }: Declaration): string => prop.toLowerCase();
  // A sheet repeats few values many times.
  const parsed = memoize((text: string): Node[] => {
    const { nodes } = valueParser(text);
    return sheet.isPreprocessed ? withoutEvaluated(nodes) : nodes;
  });
  const nodesOf = (declaration: Declaration): Node[] => parsed(rawValueOf(declaration).text);
  const missingIn = memoize((nodes: Node[]) =>
    memoize((property: string) => missingValueFeatures(property, nodes, support)),
  );

  // A fallback may stand in another rule with the same selector.
  const rulesBySelector = once(() => {
    const index = new Map<string, Rule[]>();
    for (const rule of sheet.rules)
      append(index, `${rule.parent ? startOf(rule.parent) : 0}${rule.parent?.type}${rule.selector}`, rule);
    return new Map([...index.values()].flatMap((rules) => rules.map((rule) => [rule as object, rules])));
  });
  const byProperty = memoize((owners: object) => {
    const index = new Map<string, Declaration[]>();
    for (const one of ([owners].flat() as Rule[]).flatMap(declarationsIn)) append(index, propertyOf(one), one);
    return index;
  });
  const siblingsOf = ({ parent = {} as Rule }: Declaration): Map<string, Declaration[]> =>
    byProperty(rulesBySelector().get(parent) ?? parent);
  const workingTargets = memoize((declarations: Declaration[]): Target[] =>
    support.targets.filter((target) =>
      declarations.some((one) => {
        const nodes = nodesOf(one);
        const lacks = [
          ...(support.missing('properties', propertyOf(one)) ?? []),
          ...missingIn(nodes)(propertyOf(one)).flatMap((feature) => feature.lacks),
        ];
        return (
          !lacks.some((lack) => lack.target === target) &&
          ![one.prop, ...nodes.map(({ value }) => value)].some((name) => isForeignTo(target, name))
        );
      }),
    ),
  );
  const withoutFallback = (declaration: Declaration, lacks: readonly Lack[], fallbacks: readonly string[]): Lack[] => {
    const siblings = siblingsOf(declaration);
    const served = fallbacks
      .map((property) => siblings.get(property))
      .flatMap((declarations) => (declarations ? workingTargets(declarations) : []));
    return lacks.filter(({ target }) => !served.includes(target));
  };

  /** A browser accepts any value with `var()`, and so drops what stands in front of it. */
  function defeatsFallback(declaration: Declaration, { target }: Lack): boolean {
    const same = siblingsOf(declaration).get(propertyOf(declaration)) ?? [];
    const isLast = same.findLast(({ important }) => important || !declaration.important) === declaration;
    return isLast && variablesIn(declaration).length > 0 && !support.lacksOn(target, 'details', 'custom-property');
  }

  /** A custom property takes any value, so only `@supports` can give it a fallback. */
  function checkCustomProperty(declaration: Declaration, nodes: Node[]): void {
    const { prop } = declaration;
    const { start } = rawValueOf(declaration);
    for (const feature of missingIn(nodes)(prop).filter(
      ({ group, name }) => group !== '=' && name !== 'custom-property',
    )) {
      const lacks = feature.lacks.filter(({ target }) => sheet.variables.reaches(declaration, target));
      if (lacks.length === 0) continue;
      problems.push({
        rule: 'css/value',
        start: start + feature.start,
        end: start + feature.end,
        message: `${feature.label} is missing from ${describeLacks(lacks)}, so each declaration that uses ${code(prop)} fails there.`,
        help: UNDER_SUPPORTS,
        anchor: prop + feature.label,
        lowerable: lowerableOf(feature),
      });
    }
  }

  function checkProperty(declaration: Declaration, property: string): boolean {
    const layout = /^(row-|column-)?gap$/.test(property) ? layoutOf(declaration, sheet) : undefined;
    if (layout === 'columns') return false;
    const feature =
      layout === 'grid'
        ? support.feature('details', 'grid-gap')
        : layout === 'flex'
          ? support.feature('details', 'flex-column-gap')
          : support.feature('properties', property);
    if (!feature?.lacks.length) return false;
    // Asking for the default of a property that is missing asks for what the browser does anyway.
    if (feature.twins.length === 0 && /^(auto|none|normal|initial|unset)$/i.test(declaration.value)) return true;
    const lacks = withoutFallback(declaration, feature.lacks, [...feature.twins, ...(own(STAND_INS, property) ?? [])]);
    if (lacks.length === 0) return true;
    const twins = lacks.map(({ target }) => twinsFor(support, 'properties', feature.twins, target)[0]);
    const needed = twins.includes(undefined) ? [] : ([...new Set(twins)] as string[]);
    const span = { start: startOf(declaration), end: startOf(declaration) + property.length };
    const message = `${code(property)} is missing from ${describeLacks(lacks)}, so the declaration is ignored.`;
    if (needed.length === 0)
      problems.push({
        rule: 'css/property',
        ...span,
        message,
        loses: lossOf(property),
        lowerable: property === 'inset' ? { kind: 'values', group: 'properties', name: property } : undefined,
      });
    else {
      const isPlain =
        !NO_PLAIN_TWIN.test(property) &&
        needed.every((twin) => twin.endsWith(`-${property}`) && !siblingsOf(declaration).has(twin));
      const fix = isPlain
        ? insertTwins(
            declaration,
            needed.map((twin) => ({ property: twin, value: declaration.value })),
          )
        : undefined;
      problems.push({
        rule: 'css/prefix',
        ...span,
        message,
        help: `Add ${needed.map((twin) => code(twin)).join(' and ')} in front of it.`,
        fix,
      });
    }
    return true;
  }

  function checkValue(declaration: Declaration, property: string, nodes: Node[]): Lack[] {
    const features = missingIn(nodes)(property).filter(({ name }) => !(sheet.isPreprocessed && REWRITTEN.test(name)));
    if (features.length === 0) return [];
    const shorthands = property.split('-').map((_, at, parts) => parts.slice(0, at + 1).join('-'));
    const backgrounds = /^background(-image)?$/.test(property) ? ['background-color', 'background-image'] : [];
    const fallbacks = [
      ...shorthands,
      ...backgrounds,
      ...['webkit', 'moz', 'ms'].map((vendor) => `-${vendor}-${property}`),
    ];
    const { start, text } = rawValueOf(declaration);
    // A prefixed value is there for some other browser.
    for (const feature of features.filter((one) => !/^-[a-z]/i.test(text.slice(one.start, one.end)))) {
      const unserved = withoutFallback(declaration, feature.lacks, fallbacks);
      const lacks = feature.lacks.filter((one) => unserved.includes(one) || defeatsFallback(declaration, one));
      const [lack] = lacks;
      if (!lack) continue;
      const span = { start: start + feature.start, end: start + feature.end };
      const isLate = lacks.length > unserved.length;
      const effect = isLate ? 'With `var()` the declaration fails late, so the one in front of it is not used' : '';
      const message = `${feature.label} is missing from ${describeLacks(lacks)}${isLate ? `. ${effect}` : ', so the declaration is ignored'}.`;
      const twins = twinsFor(support, feature.group, feature.twins, lack.target).filter((twin) => twin.startsWith('-'));
      const [twin] = twins;
      if (feature.name === 'clip-path-shape' && lacks.every(({ target }) => !isForeignTo(target, '-webkit-'))) {
        if (!siblingsOf(declaration).has('-webkit-clip-path'))
          problems.push({ rule: 'css/prefix', ...span, message, help: 'Add `-webkit-clip-path` in front of it.' });
      } else if (!twin)
        problems.push({
          rule: 'css/value',
          ...span,
          message,
          help: isLate ? UNDER_SUPPORTS : undefined,
          anchor: property + feature.label,
          loses: lossOf(property),
          lowerable: lowerableOf(feature),
        });
      else {
        const isPlain =
          partsOf(nodes).length === 1 &&
          nodes[0]?.type === 'word' &&
          twin.endsWith(`-${declaration.value.toLowerCase()}`) &&
          lacks.length === 1;
        const fix = isPlain ? insertTwins(declaration, [{ property, value: twin }]) : undefined;
        problems.push({
          rule: 'css/prefix',
          ...span,
          message,
          help: `Repeat the declaration in front of it with ${choices(twins)}.`,
          fix,
        });
      }
    }
    return features.flatMap(({ lacks }) => lacks);
  }

  function checkImages(declaration: Declaration, nodes: Node[], dropped: readonly Lack[]): void {
    const { start } = rawValueOf(declaration);
    walkValue(nodes, (node) => {
      const addresses = node.type === 'function' && /^url$|image-set$/i.test(node.value) ? node.nodes : [];
      for (const address of addresses.filter(({ type }) => type === 'string' || type === 'word')) {
        const format = missingImageFormat(address.value, support);
        // A declaration that the target drops lets the earlier one stand, and a detection script sets these classes.
        if (!format?.lacks.some(({ target }) => !dropped.some((lack) => lack.target === target))) continue;
        if (
          /\.(has-|supports-)?(webp|avif)(?![\w-])(?!\))/.test((declaration.parent as Rule | undefined)?.selector ?? '')
        )
          continue;
        problems.push({
          rule: 'css/image-format',
          start: start + address.sourceIndex,
          end: start + address.sourceEndIndex,
          message: format.message,
        });
      }
    });
  }

  return (declaration) => {
    // `*zoom` and `_height` are for old Internet Explorer, and every other browser skips them.
    if (/[*_]$/.test(declaration.raws.before ?? '')) return;
    // `//` starts no comment, but it spoils the declaration for every browser, as the author meant.
    if (!sheet.isPreprocessed && /\/\//.test(declaration.prop + (declaration.raws.before ?? ''))) return;
    const property = propertyOf(declaration);
    const nodes = nodesOf(declaration);
    if (sheet.isListed && checkListedDeclaration(declaration, nodes, sheet)) return;
    if (HARMLESS.test(property) || sheet.isUnreached) return;
    if (property.startsWith('--')) return checkCustomProperty(declaration, nodes);
    if (enclosingAtRule(declaration, /font-|^page$|counter-style|^property$|viewport/)) return;
    if (property === 'filter' && /^\s*["']?(progid|alpha)/i.test(declaration.value)) return;
    const isDecided = property.startsWith('-') || checkProperty(declaration, property);
    checkImages(declaration, nodes, isDecided ? [] : checkValue(declaration, property, nodes));
  };
}

export const DECLARATION_RULES = defineRules('css', COMPATIBILITY_DATA, {
  property: {
    severity: 'warning',
    title: 'A property that a target lacks',
    why: DROPPED,
    help: 'Get the effect with older properties, or make sure that the page works without it.',
    bad: inSheet('.a { rotate: 9deg; }'),
    good: inSheet('.a { transform: rotate(9deg); }'),
  },
  value: {
    severity: 'warning',
    title: 'A value, function or unit that a target lacks',
    why: DROPPED,
    help: 'Put a declaration of the same property with an older value in front of it.',
    bad: inSheet('.a { height: 100dvh; }'),
    good: inSheet('.a { height: 100vh; height: 100dvh; }'),
  },
  prefix: {
    severity: 'warning',
    title: 'A feature without the prefixed twin that a target needs',
    why: DROPPED,
    help: 'Add the prefixed twin in front of it.',
    bad: inSheet('.a { user-select: none; }'),
    good: inSheet('.a { -webkit-user-select: none; user-select: none; }'),
  },
  'image-format': {
    severity: 'warning',
    title: 'An image format that a target lacks',
    why: 'The declaration is valid, so it wins over an earlier JPEG, and then nothing is drawn.',
    help: 'Use JPEG or PNG.',
    bad: inSheet('.a { background: url(a.webp); }'),
    good: inSheet('.a { background: url(a.jpg); }'),
  },
});
