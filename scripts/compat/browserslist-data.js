// The usage by region and the features that browserslist would `require` one by one, as one compressed text.
import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';

const require = createRequire(import.meta.url);
const browserslist = require('browserslist');
const namesIn = (folder) =>
  readdirSync(join(dirname(require.resolve('caniuse-lite/package.json')), 'data', folder))
    .map((name) => name.slice(0, -3))
    .sort();
const packed = (value) =>
  brotliCompressSync(JSON.stringify(value), { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }).toString('base64');

export function browserslistData() {
  const regions = namesIn('regions').map((name) => {
    browserslist(`> 1% in ${name}`, { path: false });
    return [name, Object.fromEntries(Object.entries(browserslist.usage[name]).filter(([, share]) => share > 0))];
  });
  const features = namesIn('features').map((name) => [name, require(`caniuse-lite/data/features/${name}.js`)]);
  return { regions: packed(Object.fromEntries(regions)), features: packed(Object.fromEntries(features)) };
}
