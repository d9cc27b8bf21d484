import valueParser, { type Node } from 'postcss-value-parser';
import { isForeignTo, type Target } from '../../compat/browsers.js';
import type { Support } from '../../compat/table.js';
import { missingValueFeatures, partsOf } from './value-features.js';

/** Whether a target is sure to enter an `@supports` block with this condition. */
export function enters(condition: string, target: Target, support: Support): boolean {
  return (
    !support.lacksOn(target, 'at-rules', 'supports') && evaluate(valueParser(condition).nodes, target, support) === true
  );
}

/** Nothing where the data does not tell. */
function evaluate(nodes: Node[], target: Target, support: Support): boolean | undefined {
  const parts = partsOf(nodes);
  const [first, second, ...value] = parts;
  if (first?.type === 'word' && second?.type === 'div' && second.value === ':')
    return accepts(first.value.toLowerCase(), value, target, support);
  const operators = parts
    .filter(({ type, value }) => type === 'word' || (type === 'function' && /^(not|and|or)$/i.test(value)))
    .map(({ value }) => value.toLowerCase());
  const results = parts.flatMap((part) => {
    if (part.type !== 'function') return part.type === 'word' && /^(not|and|or)$/i.test(part.value) ? [] : [undefined];
    return [/^(|not|and|or)$/i.test(part.value) ? evaluate(part.nodes, target, support) : undefined];
  });
  const decisive = operators.includes('or');
  const result = results.includes(decisive) ? decisive : results.includes(undefined) ? undefined : !decisive;
  return operators[0] === 'not' && result !== undefined ? !result : result;
}

function accepts(property: string, value: Node[], target: Target, support: Support): boolean | undefined {
  if ([property, ...value.map((node) => node.value)].some((name) => isForeignTo(target, name))) return false;
  const lacks = property.startsWith('--')
    ? support.lacksOn(target, 'details', 'custom-property')
    : support.lacksOn(target, 'properties', property);
  if (lacks !== false) return lacks ? false : undefined;
  return !missingValueFeatures(property, value, support).some((feature) =>
    feature.lacks.some((lack) => lack.target === target),
  );
}
