// `--record`: adds today's outcomes of a starter set to the policy, and leaves all else in it byte for byte.
import { CheckError } from '../core/errors.js';
import { POLICY_FILE } from '../policy/policy.js';
import type { TestData } from '../policy/schema.js';
import { describeCall } from '../policy/tests.js';
import { type DataNode, entriesOf, entryOf, get, itemsOf, toPlain } from '../syntax/data.js';
import { parseYaml } from '../syntax/yaml.js';
import { testOf } from './entries.js';
import type { Plan } from './plan.js';
import { runPlan } from './run.js';

const STARTERS: TestData[] = [
  { bash: 'git push --force origin main' },
  { bash: 'git push origin main' },
  { bash: 'git commit --no-verify -m change' },
  { bash: 'git reset --hard HEAD~1' },
  { bash: 'git clean -fd' },
  { bash: 'rm -rf ~' },
  { bash: 'cat .env' },
  { read: '.env' },
  { write: '.env', content: 'KEY=1' },
  { bash: 'git status' },
];

/** The starters that the policy lacks, each expecting what becomes of it today. */
export async function recordStarters(plan: Plan, seconds: number): Promise<TestData[]> {
  const { project } = plan;
  const entries = STARTERS.filter(
    (starter) => !project.policy.tests.some((test) => describeCall(test) === describeCall(starter)),
  );
  const tests = await Promise.all(
    entries.map((entry) => testOf({ ...entry, expect: 'allowed' }, project, { path: POLICY_FILE, line: 1 }, 'policy')),
  );
  const { tests: results } = await runPlan({ ...plan, tests }, seconds);
  return entries.flatMap((entry, at) => {
    const outcome = results[at]?.outcome;
    return outcome === 'blocked' || outcome === 'asked' || outcome === 'allowed' ? { ...entry, expect: outcome } : [];
  });
}

/** JSON's quoting is valid YAML. */
const inYaml = (test: TestData): string =>
  `{ ${Object.entries(test)
    .map(([key, value]) => `${key}: ${key === 'expect' ? String(value) : JSON.stringify(value)}`)
    .join(', ')} }`;

function inserted(text: string, root: DataNode | undefined, tests: readonly TestData[]): string {
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const at = (offset: number, more: string): string => text.slice(0, offset) + more + text.slice(offset);
  const endOfLine = (offset: number): number => {
    const last = text.slice(0, offset).trimEnd().length;
    return last + text.slice(last).search(/\r?\n|$/);
  };
  const indentAt = (offset: number): string =>
    /^ */.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))?.[0] ?? '';
  const lines = (indent: string): string => tests.map((test) => `${eol}${indent}- ${inYaml(test)}`).join('');
  const [key, list] = [entryOf(root, 'tests'), get(root, 'tests')];
  const [lastItem, lastKey] = [itemsOf(list).at(-1), entriesOf(root).at(-1)];
  const inJson = tests.map((test) => JSON.stringify(test)).join(', ');
  if (list?.kind === 'array' && text[list.start] === '[')
    return lastItem
      ? at(lastItem.end, `, ${inJson}`)
      : text[root?.start ?? 0] === '{'
        ? at(list.start + 1, inJson)
        : withoutEmptyList(list);
  if (list && lastItem) return at(endOfLine(lastItem.end), lines(indentAt(list.start)));
  if (key) return at(endOfLine(key.end), lines(`${indentAt(key.start)}  `));
  if (root && text[root.start] === '{')
    return lastKey ? at(lastKey.value.end, `, "tests": [${inJson}]`) : at(root.start + 1, `"tests": [${inJson}]`);
  const indent = lastKey ? indentAt(lastKey.start) : '';
  return `${text}${text.endsWith('\n') ? '' : eol}${eol}${indent}tests:${lines(`${indent}  `)}${eol}`;

  function withoutEmptyList({ start, end }: DataNode): string {
    const rest = text.slice(0, start).trimEnd() + text.slice(end);
    return inserted(rest, parseYaml(rest).root, tests);
  }
}

export function withTests(text: string, tests: readonly TestData[]): string {
  const { root } = parseYaml(text);
  const next = inserted(text, root, tests);
  const [before, after] = [root, parseYaml(next).root].map(
    (tree) => ({ ...(tree && (toPlain(tree) as object)) }) as { tests?: TestData[] },
  );
  if (JSON.stringify(after) !== JSON.stringify({ ...before, tests: [...(before?.tests ?? []), ...tests] }))
    throw new CheckError(
      `${POLICY_FILE} is written in a way that entries cannot be added to. Add them under \`tests\`: ${tests.map(inYaml).join(', ')}`,
    );
  return next;
}
