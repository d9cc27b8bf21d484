// Writes the table format that src/compat/table.ts reads.
import { nodeAt } from './bcd.js';
import { DATED_BY, OVERRIDES } from './overrides.js';
import { cameWithProperty, compareVersions, earlierVersions } from './second-sources.js';

// In the order of src/compat/browsers.ts.
const BROWSERS = `safari_ios safari chrome chrome_android edge firefox firefox_android ie opera opera_android
  samsunginternet_android webview_android webview_ios oculus`.split(/\s+/);

const supportOf = (path, browser) => [nodeAt(path).__compat.support[browser] ?? { version_added: true }].flat();

function statementsOf(given, browser) {
  const path = DATED_BY[given] ?? given;
  if (!nodeAt(path)?.__compat && !OVERRIDES[given]) throw new Error(`browser-compat-data has no ${path}`);
  const override = OVERRIDES[given]?.[browser];
  if (override || !nodeAt(path)) return override ?? [{ version_added: true }];
  const statements = supportOf(path, browser).filter((one) => !one.flags && one.version_added !== 'preview');
  const needsPrefix = statements.some((one) => one.prefix ?? one.alternative_name) && browser !== 'edge';
  if (!needsPrefix && cameWithProperty(path, browser)) return [{ version_added: true }];
  const plain = statements.filter((one) => /\d/.test(one.version_added) && !one.prefix && !one.alternative_name);
  const isEarlier = (version) => plain.every((one) => compareVersions(version, one.version_added.replace('≤', '')) < 0);
  return [
    ...statements,
    ...earlierVersions(path, browser)
      .filter(isEarlier)
      .map((version) => ({ version_added: version })),
  ];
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

  /** A feature that a browser has if it has any of these. */
  addUnion(group, name, paths) {
    const statements = BROWSERS.map((browser) =>
      paths.flatMap((path) => statementsOf(path, browser)).filter((one) => one.version_added),
    );
    this.#set(group, name, statements, name, name, []);
  }

  /** A feature that counts as missing only from the versions that have `parent`. */
  addIfLater(group, name, path, parent) {
    const plain = (of, browser) => statementsOf(of, browser).filter((one) => one.version_added && !spellingOf(one, ''));
    const firstOf = (list) => list.map((one) => rangeOf(one).replace(/-.*/, '')).sort(compareVersions)[0];
    const statements = BROWSERS.map((browser) => {
      const [own, since] = [plain(path, browser), firstOf(plain(parent, browser))];
      if (!since || (own.length > 0 && compareVersions(firstOf(own), since) <= 0)) return [{ version_added: true }];
      return since === '0' ? own : [{ version_added: true, version_removed: since }, ...own];
    });
    if (statements.some((list) => list.length !== 1 || rangeOf(list[0]) !== '0'))
      this.#set(group, name, statements, name, name, []);
  }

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
          .filter((range, at, all) => all.indexOf(range) === at)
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
