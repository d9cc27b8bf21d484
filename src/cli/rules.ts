import { CheckError } from '../core/errors.js';
import { didYouMean } from '../core/nearest.js';
import { code } from '../core/wording.js';
import { explainRule } from '../report/rule-text.js';
import { logJson } from '../report/text-safety.js';
import { allRules, findRule } from '../rules/catalog.js';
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

export async function explainCommand(args: string[]): Promise<number> {
  const rules = await allRules();
  const [id] = parseArguments(args, {}, 1).positionals;
  if (id === undefined) throw new CheckError('Name a rule, as in `guardrails explain es5/arrow-function`.');
  const [byName, another] = rules.filter((rule) => rule.id.endsWith(`/${id}`));
  const rule = findRule(id) ?? (another ? undefined : byName);
  if (!rule)
    throw new CheckError(
      `There is no rule ${code(id)}.${didYouMean(
        id,
        rules.map((known) => known.id),
      )} \`guardrails rules\` lists them.`,
    );
  print(explainRule(rule));
  return EXIT.passed;
}
