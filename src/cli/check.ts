import { type CheckOptions, checkWith, locate } from '../api.js';
import { CheckError } from '../core/errors.js';
import type { Host } from '../core/host.js';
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

export async function checkCommand(args: string[], { cache }: Host): Promise<number> {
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
      'accept-weakening': 'switch',
      'build-output': 'list',
      'update-baseline': 'switch',
      'pre-commit': 'switch',
    },
    Infinity,
  );
  const { directory: cwd, config, scope } = flags;
  if (flags['pre-commit'] && (flags.staged || flags.base !== undefined || flags.head !== undefined))
    throw new CheckError(
      '`--pre-commit` chooses what to compare, so it cannot be used with `--staged`, `--base` or `--head`.',
    );
  const subject: CheckOptions = flags['pre-commit']
    ? await (await import('./pre-commit.js')).namedByPreCommit(locate(cwd).root, positionals)
    : { paths: positionals, base: flags.base, head: flags.head, staged: flags.staged };
  const { staged, base, head } = subject;
  const options = {
    ...subject,
    cwd,
    config,
    scope,
    failOn: flags['fail-on'],
    buildOutput: flags['build-output'],
    acceptWeakening: flags['accept-weakening'],
  };
  const run = (more?: CheckOptions): Promise<Report> => checkWith({ ...options, ...more }, cache);
  if (flags.fix && options.buildOutput)
    throw new CheckError(
      '`--fix` changes the source, which leaves the output stale, so it cannot be used with `--build-output`.',
    );
  if (flags['update-baseline']) await (await import('./baseline.js')).updateBaseline(options);
  let report: Report;
  if (flags.fix) {
    if (staged || head !== undefined)
      throw new CheckError('`--fix` writes to the work tree, so it cannot be used with `--staged` or `--head`.');
    const outcome = await (await import('./fix.js')).fixAll(locate(cwd).root, run);
    process.stderr.write(`Fixed ${plural(outcome.fixed, 'finding')} in ${plural(outcome.files, 'file')}.\n`);
    report = outcome.report;
  } else report = await run();
  // An upload closes every alert that it lacks, so SARIF holds the findings of unchanged files too.
  const isPartial = flags.format === 'sarif' && (staged || base !== undefined) && scope !== 'all';
  print(await FORMATS[flags.format ?? 'text'](isPartial ? await run({ scope: 'all' }) : report));
  return report.passed ? EXIT.passed : EXIT.failed;
}
