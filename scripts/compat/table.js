// Writes the table format that src/compat/table.ts reads.
import { createRequire } from 'node:module';
import { DATED_BY, OVERRIDES } from './overrides.js';

export const bcd = createRequire(import.meta.url)('@mdn/browser-compat-data');

// In the order of src/compat/browsers.ts.
const BROWSERS = `safari_ios safari chrome chrome_android edge firefox firefox_android ie opera opera_android
  samsunginternet_android webview_android webview_ios oculus`.split(/\s+/);

export const nodeAt = (path) => path.split('.').reduce((node, key) => node?.[key], bcd);
export const childrenOf = (path) => Object.keys(nodeAt(path) ?? {}).filter((key) => key !== '__compat');

function statementsOf(path, browser) {
  const compat = nodeAt(DATED_BY[path] ?? path)?.__compat;
  if (!compat) throw new Error(`browser-compat-data has no ${path}`);
  const statements = OVERRIDES[path]?.[browser] ?? [compat.support[browser] ?? { version_added: true }].flat();
  return statements.filter((statement) => !statement.flags && statement.version_added !== 'preview');
}

function spellingOf(statement, name) {
  return (statement.alternative_name ?? (statement.prefix ?? '') + name).replace(/^[:@]+|\(\)$/g, '');
}

function rangeOf({ version_added: added, version_removed: removed }) {
  // "≤10" means that nobody knows when it came, and unknown is not missing.
  const from = added === true || added.startsWith('≤') ? '0' : added;
  return typeof removed === 'string' && removed !== 'preview' ? `${from}-${removed.replace('≤', '')}` : from;
}

export class Table {
  #rows = new Map();
  #groups = new Map();

  /** With `twins`, each prefixed or older spelling becomes a feature too. `spelled` is the name as BCD prefixes it. */
  add(group, name, path, { twins = false, spelled = name } = {}) {
    const statements = BROWSERS.map((browser) => statementsOf(path, browser).filter((one) => one.version_added));
    const others = new Set(twins ? statements.flat().map((statement) => spellingOf(statement, spelled)) : []);
    others.delete(spelled);
    this.#set(group, name, statements, spelled, spelled, [...others]);
    for (const other of others) {
      if (!this.#groups.get(group).has(other)) this.#set(group, other, statements, spelled, other, []);
    }
  }

  #set(group, name, statements, spelled, spelling, twins) {
    const row = statements
      .map((list) =>
        list
          .filter((one) => spellingOf(one, spelled) === spelling)
          .map(rangeOf)
          .join(';'),
      )
      .join(',');
    if (!this.#rows.has(row)) this.#rows.set(row, this.#rows.size);
    if (!this.#groups.has(group)) this.#groups.set(group, new Map());
    if (/[\s:]/.test(name)) return;
    this.#groups
      .get(group)
      .set(name, [name, this.#rows.get(row), ...twins.filter((twin) => !/[\s:]/.test(twin))].join(':'));
  }

  toJSON() {
    const groups = [...this.#groups].map(([group, features]) => [group, [...features.values()].join(' ')]);
    return { rows: [...this.#rows.keys()], groups: Object.fromEntries(groups) };
  }
}
