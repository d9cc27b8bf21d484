import { expect, test } from 'vitest';
import { applyFixes } from '../../src/core/edits.js';
import { decode, encode, isBinary } from '../../src/core/encoding.js';
import { didYouMean, nearMiss } from '../../src/core/nearest.js';
import { isWithin } from '../../src/core/rule.js';
import { Source } from '../../src/core/source.js';
import { selects, suppressionsIn } from '../../src/core/suppressions.js';
import { choices, code, escapeRegExp, listOf, plural } from '../../src/core/wording.js';

test.each([
  ['utf8', [0xc3, 0xa9]],
  ['utf8-bom', [0xef, 0xbb, 0xbf, 0xc3, 0xa9]],
  ['utf16le', [0xff, 0xfe, 0xe9, 0]],
  ['utf16be', [0xfe, 0xff, 0, 0xe9]],
  ['latin1', [0xe9]],
])('%s is read and written back', (encoding, bytes) => {
  expect(decode('a', Buffer.from(bytes))).toMatchObject({ text: 'é', encoding });
  expect([...encode('é', encoding)]).toEqual(bytes);
});

test('part of a byte-order mark is none, and half a unit is dropped', () => {
  for (const hex of ['ff41', '41fe', 'fe41', '41ff', 'efbb41', 'ef41bf', '41bbbf'])
    expect(decode('a', Buffer.from(hex, 'hex')).encoding).toBe('latin1');
  expect(decode('a', Buffer.from('feff004100', 'hex')).text).toBe('A');
});

test.each([
  ['a\0\0', false],
  ['a\0\0\0', true],
  ['\0'.repeat(5) + 'a'.repeat(995), false],
  ['\0'.repeat(6) + 'a'.repeat(994), true],
  ['a'.repeat(8000) + '\0'.repeat(999), false],
])('a text with NULs is binary where they are many (%#)', (text, expected) =>
  expect(isBinary({ text })).toBe(expected),
);

test('lines are counted as git counts them', () => {
  const source = new Source('a', 'ab\r\n\nc\rd');
  expect([0, 3, 4, 7].map((offset) => Object.values(source.position(offset)).join(':'))).toEqual([
    '1:1',
    '1:4',
    '2:1',
    '3:3',
  ]);
  expect([1, 2, 3, 4].map((line) => Object.values(source.lineSpan(line)).join('-'))).toEqual([
    '0-2',
    '4-4',
    '5-8',
    '8-8',
  ]);
  expect(['', 'a', 'a\n', '\n\nb'].map((text) => new Source('a', text).lineCount)).toEqual([0, 1, 1, 3]);
  expect(source.encoding).toBe('utf8');
});

test('a span is within itself, and not within one that it overhangs', () => {
  const within = (start, end) => isWithin({ start, end }, { start: 2, end: 4 });
  expect([within(2, 4), within(1, 3), within(3, 5)]).toEqual([true, false, false]);
});

const put = (start, end, text) => ({ start, end, text });
const wrap = (start, end, [open, close]) => [put(end, end, close), put(start, start, open)];

test.each([
  ['apart', [[put(2, 3, 'X')], [put(0, 2, 'Y')]], 'YXd', 2],
  ['that overlap', [[put(0, 2, 'X')], [put(3, 4, 'Z'), put(1, 3, 'Y')]], 'Xcd', 1],
  ['that start together', [[put(1, 2, 'X')], [put(1, 3, 'Y')]], 'aXcd', 1],
  ['that are the same', [[put(0, 1, 'X')], [put(0, 1, 'X')]], 'Xbcd', 2],
  ['with an insertion in front of a replacement', [[put(1, 3, 'X')], [put(1, 1, '+')]], 'a+Xd', 2],
  ['with a replacement behind an insertion', [[put(1, 1, '+')], [put(1, 3, 'X')]], 'a+Xd', 2],
  ['with an insertion inside a replacement', [[put(1, 3, 'X')], [put(2, 2, '+')]], 'aXd', 1],
  ['with a replacement around an insertion', [[put(2, 2, '+')], [put(1, 3, 'X')]], 'ab+cd', 1],
  ['that open at one place', [wrap(0, 2, '()'), wrap(0, 3, '[]')], '(ab)cd', 1],
  ['that close at one place', [wrap(0, 4, '()'), wrap(2, 4, '[]')], '(ab[cd])', 2],
  ['where one opens as the other closes', [wrap(0, 2, '()'), wrap(2, 4, '[]')], '(ab)[cd]', 2],
])('fixes %s', (_, fixes, text, applied) => expect(applyFixes('abcd', fixes)).toEqual({ text, applied }));

test.each([
  ['Allowed_Tools', 'allowed-tools'],
  ['alowed-tols', 'allowed-tools'],
  ['alowd-tols', undefined],
  ['modle', 'model'],
  ['mode', 'model'],
  ['mdole', undefined],
  ['omdle', undefined],
  ['ent', undefined],
  ['E N V', 'env'],
])('%s is a slip for %s', (name, expected) => expect(nearMiss(name, ['env', 'model', 'allowed-tools'])).toBe(expected));

test('the first of the closest names is offered, if any is close', () => {
  expect(didYouMean('chek', ['init', 'check', 'cheek'])).toBe(' Did you mean `check`?');
  expect(didYouMean('configure', ['config'])).toBe(' Did you mean `config`?');
  expect(didYouMean('run', ['check'])).toBe('');
});

test.each([
  ['guardrails-disable-next-line a/b, c/* -- why', ['a/b', 'c/*'], undefined],
  ['*! guardrails-disable-next-line a/b\n --- why', ['a/b'], undefined],
  ['guardrails-disable-next-line a/policy/b -- why', ['a/policy/b'], undefined],
  ['guardrails-disable-line a/b -- why', ['a/b'], 'only `guardrails-disable-next-line` exists'],
  ['guardrails-disable-next-line -- why', [], 'it names no rule'],
  ['guardrails-disable-next-line a/b --  ', ['a/b'], 'it gives no reason'],
  ['guardrails-disable-next-line a/b --', ['a/b'], 'it gives no reason'],
  ['guardrails-disable-next-line a--b', ['a--b'], 'it gives no reason'],
  [
    'guardrails-disable-next-line a/b file/x -- why',
    ['a/b', 'file/x'],
    expect.stringContaining('cannot be suppressed'),
  ],
])('the comment %j', (text, rules, fault) => {
  const comments = [
    { start: 0, end: 2, text },
    { start: 2, end: 3, text: `see ${text}` },
  ];
  expect(suppressionsIn(new Source('a', 'a\nb\n'), comments)).toEqual([{ start: 0, end: 2, line: 2, rules, fault }]);
});

test('a selector is an id or a family', () => {
  expect(['a/b', 'a/*', 'a/', 'ab/*', 'a/c'].map((selector) => selects(selector, 'a/b'))).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(selects('a/*', 'ab/c')).toBe(false);
});

test('words are put together, and quoted text stays inside its quotes', () => {
  expect([plural(1, 'file'), plural(0, 'file'), plural(1234567, 'file')]).toEqual([
    '1 file',
    '0 files',
    '1,234,567 files',
  ]);
  expect([listOf([]), listOf(['a']), listOf(['a', 'b', 'c']), choices(['a', 'b'])]).toEqual([
    '',
    'a',
    'a, b and c',
    '`a` or `b`',
  ]);
  expect([code(' a\n\n`b` '), code(''), code('abcd', 4), code('abcde', 4)]).toEqual([
    "`a 'b'`",
    '` `',
    '`abcd`',
    '`abc…`',
  ]);
  expect(escapeRegExp('a.b[$]')).toBe('a\\.b\\[\\$\\]');
});
