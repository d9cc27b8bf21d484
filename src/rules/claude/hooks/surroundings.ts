// What a hook's script needs of the repository and of the machine.
import { posix } from 'node:path';
import type { Configuration } from '../../../analysis/claude/configuration.js';
import { fileNamedBy } from '../../../analysis/claude/hook-libraries.js';
import { findLaunch } from '../../../analysis/hook-scripts/launch.js';
import { macFaultsIn } from '../../../analysis/hook-scripts/portability.js';
import { isShellTrace } from '../../../analysis/hook-scripts/trace-shell.js';
import { UNKNOWN } from '../../../analysis/hook-scripts/trace.js';
import { uniqueBy } from '../../../core/collections.js';
import { code } from '../../../core/wording.js';
import { defineRules, files } from '../../define.js';
import { guardScript, hook, page } from '../examples.js';
import type { Judge } from '../judge.js';

const MAC_FILE = /^(Brewfile|(ios\/)?Podfile)$|\.xcodeproj\//;
const MAC_PROGRAM = /\b(osascript|afplay|pbcopy|terminal-notifier|brew install|macOS)\b/;

/** What shows that a project is worked on with Macs. */
async function signOfMacs({ project, hooks }: Configuration): Promise<string | undefined> {
  const file = project.paths.find((path) => MAC_FILE.test(path));
  if (file) return file;
  const speaker = hooks.flatMap(({ programs, file }) =>
    programs.filter(({ text }) => MAC_PROGRAM.test(text)).map(({ script }) => script?.path ?? file.path),
  )[0];
  if (speaker) return speaker;
  for (const path of project.paths.filter((one) => /^\.github\/workflows\/[^/]+\.ya?ml$/.test(one)))
    if (/\bmacos-(latest|\d)/.test((await project.files.textIfReadable(path))?.text ?? '')) return path;
  return undefined;
}

export async function checkSurroundings(judge: Judge, configuration: Configuration): Promise<void> {
  const { project } = judge;
  const uses = configuration.hooks.flatMap(({ file, programs }) =>
    programs.flatMap(({ script, trace }) => (script && isShellTrace(trace) ? { file, script, trace } : [])),
  );
  let sign: Promise<string | undefined> | undefined;
  for (const { file, script, trace } of uniqueBy(uses, (use) => use.script.path)) {
    const flag = judge.flagIn(script);
    for (const { reason, help, ...span } of macFaultsIn(script.text, trace)) {
      const shownBy = file.plugin ? undefined : await (sign ??= signOfMacs(configuration));
      const who = file.plugin
        ? ' A plugin runs on every system.'
        : shownBy
          ? ` ${code(shownBy)} shows that Macs are in use.`
          : '';
      flag('hook-portability', span, `${reason}, so this fails there.${who}`, {
        help,
        anchor: reason,
        impact: who ? undefined : 'none',
      });
    }
    for (const { words, at } of uniqueBy(trace.runs, (run) => run.at?.start)) {
      const launch = findLaunch(words);
      const word = launch && launch.kind !== 'inline' ? (words[launch.index] ?? '') : '';
      const path =
        /^[\uE000-\uE005]\//.test(word) && !word.includes(UNKNOWN) ? fileNamedBy(word, script.path, file) : undefined;
      // A script that asks for the file, or for a folder above it, expects that it may be absent.
      if (
        !at ||
        !path ||
        !posix.extname(path) ||
        [...trace.tested].some((one) => one.length > 2 && word.startsWith(one))
      )
        continue;
      if (!project.isBuildOutput(path) && (await project.areMissing([path])))
        flag('hook-script-missing', at, `${code(path)} does not exist, so this step of the hook fails.`, {
          anchor: path,
          impact: 'silent',
        });
    }
  }
}

const onMacs = (input: string): ReturnType<typeof files> =>
  files({ ...hook({ script: guardScript(undefined, input) }).files, Brewfile: 'brew "jq"\n' });

export const SURROUNDING_RULES = defineRules('claude', page('hooks'), {
  'hook-portability': {
    severity: 'warning',
    title: 'A hook that needs GNU tools or Bash 4',
    why: 'macOS has neither. It is a warning in a plugin, or where the repository shows Macs, and otherwise a notice.',
    help: 'Use what both systems have.',
    bad: onMacs('$(timeout 5 jq -r .tool_input.command)'),
    good: onMacs('$(jq -r .tool_input.command)'),
  },
});
