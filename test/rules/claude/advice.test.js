import { describe, expect, test } from 'vitest';
import { allRules } from '../../../src/rules/catalog.js';
import { hook, permissions, reply, skill } from '../../../src/rules/claude/examples.js';
import { casesIn, covered, filesOfExample, problemsOf } from '../../support/memory.js';

const RULES = (await allRules()).filter(({ id }) => id.startsWith('claude/'));
const GRANTS = /"allow"|allowed-tools|bypassPermissions|acceptEdits|"approve"/g;
const grantsIn = ({ files }) => Object.values(files).join().match(GRANTS)?.length ?? 0;

// The catalog's test shows that each good example is clean.
test.each(RULES)('the fixed example of $id grants nothing new', ({ bad, good }) => {
  expect(grantsIn(good)).toBeLessThanOrEqual(grantsIn(bad));
});

const inputs = [
  ...RULES.map(({ id, bad }) => ({ id, files: filesOfExample(bad) })),
  ...[...casesIn('claude'), ...casesIn('configuration')].map(({ id, files, exec = [] }) => ({
    id,
    files: Object.fromEntries(
      Object.entries(files).map(([path, content]) => [
        path,
        { content, mode: exec.includes(path) ? '100755' : '100644' },
      ]),
    ),
  })),
];

/** Each finding whose advice is a replacement for the one word or string that it covers, and the files after it. */
async function replacements({ id, files }) {
  const before = await problemsOf(files);
  return before.flatMap((finding) => {
    const advised = /^Write `([^`]+)`\./.exec(finding.help)?.[1];
    const file = files[finding.path];
    const text = String(file?.content ?? file);
    const old = covered(text, finding);
    const isWhole =
      /^("[^"|]*"|[\w-]+)$/.test(old) &&
      !/relative-path|hook-output|hook-input/.test(finding.rule) &&
      !/NAME|example\.com|host|[{@]/.test(advised);
    if (!advised || !isWhole) return [];
    const content = text.replace(old, () => (old.startsWith('"') ? JSON.stringify(advised) : advised));
    return { id, finding, before, after: { ...files, [finding.path]: { content, mode: file.mode ?? '100644' } } };
  });
}

const advised = [];
for (const input of inputs) advised.push(...(await replacements(input)));

describe('advice that names a replacement', () => {
  test('is met in many cases', () => {
    expect(advised.length).toBeGreaterThan(15);
  });

  test.each(advised)('clears $finding.rule in $id, and raises no other', async ({ finding, before, after }) => {
    const rules = (findings) => findings.map(({ rule }) => rule).sort();
    expect(rules(await problemsOf(after))).toEqual(rules(before.filter((one) => one !== finding)));
  });
});

test.each([
  ['a rule under `allow`', permissions({ allow: ['bash(rm *)', 'Write(src/**)', 'mcp__notes__:*'] })],
  ['a tool of a skill', skill('allowed-tools: bash')],
  ['a misspelt `allowed-tools`', skill('allowed_tools: Bash')],
  ['an approval without its event', hook({ script: reply('"permissionDecision": "allow"') })],
])('the advice on %s is not to make it work', async (_, { files }) => {
  const advice = (await problemsOf(files)).map(({ help }) => help.split('.')[0]);
  expect(advice).not.toEqual([]);
  expect(advice.filter((one) => !/^Remove it|print nothing$/.test(one))).toEqual([]);
});
