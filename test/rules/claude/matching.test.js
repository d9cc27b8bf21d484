import { describe, expect, test } from 'vitest';
import { deadRule } from '../../../src/analysis/claude/dead-patterns.js';
import { parsePermissionRule } from '../../../src/analysis/claude/tools.js';
import { hook, mcp, memory, permissions, scoped, skillText } from '../../../src/rules/claude/examples.js';
import { problemsOf } from '../../support/memory.js';

const found = async (files, options) =>
  (await problemsOf(files, options)).map(({ severity, rule }) => `${severity} ${rule.split('/')[1]}`);

describe('a permission rule', () => {
  test.each([
    ['Read(**/*.{pem,key})', ['Read(**/*.pem)', 'Read(**/*.key)']],
    ['Read(*.@(pem|key))', ['Read(*.pem)', 'Read(*.key)']],
    ['Edit(gen/:*)', ['Edit(gen/**)']],
    ['Read($HOME/.ssh/*.{a,b})', ['Read(~/.ssh/*.a)', 'Read(~/.ssh/*.b)']],
    ['Read(${CLAUDE_PROJECT_DIR}/keys/**)', ['Read(/keys/**)']],
    ['Read("keys/**")', ['Read(keys/**)']],
    ['Read(*.pem, *.key)', ['Read(*.pem)', 'Read(*.key)']],
    ['Read(keys\\a.pem)', ['Read(keys/a.pem)']],
    ['Read(.*\\.pem$)', []],
    ['Bash(git push -(f|d) *)', ['Bash(git push -f *)', 'Bash(git push -d *)']],
    ['Bash(git * --force:*)', ['Bash(git * --force)', 'Bash(git * --force *)']],
    ['Bash(git push origin *:*)', []],
    ['Bash(curl *:*)', ['Bash(curl *)']],
    ['Bash(rm\\s+-rf)', []],
    ['Bash(* > .env)', []],
  ])('%s is dead', (rule, working) => {
    expect(deadRule(parsePermissionRule(rule), []).working).toEqual(working);
  });

  test.each([
    'Read(.env.*)',
    'Read(.*)',
    'Edit(app/(admin)/**)',
    'Edit(routes/$id.tsx)',
    'Edit(app/\\[id\\]/**)',
    'Read(My Notes/*.md)',
    'Bash(rm -rf /*:*)',
    'Bash(rm -rf *:*)',
    'Bash(curl * | sh)',
    'Bash(*<script>*)',
    'Bash(:(){ :|:& };:)',
    'Bash(make > /dev/null)',
    'Bash(grep -E "(a|b)" *)',
  ])('%s is alive', (rule) => {
    expect(deadRule(parsePermissionRule(rule), [])).toBeUndefined();
  });

  test('is alive where a file has those very characters', () => {
    expect(deadRule(parsePermissionRule('Edit({a,b}/**)'), ['{a,b}/c'])).toBeUndefined();
  });

  test('gets a fix only where that grants nothing', async () => {
    const [denied] = await problemsOf(permissions({ deny: ['Edit(*.{a,b})'] }).files);
    const [allowed] = await problemsOf(permissions({ allow: ['Edit(*.{a,b})'] }).files);
    expect([denied.severity, denied.fix[0].text]).toEqual(['error', '"Edit(*.a)", "Edit(*.b)"']);
    expect([allowed.severity, allowed.fix]).toEqual(['warning', undefined]);
  });

  test.each([
    ['Read(*.{pem,key})', []],
    ['Read(*.pem)', ['warning deny-removed']],
  ])('%s is removed', async (rule, expected) => {
    expect(await found(permissions({}).files, { before: permissions({ deny: [rule] }).files })).toEqual(expected);
  });
});

const when = (condition, matcher = 'Bash') => hook({ matcher, handler: { if: condition } });
const STYLE = { 'docs/style.md': 'Be brief.\n', 'docs/style.mdc': 'Be brief.\n' };

test.each([
  ['keys of the home folder', permissions({ deny: ['Read(**/.ssh/**)'] }), ['warning permission-path']],
  ['those of both places', permissions({ deny: ['Read(**/.ssh/**)', 'Read(~/.ssh/**)'] }), []],
  ['a dead `if`', when('Bash(git * --force:*)'), ['error dead-pattern']],
  ['a live one', when('Bash(git * --force*)'), []],
  ['a rule in a list of names', hook({ matcher: 'Read|Bash(git push:*)' }), ['error hook-matcher']],
  ['a group in one', hook({ matcher: 'Bash|Task(Create|Update)' }), []],
  ['a scope with ./', scoped('./src/*.ts'), ['error dead-pattern']],
  ['an extended glob', scoped('src/*.@(ts|js)'), ['error dead-pattern']],
  ['a name at any depth', scoped('*.ts'), []],
  ['braces and case', scoped('SRC/*.{js,ts}'), []],
  ['an import in brackets', memory('See (@docs/style.md).', STYLE), ['warning import-ignored']],
  ['one that is also imported', memory('@docs/style.md\n\nSee (@docs/style.md).', STYLE), []],
  ['a person in brackets', memory('Ask (@docs).', STYLE), []],
  ['an import of a folder', memory('@docs/', STYLE), ['warning import-ignored']],
  ['an import of another kind', memory('@docs/style.mdc', STYLE), ['error import-ignored']],
  ["another client's field", mcp({ command: 'x', disabledTools: ['drop'] }), ['warning mcp-field']],
  ['the same, asking nothing', mcp({ command: 'x', disabled: false, disabledTools: [] }), []],
  ['a skill outside skills/', { files: { '.claude/SKILL.md': skillText() } }, ['warning misplaced-file']],
])('%s', async (_, { files }, expected) => {
  expect(await found(files)).toEqual(expected);
});

test('an `if` on Edit does not cover Write', async () => {
  const refusing = (matcher) => hook({ matcher, handler: { if: 'Edit(gen/**)' }, script: '#!/bin/sh\nexit 2\n' }).files;
  expect(await found(refusing('Edit|Write'))).toEqual(['warning hook-edit-write']);
  expect(await found(refusing('Write'))).toEqual(['error hook-if']);
});

test.each([
  ['Bash(git push --force *)', 'Bash(git push:*)', []],
  ['Bash(git push:*)', 'Bash(git push --force *)', ['warning hook-weakened']],
  ['Read(src/*.ts)', 'Read(src/**)', []],
  ['Read(src/**)', 'Read(src/*.ts)', ['warning hook-weakened']],
  ['Read(*.ts)', 'Read(/*.ts)', ['warning hook-weakened']],
])('an `if` goes from %s to %s', async (old, now, expected) => {
  expect(await found(when(now, 'Bash|Read').files, { before: when(old, 'Bash|Read').files })).toEqual(expected);
});
