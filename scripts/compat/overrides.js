// Corrections to @mdn/browser-compat-data: a feature's path, then its support statements by browser. A path under
// `own` is a feature that it lacks. A browser that is not named there is taken to have the feature.
import { nodeAt } from './bcd.js';
import { sinceInCaniuse } from './second-sources.js';

const since = (version) => [{ version_added: version }];
const prefixedUntil = (version, first) => [...since(version), { version_added: first, prefix: '-webkit-' }];
const ios = (statements) => ({ safari_ios: statements, webview_ios: statements });

const webkit = (statements) => ({ ...ios(statements), safari: statements });
const each = (parent, keys, support) => Object.fromEntries(keys.split(' ').map((key) => [`${parent}.${key}`, support]));

const asInCaniuse = (feature, browsers) =>
  Object.fromEntries(browsers.split(' ').map((browser) => [browser, since(sinceInCaniuse(feature, browser) ?? false)]));

const wholly = (path) =>
  Object.fromEntries(
    Object.entries(nodeAt(path).__compat.support).map(([browser, support]) => [
      browser,
      [support].flat().filter((one) => !one.partial_implementation && !one.flags),
    ]),
  );

export const OVERRIDES = {
  // Desktop Safari got it in 10, caniuse says no for iOS 9.3, and a test on Safari 9.1 failed (BCD pull request 13146).
  'css.types.color.rgb_hexadecimal_notation.alpha_hexadecimal_notation': ios(since('10')),
  // Dated by shape-outside, but clip-path took them long before.
  ...each('css.types.basic-shape', 'circle ellipse inset polygon', webkit(since('7'))),
  // caniuse has the prefixed keywords from 7. BCD lists them for some of these properties only.
  ...each('css.properties.width', 'min-content max-content', webkit(prefixedUntil('11', '7'))),
  ...each('css.properties.min-width', 'min-content max-content', webkit(prefixedUntil('11', '7'))),
  // Every URL object has had these. BCD dates their move to the prototype.
  ...each('api.URL', 'hostname href origin password pathname port protocol search username', webkit(since('7'))),
  // Listed as partial, but only the prefixed property paints the text.
  'css.properties.background-clip.text': ios(since('14')),
  // Listed as partial, but it has no effect.
  'css.properties.background-attachment.fixed': ios(since(false)),
  // The unprefixed shorthand is listed as partial, and masks only SVG content.
  'css.properties.mask': ios(prefixedUntil('15.4', '2')),
  // Safari 9 runs classes (compat-table), so the message must say "banned", not "unsupported".
  'javascript.classes': ios(since('9')),
  // iOS does not paint it, but parses it, so a list that holds it is not discarded (QtWebKit).
  'css.selectors.selection': ios(since('1')),
  // IE has it as a pseudo-class, which BCD lists under `placeholder-shown`.
  'css.selectors.placeholder': { ie: [{ version_added: '10', alternative_name: ':-ms-input-placeholder' }] },
  // BCD dates shapes by the prefixed property.
  'own.clip-path-shape': asInCaniuse('~css-clip-path', 'safari_ios webview_ios safari chrome'),
  // compat-table: until these versions `const` is a syntax error in strict code.
  'own.strict-const': { ...webkit(since('10')), chrome: since('41'), ie: since('11') },
  // compat-table, "RegExp constructor can alter flags".
  'own.regexp-copy': { ...webkit(since('10')), chrome: since('49'), firefox: since('39'), ie: since(false) },
  // caniuse, "form-attribute".
  ...Object.fromEntries(
    ['button', 'input', 'select', 'textarea'].map((name) => [
      `html.elements.${name}.form`,
      { ie: since(false), edge: since('16') },
    ]),
  ),
  // Internet Explorer keeps `clipboardData` on the window, and has `TextTrackCue` in the place of `VTTCue`.
  'api.ClipboardEvent.clipboardData': { ie: since(false), ...ios(since('7')) },
  'api.VTTCue': { ie: since(false) },
  // The guess that a keyword came with its property is wrong here: projects had to replace both for Internet Explorer.
  ...each('css.properties.text-align', 'start end', { ie: since(false) }),
  // What BCD's partial support of nesting lacks.
  'own.nested-element': wholly('css.selectors.nesting'),
  'own.woff2': asInCaniuse('~woff2', 'safari_ios webview_ios safari chrome firefox edge ie'),
  // Other engines close a selector's last bracket themselves. Projects had to fix it for Safari up to 12, and no later one was tried.
  'own.unclosed-selector': webkit(since('13')),
  // Its SCRIPT1053, "Const must be initialized".
  'own.const-in-loop': { ie: since(false) },
  // BCD's note on `let`.
  'own.binding-per-iteration': { ie: since(false) },
  // BCD's note on `key`: it follows an older draft.
  'own.key-names': { ie: since(false) },
  // Microsoft Connect 795580.
  'own.settings-before-open': { ie: since(false) },
  // BCD issue 15401: it fails on iOS 15.3, and was seen to work on 15.4.
  'own.date-with-space': { ...webkit(since('15.4')), ie: since(false) },
  // BCD's note on Node.contains: Internet Explorer has it on elements only.
  'own.document-contains': { ie: since(false) },
  // Reported on Safari 7 and 10, where the property is read-only.
  'own.style-assignment': { ...webkit(since('11')), ie: since(false) },
  // Reported on Safari 15.0. The other dates are those of the `scale` property, which has always taken percentages.
  'own.scale-percentage': { ...webkit(since('15.1')), chrome: since('94'), firefox: since('72'), ie: since(false) },
  // Both came with CSS Color 4 and Media Queries 4, which BCD dates by their other parts.
  'own.percentage-alpha': {
    ...ios(since('12.2')),
    safari: since('12.1'),
    chrome: since('65'),
    firefox: since('52'),
    ie: since(false),
  },
  'own.not-condition': { ...webkit(since('16.4')), chrome: since('104'), firefox: since('64'), ie: since(false) },
};

// Features whose useful meaning is a child's: `gap` is dated by Grid, though people write it for flexbox.
export const DATED_BY = {
  // Flexbox had these keywords from its first day. BCD dates them by the later specification that took them over.
  ...Object.fromEntries(
    ['justify-content', 'align-content', 'align-items', 'align-self'].flatMap((property) =>
      'flex-start flex-end center baseline stretch space-between space-around'
        .split(' ')
        .map((keyword) => [`css.properties.${property}.${keyword}`, `css.properties.${property}`]),
    ),
  ),
  'css.properties.overflow-x.clip': 'css.properties.overflow.clip',
  'css.properties.overflow-y.clip': 'css.properties.overflow.clip',
  'css.properties.gap': 'css.properties.gap.flex_context',
  'css.properties.row-gap': 'css.properties.row-gap.flex_context',
  'css.properties.column-gap': 'css.properties.column-gap.multicol_context',
};
