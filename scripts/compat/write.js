// Reduces @mdn/browser-compat-data (CC0), caniuse-lite (CC BY 4.0), core-js-compat (MIT) and TypeScript's declarations
// (Apache 2.0) to the tables in src/compat/.
import { writeFileSync } from 'node:fs';
import { browserslistData } from './browserslist-data.js';
import { coreJsTable } from './core-js.js';
import { memberTable } from './interfaces.js';
import { pageTable } from './page-table.js';
import { scriptTable } from './script-table.js';
import { styleTable } from './style-table.js';

const tables = {
  scripts: scriptTable(),
  members: memberTable(),
  styles: styleTable(),
  pages: pageTable(),
  'core-js': coreJsTable(),
  caniuse: browserslistData(),
};
for (const [name, table] of Object.entries(tables)) {
  writeFileSync(new URL(`../../src/compat/${name}.json`, import.meta.url), `${JSON.stringify(table, null, 1)}\n`);
}
