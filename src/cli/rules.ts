import { logJson } from '../report/text-safety.js';
import { allRules } from '../rules/catalog.js';
import { parseArguments } from './arguments.js';
import { EXIT, print } from './output.js';

export async function rulesCommand(args: string[]): Promise<number> {
  const rules = await allRules();
  const { flags } = parseArguments(args, { format: ['text', 'json'] });
  const width = Math.max(...rules.map(({ id }) => id.length));
  print(
    flags.format === 'json'
      ? logJson({ version: 1, rules })
      : rules.map(({ id, severity, title }) => `${id.padEnd(width)}  ${severity.padEnd(7)}  ${title}\n`).join(''),
  );
  return EXIT.passed;
}
