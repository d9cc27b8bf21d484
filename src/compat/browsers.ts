import { groupBy } from '../core/collections.js';

export interface Target {
  /** The browser's column in the compatibility tables. */
  column: number;
  version: number;
  /** Such as "iOS". */
  browser: string;
  /** Such as "iOS 9.3". */
  label: string;
}

/** browserslist's name and its aliases, then the name that messages use. In the order of the tables' columns. */
const BROWSERS: [names: string[], label: string][] = [
  [['ios_saf', 'ios'], 'iOS'],
  [['safari'], 'Safari'],
  [['chrome'], 'Chrome'],
  [['and_chr', 'chromeandroid'], 'Chrome for Android'],
  [['edge'], 'Edge'],
  [['firefox', 'ff', 'fx'], 'Firefox'],
  [['and_ff', 'firefoxandroid'], 'Firefox for Android'],
  [['ie', 'explorer'], 'Internet Explorer'],
  [['opera'], 'Opera'],
  [['op_mob', 'operamobile'], 'Opera Mobile'],
  [['samsung'], 'Samsung Internet'],
  [['android'], 'Android WebView'],
  [['webview_ios'], 'iOS WebView'],
  [['oculus'], 'Quest Browser'],
];

export const BROWSER_NAMES = BROWSERS.flatMap(([names]) => names.slice(0, 1));
export const DEFAULT_TARGET = 'ios_saf 9.3';

/** As text "10" sorts before "9.3", and as a fraction 15.10 before 15.2. */
export function versionNumber(text: string): number {
  const [major, minor = 0] = text.split('.');
  return Number(major) * 1000 + Number(minor);
}

/** Of a range such as `ios_saf 9.0-9.2`, the oldest version is the one to serve. */
export function parseTarget(text: string): Target | undefined {
  const [, name = '', version = ''] = /^(\w+)\s+(\d+(?:\.\d+)*)(?:-[\d.]+)?$/.exec(text.trim().toLowerCase()) ?? [];
  const column = BROWSERS.findIndex(([names]) => names.includes(name));
  const browser = BROWSERS[column]?.[1];
  return browser ? { column, version: versionNumber(version), browser, label: `${browser} ${version}` } : undefined;
}

export function includesIos9(targets: readonly Target[]): boolean {
  return targets.some(({ browser, version }) => browser.startsWith('iOS') && version < versionNumber('10'));
}

/** Whether a vendor prefix belongs to another engine than the target's. */
export function isForeignTo({ browser, version }: Target, name: string): boolean {
  const prefix = /^-(moz|ms|o|webkit)-/.exec(name)?.[1];
  const isMicrosoft = browser === 'Internet Explorer' || (browser === 'Edge' && version < 79_000);
  return prefix !== undefined && prefix !== (browser.startsWith('Firefox') ? 'moz' : isMicrosoft ? 'ms' : 'webkit');
}

/** Of the items for each browser, the one with its oldest version. */
export function oldestOfEach<Item>(items: readonly Item[], targetOf: (item: Item) => Target | undefined): Item[] {
  const versionOf = (item: Item): number => targetOf(item)?.version ?? 0;
  return [...groupBy(items, (item) => targetOf(item)?.column).values()].map((same) =>
    same.reduce((a, b) => (versionOf(b) < versionOf(a) ? b : a)),
  );
}
