// Corrections to @mdn/browser-compat-data: a feature's path, then its support statements by browser.
const since = (version) => [{ version_added: version }];
const prefixedUntil = (version, first) => [...since(version), { version_added: first, prefix: '-webkit-' }];
const ios = (statements) => ({ safari_ios: statements, webview_ios: statements });

const webkit = (statements) => ({ ...ios(statements), safari: statements });
const each = (parent, keys, support) => Object.fromEntries(keys.split(' ').map((key) => [`${parent}.${key}`, support]));

export const OVERRIDES = {
  // Desktop Safari got it in 10, caniuse says no for iOS 9.3, and a test on Safari 9.1 failed (BCD pull request 13146).
  'css.types.color.rgb_hexadecimal_notation.alpha_hexadecimal_notation': ios(since('10')),
  // These came with flexbox. BCD's 11 is the date of the later Box Alignment values.
  ...each('css.properties.justify-content', 'space-between space-around', webkit(since('9'))),
  ...each('css.properties.align-content', 'space-between space-around', webkit(since('9'))),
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
};

// Features whose useful meaning is a child's: `gap` is dated by Grid, though people write it for flexbox.
export const DATED_BY = {
  'css.properties.gap': 'css.properties.gap.flex_context',
  'css.properties.row-gap': 'css.properties.row-gap.flex_context',
  'css.properties.column-gap': 'css.properties.column-gap.multicol_context',
};
