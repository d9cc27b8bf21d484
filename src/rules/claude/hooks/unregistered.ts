import { posix } from 'node:path';
import type { Configuration } from '../../../analysis/claude/configuration.js';
import type { HookProgram } from '../../../analysis/claude/hook-commands.js';
import { abilitiesOf } from '../../../analysis/hook-scripts/endings.js';
import { languageOf, languageRunBy } from '../../../analysis/hook-scripts/launch.js';
import { traceProgram } from '../../../analysis/hook-scripts/trace-program.js';
import { isShellTrace } from '../../../analysis/hook-scripts/trace-shell.js';
import { UNKNOWN } from '../../../analysis/hook-scripts/trace.js';
import { defineRules } from '../../define.js';
import { guardScript, hook, page, settings } from '../examples.js';
import type { Judge } from '../judge.js';

const LANGUAGES = {
  '.py': 'python',
  '.js': 'javascript',
  '.cjs': 'javascript',
  '.mjs': 'javascript',
  '.ts': 'typescript',
} as const;

/** Whether it starts scripts that it does not name. */
function dispatches({ trace, text }: HookProgram): boolean {
  if (!isShellTrace(trace)) return /\b(readdir(Sync)?|listdir|iterdir|scandir|import_module)\b|\.glob\(/.test(text);
  return trace.runs.some(({ words }) => {
    const isInterpreter = languageRunBy(words[0] ?? '') !== undefined;
    return posix.basename(words[isInterpreter ? 1 : 0] ?? '').includes(UNKNOWN);
  });
}

/** Scripts in `.claude/hooks/` that read a call and block it, and that nothing names. */
export async function checkUnregisteredGuards(
  judge: Judge,
  { folders, hooks, candidates }: Configuration,
): Promise<void> {
  const { project } = judge;
  const registered = new Set(hooks.flatMap(({ scripts }) => scripts));
  const programs = hooks.flatMap((one) => one.programs);
  for (const folder of folders.filter((one) => one.settings.length > 0 && one.settings.every(({ root }) => root))) {
    const beside = candidates.filter(
      (path) => path.startsWith(`${folder.path}/hooks/`) && !/\.md$|test|spec/i.test(path.slice(folder.path.length)),
    );
    const loose = beside.filter(
      (path) =>
        posix.dirname(path) === `${folder.path}/hooks` && !registered.has(path) && /\.(sh|py|[cm]?js|ts)$/.test(path),
    );
    if (loose.length === 0 || programs.some(dispatches)) continue;
    // Other settings, such as a template, may be what a person copies to register it.
    const others = [...beside, ...candidates.filter((path) => path.endsWith('.json'))];
    const namers = [
      ...folder.hookBlocks.filter(({ node }) => node).map(({ file }) => file.source),
      ...programs.flatMap(({ script }) => script ?? []),
      ...(await Promise.all(others.map((path) => project.files.textIfReadable(path)))),
    ];
    for (const path of loose) {
      const { name, ext } = posix.parse(path);
      const source = await project.files.textIfReadable(path);
      if (!source || namers.some((one) => one && one.path !== source.path && one.text.includes(name))) continue;
      const language = LANGUAGES[ext as keyof typeof LANGUAGES] ?? languageOf(path, source.text);
      const trace = await project.reading(path, () => traceProgram(source.text, language));
      if (trace && abilitiesOf(trace).blocks && trace.fields.some((field) => field.path.startsWith('tool_input')))
        judge.flagIn(source)(
          'hook-unregistered',
          source.lineSpan(1),
          'No settings, frontmatter or other hook names this guard, so it never runs.',
          { anchor: 'file' },
        );
    }
  }
}

export const UNREGISTERED_RULES = defineRules('claude', page('hooks'), {
  'hook-unregistered': {
    severity: 'warning',
    title: 'A guard that nothing registers',
    why: 'Hooks come from settings and frontmatter. A script does not run for lying in `.claude/hooks/`.',
    help: 'Add it under `hooks` in `.claude/settings.json`, or remove it.',
    bad: settings({}, { '.claude/hooks/guard.sh': guardScript() }),
    good: hook(),
  },
});
