import { expect, test } from 'vitest';
import { fixed } from '../../support/fixes.js';

test.each([
  [
    'inset becomes its sides, with the same line ends',
    'a {\r\n\tinset: 0 calc(1px + 2px) !important;\r\n}',
    'a {\r\n\ttop: 0 !important;\r\n\tright: calc(1px + 2px) !important;\r\n\tbottom: 0 !important;\r\n\tleft: calc(1px + 2px) !important;\r\n}',
  ],
  [
    'prefixed twins go in front',
    'a{user-select:none;width:fit-content}',
    'a{-webkit-user-select:none;user-select:none;width:-webkit-fit-content;width:fit-content}',
  ],
  [
    'a variable, or a twin with other values, gets no fix',
    'a { inset: var(--a); line-clamp: 2 }',
    'a { inset: var(--a); line-clamp: 2 }',
  ],
])('%s', async (_, text, expected) => {
  expect(await fixed(text, 'a.css')).toBe(expected);
});
