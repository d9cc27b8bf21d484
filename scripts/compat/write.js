// Reduces @mdn/browser-compat-data (CC0) to the tables in src/compat/.
import { writeFileSync } from 'node:fs';
import { scriptTable } from './script-table.js';
import { styleTable } from './style-table.js';

for (const [name, table] of Object.entries({ scripts: scriptTable(), styles: styleTable() })) {
  writeFileSync(new URL(`../../src/compat/${name}.json`, import.meta.url), `${JSON.stringify(table, null, 1)}\n`);
}
