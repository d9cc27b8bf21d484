import type { Rule } from '../../core/rule.js';
import { compatibilityRule } from '../compatibility-rule.js';
import { LISTED } from './listed.js';

const rule = compatibilityRule('css', 'legacy/app.css');

const DROPPED =
  'A browser drops CSS that it does not know without a word, so the page looks right everywhere but on the device.';
const BANNED =
  'It is on the fixed list for iOS 9, whose support for it is partial, prefixed or missing from early versions.';

export const CSS_RULES: Rule[] = [
  ...Object.entries(LISTED).map(([name, { title, severity = 'error', despite, help, bad, good }]) =>
    rule(name, severity, `${title} on iOS 9`, despite ? BANNED : DROPPED, help, bad, good),
  ),
  rule(
    'property',
    'warning',
    'A property that a target lacks',
    DROPPED,
    'Get the effect with older properties, or make sure that the page works without it.',
    '.a { rotate: 9deg; }',
    '.a { transform: rotate(9deg); }',
  ),
  rule(
    'value',
    'warning',
    'A value, function or unit that a target lacks',
    DROPPED,
    'Put a declaration of the same property with an older value in front of it.',
    '.a { height: 100dvh; }',
    '.a { height: 100vh; height: 100dvh; }',
  ),
  rule(
    'prefix',
    'warning',
    'A feature without the prefixed twin that a target needs',
    DROPPED,
    'Add the prefixed twin in front of it.',
    '.a { user-select: none; }',
    '.a { -webkit-user-select: none; user-select: none; }',
  ),
  rule(
    'selector',
    'error',
    'A selector that a target lacks',
    'One unknown selector discards the whole rule, with the other selectors in its list.',
    'Give it a rule of its own, and set a class from a script where the style matters.',
    'a:hover, a:focus-within { color: red; }',
    'a:hover, a:focus { color: red; }',
  ),
  rule(
    'at-rule',
    'warning',
    'An at-rule that a target lacks',
    DROPPED,
    'Write its rules without it.',
    '@scope (.card) { a { color: red; } }',
    '.card a { color: red; }',
  ),
  rule(
    'media-query',
    'warning',
    'A media query that a target lacks',
    'A query that a browser cannot read never matches, so its whole block is lost.',
    'Use `min-` and `max-` features, and `-webkit-min-device-pixel-ratio` for resolution.',
    '@media (width >= 600px) { a { color: red; } }',
    '@media (min-width: 600px) { a { color: red; } }',
  ),
  rule(
    'nesting',
    'error',
    'A nested rule',
    DROPPED,
    'Write the rule at the top level, with the whole selector.',
    '.card { & a { color: red; } }',
    '.card a { color: red; }',
  ),
  rule(
    'image-format',
    'warning',
    'An image format that a target lacks',
    'The declaration is valid, so it wins over an earlier JPEG, and then nothing is drawn.',
    'Use JPEG or PNG.',
    '.a { background: url(a.webp); }',
    '.a { background: url(a.jpg); }',
  ),
  rule(
    'font-format',
    'warning',
    'A font in WOFF2 only',
    'iOS reads WOFF2 from version 10, and before that falls back to another font.',
    'Add a WOFF source after it.',
    '@font-face { font-family: A; src: url(a.woff2); }',
    '@font-face { font-family: A; src: url(a.woff2) format("woff2"), url(a.woff) format("woff"); }',
  ),
  {
    ...rule(
      'syntax',
      'error',
      'The style sheet does not parse',
      'A browser skips to a place where it can go on, and loses what lies between.',
      'Mend the syntax here. CSS has only `/* */` comments.',
      '.a { color red; }',
      '.a { color: red; }',
    ),
    source: 'https://www.w3.org/TR/css-syntax-3/#error-handling',
  },
];
