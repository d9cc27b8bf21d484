import type { Container, Declaration, Rule } from 'postcss';
import type { Node } from 'postcss-value-parser';
import { walkValue } from '../../analysis/css/value-features.js';
import { memoize, memoizeWeakly } from '../../core/collections.js';
import { expandInset } from './fixes.js';
import { LISTED } from './listed.js';
import { declarationsIn, listedName, listedProblem, rawValueOf, type Sheet, startOf, unprefixed } from './sheet.js';

/** Reports what the fixed list holds against a declaration, and says whether there was any. */
export function checkListedDeclaration(declaration: Declaration, nodes: Node[], sheet: Sheet): boolean {
  const { support, problems } = sheet;
  const before = problems.length;
  const property = declaration.prop.toLowerCase();
  const { start: valueStart, text } = rawValueOf(declaration);
  const whole = { start: startOf(declaration), end: valueStart + text.trimEnd().length };
  const effect = 'the declaration is ignored';

  const byProperty = property.startsWith('--') ? undefined : listedName.property(property);
  if (
    byProperty &&
    !(byProperty === 'flex-gap' && (property.startsWith('-') || layoutOf(declaration, sheet) === 'columns'))
  ) {
    const lacks =
      byProperty === 'flex-gap'
        ? support.missing('properties', 'gap')
        : (support.missing('properties', unprefixed(property)) ?? support.missing('properties', 'grid'));
    // Old debt stays old when its value changes, or its selector, but not both.
    const likeness = [text, (declaration.parent as Rule | undefined)?.selector ?? ''].map((part) => part.slice(0, 200));
    problems.push({
      ...listedProblem(byProperty, whole, property, lacks, effect),
      anchor: property,
      likeness,
      fix: byProperty === 'inset' ? expandInset(declaration) : undefined,
    });
  }

  const byKeyword = property.startsWith('--') ? undefined : listedName.keywordOwner(property);
  const word =
    byKeyword &&
    nodes.find(
      ({ type, value }) => type === 'word' && LISTED[byKeyword]?.keyword?.value.test(unprefixed(value.toLowerCase())),
    );
  if (byKeyword && word) {
    const keyword = word.value.toLowerCase();
    const lacks = support.missing('properties', property) ?? support.missing(`=${property}`, unprefixed(keyword));
    problems.push(listedProblem(byKeyword, whole, `${property}: ${keyword}`, lacks, effect));
  }

  walkValue(nodes, (node) => {
    const name = node.type === 'function' ? node.value.toLowerCase() : '';
    const byFunction = name && listedName.function(name);
    if (!byFunction) return;
    const span = { start: valueStart + node.sourceIndex, end: valueStart + node.sourceEndIndex };
    problems.push(listedProblem(byFunction, span, `${name}()`, support.missing('functions', unprefixed(name)), effect));
  });
  return problems.length > before;
}

const COLUMNS = /^(-\w+-)?(columns|column-(count|width))$|^-\w+-column-gap$/i;

type Layout = 'flex' | 'grid' | 'columns';

/** What a `gap` spaces out. Without evidence of columns or a grid, people mean flexbox. */
export function layoutOf({ parent, prop }: Declaration, sheet: Sheet): Layout {
  const mayBeColumns = parent?.type === 'rule' && prop.toLowerCase() === 'column-gap';
  return (parent && layoutIn(parent)) ?? (mayBeColumns && columnsTest(sheet)(parent as Rule) ? 'columns' : 'flex');
}

const layoutIn = memoizeWeakly((container: Container): Layout | undefined => {
  const declarations = declarationsIn(container);
  const display = declarations.findLast(({ prop }) => prop.toLowerCase() === 'display')?.value.toLowerCase() ?? '';
  if (/flex|grid/.test(display)) return display.includes('flex') ? 'flex' : 'grid';
  return declarations.some(({ prop }) => COLUMNS.test(prop)) ? 'columns' : undefined;
});

/** Whether another rule sets columns on an element with the same class, id or tag. */
const columnsTest = memoizeWeakly(({ rules }: Sheet) => {
  const namesIn = ({ selectors }: Rule): string[] =>
    selectors.flatMap(
      (selector) =>
        selector
          .split(/[\s>+~]/)
          .at(-1)
          ?.match(/[.#]?[\w-]+/g) ?? [],
    );
  const withColumns = new Set(rules.filter((rule) => layoutIn(rule) === 'columns').flatMap(namesIn));
  return memoize((rule: Rule) => namesIn(rule).some((name) => withColumns.has(name)));
});
