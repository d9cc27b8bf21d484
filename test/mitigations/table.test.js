import { expect, test } from 'vitest';
import { isCleared, verdictOn } from '../../src/mitigations/table.js';

const PLACE = { path: 'a.js', line: 2 };
const evidence = (kind, onlyFor) => ({ evidence: [{ kind, ...PLACE, onlyFor }] });

test.each([
  [{}, 'error', {}, 'error'],
  [{}, 'warning', {}, 'warning'],
  [{ impact: 'crash' }, 'error', {}, 'error'],
  [{ impact: 'banned' }, 'error', {}, 'error'],
  [{ impact: 'silent' }, 'error', {}, 'warning'],
  [{ impact: 'none' }, 'error', {}, 'notice'],
  [{ impact: 'crash' }, 'warning', {}, 'warning'],
  [{ level: 'notice', impact: 'crash' }, 'error', {}, 'notice'],
  [{ impact: 'crash', ...evidence('try') }, 'error', {}, 'warning try'],
  [{ impact: 'crash', ...evidence('try', ['IE']) }, 'error', {}, 'error'],
  [{ impact: 'crash', uncertain: 'unread', ...evidence('try') }, 'error', {}, 'warning unread try'],
  [{ impact: 'silent', ...evidence('try') }, 'error', {}, 'warning'],
  [{ impact: 'crash' }, 'error', { 'a/b': 'warning' }, 'warning'],
  [{ impact: 'crash' }, 'error', { 'a/*': 'off' }, 'off'],
  [{ impact: 'silent' }, 'error', { 'a/b': 'error' }, 'error'],
  [{ impact: 'silent' }, 'error', { 'a/*': 'error' }, 'warning'],
  [{ impact: 'silent' }, 'warning', { 'a/*': 'error' }, 'error'],
  [{ impact: 'none' }, 'warning', { 'a/b': 'error' }, 'notice'],
  [{ impact: 'crash', ...evidence('try') }, 'error', { 'a/b': 'error' }, 'error'],
])('%j of a rule at the level %s, under %j, is: %s', (problem, level, rules, expected) => {
  const { severity, mitigations } = verdictOn(problem, { id: 'a/b', severity: level }, { rules }, PLACE);
  expect([severity, ...mitigations.map(({ kind }) => kind)].join(' ')).toBe(expected);
  for (const mitigation of mitigations) expect(mitigation).toMatchObject({ ...PLACE, strength: 'likely' });
});

test.each([
  [evidence('feature-test'), true],
  [evidence('feature-test', ['IE']), false],
  [evidence('try'), false],
  [{}, false],
])('%j is cleared: %s', (problem, expected) => expect(isCleared(problem)).toBe(expected));
