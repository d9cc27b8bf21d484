import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { locate, policyOptions } from '../api.js';
import { CheckError } from '../core/errors.js';
import { filesOf } from '../core/files.js';
import { didYouMean } from '../core/nearest.js';
import { code, plural } from '../core/wording.js';
import { explain } from '../engine/explanation.js';
import { formatExplanation } from '../report/explanation.js';
import { explainRule } from '../report/rule-text.js';
import { logJson } from '../report/text-safety.js';
import { allRules, findRule } from '../rules/catalog.js';
import { overlay } from '../snapshots/overlay.js';
import { pathIn } from '../snapshots/root.js';
import { workTree } from '../snapshots/work-tree.js';
import { parseArguments } from './arguments.js';
import { EXIT, print, usesColour } from './output.js';

export async function explainCommand(args: string[]): Promise<number> {
  const rules = await allRules();
  const { flags, positionals } = parseArguments(args, { config: 'text', format: ['text', 'json'] }, 1);
  const [subject] = positionals;
  if (subject === undefined)
    throw new CheckError(
      'Name a rule or a file, as in `guardrails explain es5/arrow-function` or `guardrails explain legacy/app.js:12`.',
    );
  const [byName, another] = rules.filter((rule) => rule.id.endsWith(`/${subject}`));
  const rule = findRule(subject) ?? (another ? undefined : byName);
  if (rule) {
    print(flags.format === 'json' ? logJson({ version: 1, rule }) : explainRule(rule));
    return EXIT.passed;
  }

  const { cwd, root } = locate(flags.directory);
  const statsOf = (name: string) => statSync(resolve(cwd, name), { throwIfNoEntry: false });
  // A report writes the column after the line, and people paste both.
  const [, name = subject, digits] = statsOf(subject) ? [] : (/^(.+?):(\d+)(:\d+)?$/.exec(subject) ?? []);
  const stats = statsOf(name);
  if (!stats) {
    const hint = didYouMean(
      subject,
      rules.map(({ id }) => id),
    );
    throw new CheckError(`There is no rule or file ${code(name, 400)}.${hint} \`guardrails rules\` lists the rules.`);
  }
  const path = pathIn(root, resolve(cwd, name));
  if (!path || !stats.isFile())
    throw new CheckError(
      `${code(name, 400)} is ${path === undefined ? `outside the project at ${code(root, 400)}` : 'a folder. Name one file in it'}.`,
    );
  const disk = workTree(root);
  const source = await filesOf(disk).textIfReadable(path);
  const line = digits === undefined ? undefined : Number(digits);
  if (source && line !== undefined && (line < 1 || line > source.lineCount))
    throw new CheckError(`${code(path, 400)} has ${plural(source.lineCount, 'line')}, and so no line ${line}.`);
  // As an overlay, the file is listed even where git ignores it.
  const isListed = !source || (await disk.list()).includes(path) || source.path !== path;
  const head = isListed ? disk : overlay(disk, new Map([[path, await disk.read(path)]]));
  const explanation = await explain(head, path, line, await policyOptions(flags.config, cwd, root, { head }));
  print(flags.format === 'json' ? logJson(explanation) : formatExplanation(explanation, usesColour()));
  return EXIT.passed;
}
