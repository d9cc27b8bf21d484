import { check, locate } from '../api.js';
import { CheckError } from '../core/errors.js';
import { FAIL_LEVELS, type Report, SCOPES } from '../core/report.js';
import { plural } from '../core/wording.js';
import { formatTerminal } from '../report/terminal.js';
import { logJson } from '../report/text-safety.js';
import { parseArguments } from './arguments.js';
import { EXIT, print, usesColour } from './output.js';

const FORMATS = {
  text: (report: Report) => formatTerminal(report, usesColour()),
  json: (report: Report) => logJson(report),
  sarif: async (report: Report) => logJson((await import('../report/sarif.js')).toSarif(report)),
  markdown: async (report: Report) =>
    (await import('../report/markdown.js')).formatMarkdown(report).replaceAll('##[', '##\u200B['),
  github: async (report: Report) => (await import('../report/workflow-commands.js')).formatWorkflowCommands(report),
};

export async function checkCommand(args: string[]): Promise<number> {
  const format = Object.keys(FORMATS) as (keyof typeof FORMATS)[];
  const { flags, positionals } = parseArguments(
    args,
    {
      base: 'text',
      head: 'text',
      staged: 'switch',
      config: 'text',
      format,
      'fail-on': FAIL_LEVELS,
      scope: SCOPES,
      fix: 'switch',
    },
    Infinity,
  );
  const { directory, base, head, staged, config, scope } = flags;
  const run = (): Promise<Report> =>
    check({ cwd: directory, paths: positionals, base, head, staged, config, scope, failOn: flags['fail-on'] });
  let report: Report;
  if (flags.fix) {
    if (staged || head !== undefined)
      throw new CheckError('`--fix` writes to the work tree, so it cannot be used with `--staged` or `--head`.');
    const outcome = await (await import('./fix.js')).fixAll(locate(directory).root, run);
    process.stderr.write(`Fixed ${plural(outcome.mended, 'finding')} in ${plural(outcome.files, 'file')}.\n`);
    report = outcome.report;
  } else report = await run();
  print(await FORMATS[flags.format ?? 'text'](report));
  return report.passed ? EXIT.passed : EXIT.failed;
}
