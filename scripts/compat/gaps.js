// Lists the features that Safari 15 lacks and that no rule reports, by family. Each is tried on the built command.
// `npm run gaps -- FAMILY` also names that family's.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check } from '../../dist/api.mjs';
import { childrenOf, nodeAt } from './bcd.js';
import { sampleOf } from './samples.js';
import { DETAILS as SCRIPT_DETAILS } from './script-table.js';
import { DETAILS as STYLE_DETAILS } from './style-table.js';

const VERSION = 15;
const DETAILS = new Set([SCRIPT_DETAILS, STYLE_DETAILS].flatMap(Object.values));

/** The first version that has it without a flag or a prefix. */
const sinceIn = ({ support }, browser) =>
  Math.min(
    ...[support[browser] ?? []]
      .flat()
      .filter(
        (one) =>
          /\d/.test(one.version_added) && !(one.flags ?? one.prefix ?? one.alternative_name ?? one.version_removed),
      )
      .map((one) => parseFloat(one.version_added.replace('≤', ''))),
  );

/** What two engines have by now. The parts of a missing feature are not counted again. */
function missingBelow(path) {
  const compat = nodeAt(path).__compat;
  if (!compat || sinceIn(compat, 'safari') <= VERSION)
    return childrenOf(path).flatMap((key) => missingBelow(`${path}.${key}`));
  const engines = ['safari', 'chrome', 'firefox'].filter((browser) => sinceIn(compat, browser) < Infinity);
  return engines.length > 1 && !compat.status?.deprecated ? [path] : [];
}

const features = ['javascript', 'api', 'css', 'html', 'svg', 'webassembly'].flatMap(missingBelow).map((path, at) => {
  const { family, file } = sampleOf(path);
  return { path, family, name: file && `src/${at}.${file.extension}`, text: file?.text };
});

const cwd = mkdtempSync(join(tmpdir(), 'gaps-'));
try {
  mkdirSync(join(cwd, 'src'));
  const policy = { legacy: [{ paths: ['src'], targets: [`safari ${VERSION}`], ecmaVersion: 'latest' }] };
  writeFileSync(join(cwd, '.guardrails.yml'), JSON.stringify(policy));
  for (const { name, text } of features) if (name) writeFileSync(join(cwd, name), text);
  const { findings } = await check({ cwd });
  const reported = new Set(findings.filter(({ message }) => message.includes('Safari')).map(({ path }) => path));
  const isCovered = ({ path, name }) => DETAILS.has(path) || reported.has(name);
  const row = (family, all) => {
    const { length } = all.filter(isCovered);
    console.log(`| ${family} | ${length} of ${all.length} | ${Math.round((100 * length) / all.length)}% |`);
  };
  console.log('| Family | Reported | Share |\n|---|---|---|');
  for (const family of new Set(features.map((one) => one.family)))
    row(
      family,
      features.filter((one) => one.family === family),
    );
  row('All', features);
  for (const feature of features)
    if (process.argv.includes(feature.family) && !isCovered(feature)) console.log(feature.path);
} finally {
  rmSync(cwd, { recursive: true });
}
