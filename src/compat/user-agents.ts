import { memoize } from '../core/collections.js';
import type { Target } from './browsers.js';

/** What a browser says of itself: properties of `navigator`, and what only Microsoft's browsers have. */
export type Identity = Record<'userAgent' | 'appVersion' | 'appName' | 'vendor' | 'platform', string> &
  Record<'documentMode' | 'MSInputMethodContext' | 'MSStream', unknown>;

const DESKTOPS = [
  ['Windows NT 10.0; Win64; x64', 'Win32'],
  ['Macintosh; Intel Mac OS X 10_15_7', 'MacIntel'],
  ['X11; Linux x86_64', 'Linux x86_64'],
] as const;
const [WINDOWS, MAC] = DESKTOPS;
const ANDROID = ['Linux; Android 10; K', 'Linux armv8l'] as const;
const WEBKIT = 'AppleWebKit/605.1.15 (KHTML, like Gecko)';

/** The ways in which a target may introduce itself. A test keeps it out only if it keeps out all of them. */
export const identitiesOf = memoize(({ browser, version: number }: Target): Identity[] => {
  const [major, minor] = [Math.floor(number / 1000), number % 1000];
  const version = `${major}.${minor}`;
  const isIe = browser === 'Internet Explorer';
  const as =
    (products: string, vendor = '') =>
    ([system, platform]: readonly [string, string]): Identity => {
      const appVersion = `5.0 (${system}) ${products}`.trim();
      const appName = isIe && major < 11 ? 'Microsoft Internet Explorer' : 'Netscape';
      const isMicrosoft = isIe || (browser === 'Edge' && major < 79) || undefined;
      const marks = {
        documentMode: isIe ? major : undefined,
        MSInputMethodContext: isMicrosoft,
        MSStream: isMicrosoft,
      };
      return { userAgent: `Mozilla/${appVersion}`, appVersion, appName, vendor, platform, ...marks };
    };
  const apple = (products: string) => as(`${WEBKIT} ${products}`, 'Apple Computer, Inc.');
  const chromium = (products: string, release = version) =>
    as(`AppleWebKit/537.36 (KHTML, like Gecko) Chrome/${release}.0.0 ${products}`, 'Google Inc.');
  if (browser.startsWith('iOS')) {
    const system = `OS ${major}_${minor} like Mac OS X`;
    const devices = [[`iPhone; CPU iPhone ${system}`, 'iPhone'] as const, [`iPad; CPU ${system}`, 'iPad'] as const];
    // Every browser on iOS has the same engine, and an iPad calls itself a Mac from version 13.
    const brands = [`Version/${version} Mobile/15E148 Safari/604.1`, 'CriOS/100.0 Mobile/15E148 Safari/604.1'];
    return [...devices, ...(major >= 13 ? [MAC] : [])].flatMap((device) => brands.map((one) => apple(one)(device)));
  }
  if (browser === 'Safari') return [apple(`Version/${version} Safari/605.1.15`)(MAC)];
  if (isIe && major >= 11) return [as('like Gecko')([`${WINDOWS[0]}; Trident/7.0; rv:11.0`, WINDOWS[1]])];
  if (isIe) return [as('')([`compatible; MSIE ${version}; Windows NT 6.1; Trident/${major - 4}.0`, WINDOWS[1]])];
  if (browser === 'Edge' && major < 79) return [chromium(`Safari/537.36 Edge/${version}`, '64.0')(WINDOWS)];
  const isMobile = !/^(Chrome|Edge|Firefox|Opera)$/.test(browser);
  const systems = isMobile ? [ANDROID] : DESKTOPS;
  if (browser.startsWith('Firefox')) return systems.map(as(`Gecko/20100101 Firefox/${version}`));
  const brand = { Edge: 'Edg', Opera: 'OPR', 'Opera Mobile': 'OPR', 'Samsung Internet': 'SamsungBrowser' }[browser];
  return systems.map(chromium(`${isMobile ? 'Mobile ' : ''}Safari/537.36${brand ? ` ${brand}/${version}` : ''}`));
});
