import { posix } from 'node:path';
import type { Hook } from '../../../analysis/claude/hook-commands.js';
import type { ScriptReference } from '../../../analysis/claude/hook-scripts.js';
import type { Project } from '../../../analysis/claude/project.js';
import { bashismIn, foreignModuleSyntax, syntaxTroubleIn } from '../../../analysis/hook-scripts/faults.js';
import { languageOf } from '../../../analysis/hook-scripts/launch.js';
import type { Source } from '../../../core/source.js';
import { code } from '../../../core/wording.js';
import { type DataNode, get, stringOf } from '../../../syntax/data.js';
import { parseJson } from '../../../syntax/json.js';
import { defineRules } from '../../define.js';
import { guardScript, hook, page } from '../examples.js';
import type { Flag, Judge } from '../judge.js';

/** Checks that a hook's script is valid for the program that runs it. */
export async function checkLanguage(
  judge: Judge,
  hook: Hook,
  { launch, runner }: ScriptReference,
  source: Source,
): Promise<void> {
  const { path, text } = source;
  const flag = judge.flagIn(source);
  const language = launch.language ?? languageOf(path, text);
  const program = runner || (/^#!\s*(?:\S*\/)?(?:env\s+(?:-S\s+)?)?(\w+)/.exec(text)?.[1] ?? '');
  // Other runtimes take JSX and types in a .js file.
  if (language === 'javascript' && program !== 'node') return;
  const trouble = await judge.project.reading(path, () => syntaxTroubleIn(text, language));
  if (trouble) {
    const message = `This script does not ${trouble.isCertain ? '' : 'seem to '}parse, so the hook fails on every call: ${code(trouble.reason)}.`;
    return flag('hook-script-syntax', trouble, message, {
      anchor: 'syntax',
      uncertain: trouble.isCertain ? undefined : 'unproven',
    });
  }
  const bashism =
    language === 'shell' && /^(da)?sh$/.test(program) && !/BASH_VERSION|exec bash/.test(text)
      ? bashismIn(text)
      : undefined;
  if (bashism)
    flag('hook-shell', bashism, bashOnly(bashism.label), {
      anchor: bashism.label,
      help: runner ? 'Run it with `bash`.' : 'Start it with `#!/usr/bin/env bash`.',
    });
  const isModule =
    language === 'javascript' ? await runsAsModule(judge.project, path, hook.file.plugin?.root) : undefined;
  const foreign = isModule === undefined ? undefined : foreignModuleSyntax(text, isModule);
  if (!foreign) return;
  flag(
    'hook-script-syntax',
    foreign,
    `Node runs this file as ${isModule ? 'an ES module, which has no `require`' : 'CommonJS, which has no `import` or `export`'}, so the hook fails on every call.`,
    {
      anchor: 'modules',
      help: `Rename it to end in \`.${isModule ? 'c' : 'm'}js\`, here and in the hook's command.`,
    },
  );
}

const bashOnly = (label: string): string =>
  `${label} is Bash syntax, but \`sh\` runs this. On Debian and Ubuntu that is dash, where it fails.`;

export function checkCommandLine(flag: Flag, { handler, setting }: Hook, command: DataNode): void {
  const bashism =
    setting || get(handler, 'args') || get(handler, 'shell') ? undefined : bashismIn(stringOf(command) ?? '');
  if (bashism) flag('hook-shell', command, bashOnly(bashism.label), { anchor: bashism.label });
}

/** Nothing where Node decides by the syntax. A plugin is copied without what lies above its root. */
async function runsAsModule({ files }: Project, path: string, root = ''): Promise<boolean | undefined> {
  if (/\.[cm]js$/.test(path)) return path.endsWith('.mjs');
  for (let folder = posix.dirname(path); path.endsWith('.js'); folder = posix.dirname(folder)) {
    const source = await files.textIfReadable(posix.join(folder, 'package.json'));
    const type = source && stringOf(get(parseJson(source.text).root, 'type'));
    if (source || folder === '.' || folder === root)
      return type === 'module' ? true : type === 'commonjs' ? false : undefined;
  }
  return undefined;
}

export const LANGUAGE_RULES = defineRules('claude', page('hooks'), {
  'hook-script-syntax': {
    severity: 'error',
    title: "A hook's script that its interpreter rejects",
    why: 'A script that crashes guards nothing, and one that crashes with exit code 2 blocks everything.',
    help: 'Fix the syntax, and run the script once by hand.',
    bad: hook({ script: '#!/usr/bin/env node\nif (ready {\n' }),
    good: hook(),
  },
  'hook-shell': {
    severity: 'warning',
    title: 'Bash syntax that `sh` runs',
    why: 'It works on macOS, where `sh` is Bash, and fails for whoever is on Linux.',
    help: 'Move it to a script that starts with `#!/usr/bin/env bash`.',
    bad: hook({ script: guardScript().replace('/bin/bash', '/bin/sh') }),
    good: hook(),
  },
});
