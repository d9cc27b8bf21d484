import type { Declaration, Node, Rule } from 'postcss';
import valueParser from 'postcss-value-parser';
import { walkValue } from '../../analysis/css/value-features.js';
import type { Target } from '../../compat/browsers.js';
import type { Support } from '../../compat/table.js';
import { append, groupBy, once } from '../../core/collections.js';

/** The custom properties that a declaration reads. */
export function variablesIn({ value }: Declaration): string[] {
  const names: string[] = [];
  walkValue(/var\(/i.test(value) ? valueParser(value).nodes : [], (node) => {
    if (node.type === 'function' && node.value.toLowerCase() === 'var') names.push(node.nodes[0]?.value ?? '');
  });
  return names;
}

/** Where the custom properties of one sheet are set and read. */
export class Variables {
  constructor(
    private readonly declarations: readonly Declaration[],
    private readonly support: Support,
    private readonly targetsAt: (node: Node) => readonly Target[],
  ) {}

  readonly #byName = once(() => groupBy(this.declarations, ({ prop }) => prop));
  readonly #readers = once(() => {
    const readers = new Map<string, Declaration[]>();
    for (const declaration of this.declarations)
      for (const name of variablesIn(declaration)) append(readers, name, declaration);
    return readers;
  });

  /** Whether a target may come to use the value. Where the sheet has no reader, another sheet may. */
  reaches(declaration: Declaration, target: Target): boolean {
    const gets = (one: Declaration): boolean => this.targetsAt(one).includes(target);
    const selectorOf = ({ parent }: Declaration): string | undefined => (parent as Rule | undefined)?.selector;
    const same = this.#byName().get(declaration.prop) ?? [];
    const isReplaced = same
      .slice(same.indexOf(declaration) + 1)
      .some(
        (later) => gets(later) && selectorOf(later) === selectorOf(declaration) && alwaysApplies(later, declaration),
      );
    const isRead = this.#readers().get(declaration.prop)?.some(gets) ?? true;
    return !this.support.lacksOn(target, 'details', 'custom-property') && isRead && !isReplaced;
  }
}

/** Whether only `@supports` stands between the place of one declaration and that of the other. */
function alwaysApplies(later: Declaration, earlier: Declaration): boolean {
  const outerOf = (node: Node | undefined): Node | undefined =>
    node?.type === 'rule' || (node as { name?: string } | undefined)?.name === 'supports'
      ? outerOf(node?.parent)
      : node;
  return outerOf(later.parent) === outerOf(earlier.parent);
}
