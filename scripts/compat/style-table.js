import { childrenOf, nodeAt } from './bcd.js';
import { Table } from './table.js';

export const DETAILS = {
  nesting: 'css.selectors.nesting',
  'range-query': 'css.at-rules.media.range_syntax',
  'or-query': 'css.at-rules.media.or_syntax',
  'custom-property': 'css.properties.custom-property',
  'alpha-hex': 'css.types.color.rgb_hexadecimal_notation.alpha_hexadecimal_notation',
  'space-separated-color': 'css.types.color.rgb.space_separated_parameters',
  'alpha-in-rgb': 'css.types.color.rgb.alpha_parameter',
  'nested-element': 'own.nested-element',
  ...Object.fromEntries(
    'rgb hsl hwb lab lch oklab oklch color'.split(' ').flatMap((name) => [
      [`relative-${name}`, `css.types.color.${name}.relative_syntax`],
      [`mixed-${name}`, `css.types.color.${name}.mixed_type_parameters`],
    ]),
  ),
  'content-alt-text': 'css.properties.content.alt_text',
  'discrete-transition': 'css.properties.transition.transition-behavior',
  'calc-keyword': 'css.types.calc-keyword',
  'single-stop': 'css.types.gradient.linear-gradient.single_color_stop',
  'many-color-mix': 'css.types.color.color-mix.variadic_color_arguments',
  'two-position-stop': 'css.types.gradient.linear-gradient.doubleposition',
  'gradient-color-space': 'css.types.gradient.linear-gradient.interpolation_color_space',
  'multi-keyword-display': 'css.properties.display.multi-keyword_values',
  'two-value-overflow': 'css.properties.overflow.multiple_keywords',
  'decoration-shorthand': 'css.properties.text-decoration.includes_color-and-style',
  'flex-column-gap': 'css.properties.column-gap.flex_context',
  'grid-gap': 'css.properties.gap.grid_context',
  'not-list': 'css.selectors.not.selector_list',
  'nth-of': 'css.selectors.nth-child.of_syntax',
  'attribute-i': 'css.selectors.attribute.case_insensitive_modifier',
  'attribute-s': 'css.selectors.attribute.case_sensitive_modifier',
  'nested-calc': 'css.types.calc.nested',
  'percentage-opacity': 'css.properties.opacity.percentages',
  'percentage-alpha': 'own.percentage-alpha',
  'scale-percentage': 'own.scale-percentage',
  'string-marker': 'css.properties.list-style-type.string',
  'clip-path-shape': 'own.clip-path-shape',
  'not-condition': 'own.not-condition',
  'import-layer': 'css.at-rules.import.layer',
  'import-supports': 'css.at-rules.import.supports',
  woff2: 'own.woff2',
  webp: 'mediatypes.image.webp',
  avif: 'mediatypes.image.avif',
  jxl: 'mediatypes.image.jxl',
};

export const UNIT_FAMILIES = {
  container_query_length_units: 'cqw cqh cqi cqb cqmin cqmax',
  viewport_percentage_units_dynamic: 'dvw dvh dvi dvb dvmin dvmax',
  viewport_percentage_units_large: 'lvw lvh lvi lvb lvmin lvmax',
  viewport_percentage_units_small: 'svw svh svi svb svmin svmax',
};

const FUNCTION_PARENTS = [
  '',
  '.color',
  '.gradient',
  '.image',
  '.basic-shape',
  '.transform-function',
  '.filter-function',
];

const isName = (key) => !key.includes('_');
const isFunction = (path) => /\(\)/.test(nodeAt(path).__compat?.description ?? '');

/** Groups: `properties`, `=property` for its keywords, `functions`, `units`, `selectors`, `at-rules`, `media`, `details`. */
export function styleTable() {
  const table = new Table();
  const addAll = (group, parent, keep = isName) => {
    for (const key of childrenOf(parent).filter(keep)) {
      if (nodeAt(`${parent}.${key}`).__compat)
        table.add(group, key.toLowerCase(), `${parent}.${key}`, { twins: true, spelled: key });
    }
  };
  for (const [name, path] of Object.entries(DETAILS)) table.add('details', name, path);
  addAll('properties', 'css.properties');
  for (const property of childrenOf('css.properties')) addAll(`=${property}`, `css.properties.${property}`);
  addAll('=', 'css.types.global_keywords');
  for (const suffix of FUNCTION_PARENTS) {
    addAll('functions', `css.types${suffix}`, (key) => isName(key) && isFunction(`css.types${suffix}.${key}`));
  }
  table.add('functions', 'linear', 'css.types.easing-function.linear-function');
  addAll('units', 'css.types.length');
  for (const [key, units] of Object.entries(UNIT_FAMILIES)) {
    for (const unit of units.split(' ')) table.add('units', unit, `css.types.length.${key}`);
  }
  addAll('selectors', 'css.selectors');
  addAll('at-rules', 'css.at-rules');
  addAll('media', 'css.at-rules.media');
  return table.toJSON();
}
