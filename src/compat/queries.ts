import { brotliDecompressSync } from 'node:zlib';
import browserslist from 'browserslist';
import unpackFeature from 'caniuse-lite/dist/unpacker/feature.js';
import { once, own } from '../core/collections.js';
import { code } from '../core/wording.js';
import { versionNumber } from './browsers.js';
import packed from './caniuse.json' with { type: 'json' };

const unpack = (text: string): Record<string, never> =>
  JSON.parse(brotliDecompressSync(Buffer.from(text, 'base64')).toString()) as Record<string, never>;
const regions = once(() => unpack(packed.regions));
const features = once(() => unpack(packed.features));

/** These would run a package's code, or read a file beside the configuration. */
const NEEDS_MORE = /^(extends|browserslist_config|popularity_in_(my|config)_stats|cover_config)$/;

/** Resolves queries, or the text of a .browserslistrc, to the oldest version of each browser. It reads and runs nothing. */
export function resolveQueries(given: readonly string[] | string): string[] {
  const config = typeof given === 'string' ? browserslist.parseConfig(given) : { defaults: [...given] };
  const queries = config.production ?? config.defaults;
  for (const node of browserslist.parse(queries) as (browserslist.Query & { place?: string; feature?: string })[]) {
    if (NEEDS_MORE.test(node.type) || /my\s+stats/i.test(node.place ?? ''))
      throw new Error(
        `${code(node.query)} needs a package or a list that the repository does not spell out, or a file of statistics. List the browsers under \`targets\``,
      );
    if (node.place) provideRegion(node.place.length === 2 ? node.place.toUpperCase() : node.place.toLowerCase());
    if (node.feature) provideFeature(node.feature);
  }
  // Its data is as old as this version of Guardrails, and a user cannot renew it.
  process.env.BROWSERSLIST_IGNORE_OLD_DATA ??= '1';
  const oldest = new Map<string, string>();
  // The data has only the newest Chrome and Firefox for Android, so older ones are taken from the desktop. The WebView is
  // renewed from Android 5 on, and stays as browserslist has it.
  const isWebView = (entry: string): boolean => entry.startsWith('android ');
  const all = browserslist(queries, { path: false, mobileToDesktop: true });
  const webViews = all.some(isWebView)
    ? browserslist(queries, { path: false, ignoreUnknownVersions: true }).filter(isWebView)
    : [];
  const named =
    queries?.flatMap((query) =>
      /(?:^|,)\s*android\s*(?:>=?)?\s*(3[7-9]|[4-9]\d|\d{3})\b/i.test(query) ? all.filter(isWebView) : [],
    ) ?? [];
  for (const entry of [...all.filter((one) => !isWebView(one)), ...webViews, ...named]) {
    const [name = '', range = ''] = entry.split(' ');
    const [version = ''] = range.split('-');
    const known = oldest.get(name);
    if (version !== 'TP' && (!known || versionNumber(version) < versionNumber(known))) oldest.set(name, version);
  }
  return [...oldest].map((pair) => pair.join(' '));
}

function provideRegion(name: string): void {
  const usage = own(regions(), name);
  if (usage) browserslist.usage[name] ??= usage;
}

function provideFeature(name: string): void {
  const feature = own(features(), name);
  if (feature) (browserslist.cache as Record<string, unknown>)[name] ??= unpackFeature(feature).stats;
}
