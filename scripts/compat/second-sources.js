// What other sources say of a feature in browser-compat-data. A table claims a lack only where none of them disagrees.
import { createRequire } from 'node:module';
import { bcd, nodeAt } from './bcd.js';
import { keysOfModule } from './core-js.js';

const require = createRequire(import.meta.url);
const caniuse = require('caniuse-lite');
const coreJs = require('core-js-compat/data.json');

/** caniuse records only the newest version of the other mobile browsers. */
const IN_CANIUSE = {
  safari_ios: 'ios_saf',
  webview_ios: 'ios_saf',
  safari: 'safari',
  chrome: 'chrome',
  edge: 'edge',
  firefox: 'firefox',
  ie: 'ie',
  opera: 'opera',
  samsunginternet_android: 'samsung',
};
const IN_CORE_JS = {
  ...IN_CANIUSE,
  safari_ios: 'ios',
  webview_ios: 'ios',
  chrome_android: 'chrome-android',
  firefox_android: 'firefox-android',
  opera_android: 'opera-android',
  webview_android: 'android',
  oculus: 'quest',
};

const below = (parents, names) =>
  parents.split(' ').flatMap((parent) => names.split(' ').map((name) => `${parent}.${name}`));
const properties = (names) => below('css.properties', names);
const keywords = (names, values) => below(properties(names).join(' '), values);

/** caniuse's features, with the paths that each vouches for. `~` also counts what it calls partial support. */
const VOUCHED_FOR = {
  '~flexbox': keywords(
    'justify-content align-content align-items align-self',
    'flex-start flex-end center space-between space-around stretch baseline auto',
  ),
  '~multicolumn': properties('columns column-count column-width column-gap.multicol_context column-rule'),
  'css-animation': properties(
    'animation animation-name animation-duration animation-delay animation-play-state animation-fill-mode',
  ),
  'css-transitions': properties('transition transition-property transition-duration transition-delay'),
  transforms2d: properties('transform transform-origin'),
  'background-img-opts': properties('background-size background-clip background-origin'),
  'css-gradients': below('css.types.gradient', 'linear-gradient radial-gradient'),
  'css-filters': properties('filter'),
  'css-sticky': keywords('position', 'sticky'),
  'css-unset-value': ['css.types.global_keywords.unset'],
  'css-initial-value': ['css.types.global_keywords.initial'],
  'css-placeholder-shown': ['css.selectors.placeholder-shown'],
  'css-touch-action': properties('touch-action'),
  'pointer-events': properties('pointer-events'),
  'word-break': properties('word-break'),
  'text-overflow': keywords('text-overflow', 'ellipsis clip'),
  'viewport-units': below('css.types.length', 'vw vh vmin vmax'),
  '~es5': [
    'javascript.builtins.String.trim',
    ...below('javascript.builtins.Array', 'forEach map filter some every reduce indexOf isArray'),
  ],
  'element-closest': ['api.Element.closest'],
  'childnode-remove': ['api.Element.remove'],
  matchesselector: ['api.Element.matches'],
  'dom-manip-convenience': below('api.Element', 'append prepend before after replaceWith'),
  'keyboardevent-key': ['api.KeyboardEvent.key'],
  'form-validation': below('api.HTMLFormElement api.HTMLInputElement', 'checkValidity'),
  fetch: ['api.fetch', 'api.Headers', 'api.Request', 'api.Response'],
  urlsearchparams: ['api.URLSearchParams'],
  intersectionobserver: ['api.IntersectionObserver'],
  resizeobserver: ['api.ResizeObserver'],
  abortcontroller: ['api.AbortController'],
  beacon: ['api.Navigator.sendBeacon'],
  requestanimationframe: ['api.Window.requestAnimationFrame'],
  textencoder: ['api.TextEncoder', 'api.TextDecoder'],
  details: ['html.elements.details'],
  template: ['html.elements.template'],
  download: ['html.elements.a.download', 'api.HTMLAnchorElement.download'],
};
/** Keywords that caniuse has tried, so that no guess is needed. Old engines had them with a prefix, which makes them look old. */
const TRIED = {
  'intrinsic-width': keywords(
    'width min-width max-width height min-height max-height flex-basis',
    'min-content max-content fit-content',
  ),
  'css-image-set': keywords('background-image content', 'image-set'),
  'background-clip-text': keywords('background-clip', 'text'),
};
const byPath = (features) =>
  new Map(Object.entries(features).flatMap(([feature, paths]) => paths.map((path) => [path, feature])));
const [FEATURE_OF, TRIED_AS] = [VOUCHED_FOR, TRIED].map(byPath);

export const compareVersions = (a, b) => a.localeCompare(b, 'en', { numeric: true });

/** The version from which caniuse has a feature in every release, and without a prefix. */
export function sinceInCaniuse(feature, browser) {
  const stats = caniuse.feature(caniuse.features[feature.replace('~', '')]).stats[IN_CANIUSE[browser]];
  const releases = Object.entries(stats ?? {})
    .filter(([version]) => /^\d/.test(version))
    .sort(([a], [b]) => compareVersions(a, b));
  const has = (flags) =>
    (flags.startsWith('y') || (feature.startsWith('~') && flags.startsWith('a'))) && !/ [xd]/.test(flags);
  return releases[releases.findLastIndex(([, flags]) => !has(flags)) + 1]?.[0].split('-')[0];
}

const MODULE_OF = new Map(
  Object.keys(coreJs)
    .filter((name) => /^es\./.test(name))
    .map((name) => [keysOfModule(name)[0], name]),
);

/** core-js also counts a buggy built-in as missing, so it can only show that one came earlier. */
function sinceInCoreJs(path, browser) {
  const [, owner, member] = /^javascript\.builtins\.(\w+)(?:\.(\w+))?$/.exec(path) ?? [];
  const key = owner && (member ? `${owner}.${member}` : `window.${owner}`).toLowerCase();
  return key && coreJs[MODULE_OF.get(key)]?.[IN_CORE_JS[browser]];
}

export function earlierVersions(path, browser) {
  const feature = FEATURE_OF.get(path);
  return [
    feature && sinceInCaniuse(feature, browser),
    sinceInCoreJs(path, browser),
    sinceAsProperty(path, browser),
    sinceWithSvg(path, browser),
  ].filter(Boolean);
}

/** A browser that has an attribute's DOM property has the attribute. */
function sinceAsProperty(path, browser) {
  const [, name] = /^html\.global_attributes\.(\w+)$/.exec(path) ?? [];
  return name && nodeAt(`api.HTMLElement.${name}`) && firstVersion(`api.HTMLElement.${name}`, browser);
}

/**
 * The properties of SVG 1.1 were added to the data after Internet Explorer could be asked, so it is listed without them.
 * They show by being old in every engine, and in the oldest Edge that was asked.
 */
function sinceWithSvg(path, browser) {
  if (browser !== 'ie' || !/^css\.properties\.[\w-]+$/.test(path)) return undefined;
  const { spec_url: specifications = [], support } = nodeAt(path).__compat;
  const isOld = (engine) => bcd.browsers[engine].releases[firstVersion(path, engine)]?.release_date < LAST_IE;
  const isInOldestEdge = [support.edge].flat().some((one) => /^≤1[2-5]$/.test(one.version_added));
  const isOfSvg = [specifications].flat().some((address) => /svg|fill-stroke/.test(address));
  return isOfSvg && isInOldestEdge && ENGINES.every(isOld) ? sinceInCaniuse('~svg', browser) : undefined;
}

function firstVersion(path, browser) {
  const versions = [nodeAt(path).__compat.support[browser] ?? []]
    .flat()
    .filter((one) => !one.flags)
    .map((one) => one.version_added);
  return versions
    .filter((one) => /\d/.test(one))
    .map((one) => one.replace('≤', ''))
    .sort(compareVersions)[0];
}

const ENGINES = ['chrome', 'firefox', 'safari'];
const LAST_IE = bcd.browsers.ie.releases['11'].release_date;

/**
 * Most rows for a CSS keyword were filled in by asking `CSS.supports`, which old browsers lack, so they say "no" for
 * `text-align: center`. A keyword that other engines had from the property's first day, or from before the last
 * Internet Explorer, is taken to have come with the property.
 */
export function cameWithProperty(path, browser) {
  const [, property] = /^(css\.properties\.[\w-]+)\.[a-zA-Z\d-]+$/.exec(path) ?? [];
  if (!property || (browser === 'ie' && TRIED_AS.has(path) && !sinceInCaniuse(`~${TRIED_AS.get(path)}`, browser)))
    return false;
  // iOS had `touch-action` years before Safari did, and with fewer keywords.
  const [onPhone, onDesktop] = [browser, 'safari'].map((one) => firstVersion(property, one) ?? '0');
  if (browser.endsWith('_ios') && compareVersions(onPhone, '7') >= 0 && compareVersions(onPhone, onDesktop) < 0)
    return false;
  const dated = ENGINES.map((engine) => ({ engine, version: firstVersion(path, engine) })).filter(
    ({ version }) => version,
  );
  const fromStart = dated.filter(({ engine, version }) => version === firstVersion(property, engine)).length;
  if (browser !== 'ie' && browser !== 'edge') return fromStart === ENGINES.length;
  // "≤31" says only that the oldest browser that was asked had it.
  const isUndated = (engine) =>
    [nodeAt(path).__compat.support[engine]].flat().some((one) => /^≤/.test(one?.version_added));
  if (ENGINES.every(isUndated)) return true;
  const old = dated.filter(
    ({ engine, version }) => bcd.browsers[engine].releases[version]?.release_date < LAST_IE,
  ).length;
  return fromStart >= 2 || old >= 2 || (fromStart === 1 && dated.length === ENGINES.length);
}
