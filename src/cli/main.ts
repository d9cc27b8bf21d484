import { CheckError, messageOf } from '../core/errors.js';
import type { Host } from '../core/host.js';
import { logLine } from '../report/text-safety.js';
import { VERSION } from '../version.js';
import { EXIT, print } from './output.js';

type Command = (args: string[], host: Host) => number | Promise<number>;

// Each command loads only its own code.
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['check', async () => (await import('./check.js')).checkCommand],
  ['hook', async () => (await import('../hook/main.js')).hookCommand],
  ['init', async () => (await import('./init/command.js')).initCommand],
  ['doctor', async () => (await import('./doctor/command.js')).doctorCommand],
  ['test', async () => (await import('./test.js')).testCommand],
  ['audit', async () => (await import('./audit.js')).auditCommand],
  ['stats', async () => (await import('./stats.js')).statsCommand],
  ['rules', async () => (await import('./rules.js')).rulesCommand],
  ['explain', async () => (await import('./explain.js')).explainCommand],
  ['new', async () => (await import('./new-skill.js')).newCommand],
]);

export async function runCli(argv: string[], host: Host): Promise<number> {
  // `guardrails -C DIR check` reads as it does for git.
  const args =
    argv[0] === '-C' && argv.length > 2 ? [...argv.slice(2, 3), ...argv.slice(0, 2), ...argv.slice(3)] : argv;
  const [name, ...rest] = args;
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  try {
    if (flags.includes('--version') || name === '-v') print(`${VERSION}\n`);
    else if (flags.includes('--help') || flags.includes('-h') || name === 'help')
      print((await import('./help.js')).HELP);
    else if (name === undefined) {
      process.stderr.write((await import('./help.js')).HELP);
      return EXIT.couldNotCheck;
    } else {
      // A reader such as `head` may leave early, and the verdict stands.
      if (name !== 'hook') process.stdout.on('error', () => undefined);
      const command = await (COMMANDS.get(name)?.() ?? unknownCommand(name));
      return await command(rest, host);
    }
    return EXIT.passed;
  } catch (error) {
    const cause =
      error instanceof CheckError || (error as NodeJS.ErrnoException).syscall
        ? messageOf(error)
        : `Internal error: ${messageOf(error)}`;
    const line = `guardrails: ${logLine(cause.replace(/\s*\n\s*/g, ' '))}\n`;
    await new Promise((written) => process.stderr.write(line, written));
    // For a hook, 2 would block every edit and lock the user out.
    return name === 'hook' ? EXIT.failed : EXIT.couldNotCheck;
  }
}

async function unknownCommand(name: string): Promise<never> {
  const [{ didYouMean }, { code }] = await Promise.all([import('../core/nearest.js'), import('../core/wording.js')]);
  throw new CheckError(`Unknown command ${code(name)}.${didYouMean(name, COMMANDS.keys())} See \`guardrails --help\`.`);
}
