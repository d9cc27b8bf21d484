import type { Container, Declaration, Rule } from 'postcss';
import type { Node } from 'postcss-value-parser';
import { expandInset } from './fixes.js';
import { LISTED } from './listed.js';
import { declarationsIn, listedName, listedProblem, rawValueOf, type Sheet, startOf, unprefixed } from './sheet.js';
import { walkValue } from './value-features.js';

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
    // The value may change while the old debt stays the same.
    const anchor = `${(declaration.parent as Rule | undefined)?.selector ?? ''}${property}`.slice(-200);
    problems.push({
      ...listedProblem(byProperty, whole, property, lacks, effect),
      anchor,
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

/** What a `gap` spaces out. Without evidence of columns or a grid, people mean flexbox. */
export function layoutOf({ parent, prop }: Declaration, sheet: Sheet): 'flex' | 'grid' | 'columns' {
  const own = layoutIn(parent);
  if (own) return own;
  const names = parent?.type === 'rule' && prop.toLowerCase() === 'column-gap' ? namesIn(parent as Rule) : [];
  return names.some((name) => columnNames(sheet).has(name)) ? 'columns' : 'flex';
}

const layouts = new WeakMap<object, 'flex' | 'grid' | 'columns' | undefined>();

function layoutIn(container: Container | undefined): 'flex' | 'grid' | 'columns' | undefined {
  if (container && !layouts.has(container)) {
    const declarations = declarationsIn(container);
    const display = declarations.findLast(({ prop }) => prop.toLowerCase() === 'display')?.value.toLowerCase() ?? '';
    layouts.set(
      container,
      display.includes('flex')
        ? 'flex'
        : display.includes('grid')
          ? 'grid'
          : declarations.some(({ prop }) => COLUMNS.test(prop))
            ? 'columns'
            : undefined,
    );
  }
  return container && layouts.get(container);
}

/** The classes, ids and tags of the elements that a rule styles. */
function namesIn(rule: Rule): string[] {
  return rule.selectors.flatMap(
    (selector) =>
      selector
        .split(/[\s>+~]/)
        .at(-1)
        ?.match(/[.#]?[\w-]+/g) ?? [],
  );
}

const columnNamesBySheet = new WeakMap<Sheet, Set<string>>();

function columnNames(sheet: Sheet): Set<string> {
  const names =
    columnNamesBySheet.get(sheet) ??
    new Set(sheet.rules.filter((rule) => layoutIn(rule) === 'columns').flatMap(namesIn));
  columnNamesBySheet.set(sheet, names);
  return names;
}
