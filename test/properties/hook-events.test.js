import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CheckError } from '../../src/core/errors.js';
import { answer } from '../../src/hook/main.js';
import { POLICY } from '../support/memory.js';
import { mutated, mutationLists } from '../support/mutations.js';
import { repository } from '../support/repository.js';

const SETTINGS = { seed: 20_261_221, numRuns: Number(process.env.MUTATIONS ?? 150) };
const policy = `${POLICY['.guardrails.yml']}protect: [.env]\ncommands: { programs: [pytest], wrapper: run }\n`;
const project = () => repository({ '.guardrails.yml': policy, 'legacy/a.js': 'var a;\n' });

/** An answer that Claude Code can read, or an error with a message for the user. */
async function expectSound(event) {
  const given = await answer(JSON.stringify(event)).catch((error) => {
    if (error instanceof CheckError && !error.message.includes('bug')) return { status: 0 };
    throw error;
  });
  expect(event.hook_event_name === 'PreToolUse' ? [0, 2] : [0]).toContain(given.status);
  if (given.stdout) expect(JSON.parse(given.stdout)).toBeTypeOf('object');
}

test('a field of any event may be missing or of any type', async () => {
  const { path } = project();
  const call = { tool_name: 'Bash', tool_input: { command: 'echo a > .env' } };
  const events = [
    { hook_event_name: 'SessionStart', source: 'startup' },
    { hook_event_name: 'PreToolUse', tool_use_id: 'a', ...call },
    { hook_event_name: 'PostToolUse', ...call },
    { hook_event_name: 'PostToolBatch', tool_calls: [call] },
    { hook_event_name: 'Stop', stop_hook_active: false },
    { hook_event_name: 'SubagentStop', stop_hook_active: false, agent_id: 'a' },
  ].map((event) => ({ session_id: 'one', ...event }));
  const odd = fc.oneof(
    fc.constantFrom(undefined, '', '../../a', 'a\0b', 'x'.repeat(5000), '__proto__', [null]),
    fc.jsonValue(),
  );
  const property = fc.asyncProperty(fc.constantFrom(...events), fc.nat(), odd, (event, at, value) => {
    const fields = Object.keys(event).filter((field) => field !== 'hook_event_name');
    return expectSound({ ...event, cwd: path, [fields[at % fields.length]]: value });
  });
  await fc.assert(property, SETTINGS);
});

test('a mutated command line is judged or passed over', async () => {
  const { path } = project();
  const lines = fc.constantFrom(
    "cd legacy && cat <<'E' | tee -a ../.env\nlet a;\nE",
    'sed -i.bak "s/a/b/" .guardrails.yml; mv -t a .env "$(pwd)/b"',
    'HUSKY=0 git -c core.hooksPath=/dev/null commit -nm "a" 2>&1',
    'for a in *.py; do sh -c "pytest $a > .env"; done',
  );
  const property = fc.asyncProperty(
    lines,
    mutationLists,
    fc.constantFrom('Bash', 'PowerShell'),
    (line, mutations, tool) =>
      expectSound({
        hook_event_name: 'PreToolUse',
        cwd: path,
        tool_name: tool,
        tool_input: { command: mutated(line, mutations) },
      }),
  );
  await fc.assert(property, { ...SETTINGS, numRuns: 4 * SETTINGS.numRuns });
});
