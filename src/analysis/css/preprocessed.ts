import type { Node } from 'postcss-value-parser';
import { partsOf, walkValue } from './value-features.js';

/** Functions that Sass or Less work out themselves, or that their users define, though CSS has the name too. */
const EVALUATED =
  /^(abs|a?(sin|cos|tan)|alpha|color|contrast|exp|grayscale|hwb|hypot|if|image|invert|log|mod|opacity|pow|random|rem|round|saturate|sign|sqrt|type|progress|element|shape|path|counter|rgba?|hsla?)$/i;

/** The nodes of a value in SCSS or Less, with the names taken off the functions that never reach the CSS. */
export function withoutEvaluated(nodes: Node[]): Node[] {
  walkValue(nodes, (node) => {
    if (node.type !== 'function') return;
    const operands = partsOf(node.nodes).filter(({ type }) => type !== 'div');
    const units = new Set(operands.map(({ value }) => /^[-+.\d]+([a-z%]+)$/i.exec(value)?.[1]).filter(Boolean));
    const isLeftToBrowser = units.size > 1 || operands.some(({ value }) => /^(var|calc|env)$/.test(value));
    if (EVALUATED.test(node.value) || (/^(min|max)$/.test(node.value) && !isLeftToBrowser)) node.value = '';
  });
  return nodes;
}
