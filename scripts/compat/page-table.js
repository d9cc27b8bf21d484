import { childrenOf, nodeAt } from './bcd.js';
import { Table } from './table.js';

/** Groups: `elements`, `<element` for its attributes, `<` for the global ones, and `input-types`. */
export function pageTable() {
  const table = new Table();
  const addAll = (group, parent) => {
    for (const key of childrenOf(parent).filter((name) => !name.includes('_') && nodeAt(`${parent}.${name}`).__compat))
      table.add(group, key, `${parent}.${key}`);
  };
  addAll('elements', 'html.elements');
  addAll('<', 'html.global_attributes');
  for (const element of childrenOf('html.elements')) addAll(`<${element}`, `html.elements.${element}`);
  for (const key of childrenOf('html.elements.input').filter((name) => name.startsWith('type_')))
    table.add('input-types', key.slice('type_'.length), `html.elements.input.${key}`);
  return table.toJSON();
}
