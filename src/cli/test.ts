import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { locate } from '../api.js';
import { encode } from '../core/encoding.js';
import { CheckError } from '../core/errors.js';
import type { Host } from '../core/host.js';
import { plural } from '../core/wording.js';
import { POLICY_FILE } from '../policy/policy.js';
import { painter } from '../report/terminal.js';
import { logJson, logLine } from '../report/text-safety.js';
import { findClient } from '../testing/client/find.js';
import { annotationsOf, closingLines, resultLines, summaryOf } from '../testing/output.js';
import { type Plan, planOf } from '../testing/plan.js';
import { recordStarters, withTests } from '../testing/record.js';
import { type Progress, runPlan } from '../testing/run.js';
import { parseArguments } from './arguments.js';
import { EXIT, print, usesColour } from './output.js';
import { writeAtomically } from './write-file.js';

const DEFAULT_SECONDS = 60;

/** Each result as it comes, and on a terminal a count below them. */
function progressOnScreen(): Progress {
  const paint = painter(usesColour());
  let [done, total] = [0, 0];
  const show = (text: string): void => {
    const count = done < total ? paint('dim', `${done} of ${total}…`) : '';
    print(process.stdout.isTTY ? `\r\x1B[K${text}${count}` : text);
  };
  return {
    onStart(client, tests) {
      total = tests;
      show(`${logLine(`Claude Code ${client}, with a scripted model. The project's hooks run, in a copy.`)}\n\n`);
    },
    onResult(result) {
      done++;
      show(result ? resultLines(result, paint) : '');
    },
  };
}

async function record(root: string, plan: Plan, seconds: number): Promise<void> {
  const tests = await recordStarters(plan, seconds);
  const { path = POLICY_FILE, text = 'version: 1\n', encoding = 'utf8' } = plan.project.policy.source ?? {};
  if (tests.length > 0) writeAtomically(join(root, path), encode(withTests(text, tests), encoding));
  const open = tests.filter(({ expect }) => expect === 'allowed').length;
  const advice = open > 0 ? ` ${open} of them are allowed today: read whether they should be.` : '';
  process.stderr.write(`Added ${plural(tests.length, 'test')} to ${logLine(path)}.${advice}\n`);
}

export async function testCommand(args: string[], { home }: Host): Promise<number> {
  const { flags } = parseArguments(args, {
    claude: 'text',
    record: 'switch',
    timeout: 'text',
    format: ['text', 'json', 'github'],
  });
  const seconds = Number(flags.timeout ?? DEFAULT_SECONDS);
  if (!(seconds > 0)) throw new CheckError('`--timeout` must be a number of seconds.');
  const { root } = locate(flags.directory);
  const program = findClient(flags.claude, root);
  if (flags.record) await record(root, await planOf(root, program, home), seconds);
  const isJson = flags.format === 'json';
  const report = await runPlan(await planOf(root, program, home), seconds, isJson ? undefined : progressOnScreen());
  print(isJson ? logJson(report) : closingLines(report, painter(usesColour())));
  if (flags.format === 'github') {
    print(annotationsOf(report));
    if (process.env.GITHUB_STEP_SUMMARY) appendFileSync(process.env.GITHUB_STEP_SUMMARY, summaryOf(report));
  }
  return report.passed ? EXIT.passed : EXIT.failed;
}
