import { posix } from 'node:path';
import { languageOf, type Launch } from '../../../analysis/programs/launch.js';
import { HOME, PLUGIN, PROJECT } from '../../../analysis/programs/shell-words.js';
import type { Run } from '../../../analysis/programs/trace-shell.js';
import { UNKNOWN } from '../../../analysis/programs/trace.js';
import type { Source } from '../../../core/source.js';
import { code } from '../../../core/wording.js';
import type { DataNode } from '../../../syntax/data.js';
import { FILE_START, HOME_FOLDER, type Project } from '../project.js';
import type { Hook } from './wiring.js';

/** Checks that the script of a launch can start in every checkout, and gives its text if it is in the repository. */
export async function checkStart(
  project: Project,
  hook: Hook,
  command: DataNode,
  run: Run,
  launch: Launch,
  isOptional: boolean,
): Promise<Source | undefined> {
  const { files } = project.context;
  const { flag, home } = hook.file;
  const word = run.words[launch.index] ?? '';
  const written = (run.written[launch.index] ?? '').replace(/["']/g, '');
  const place = /^[/\uE000-\uE002]/.test(word) ? word : `${run.folder}/${word}`;
  const effect =
    hook.mayBlock && hook.event === 'PreToolUse'
      ? 'the hook cannot start, and what it guards goes through'
      : 'the hook cannot start';
  const anchor = written;

  if (HOME_FOLDER.test(place) || HOME_FOLDER.test(written)) {
    if (!hook.file.path.endsWith('.local.json') && !isOptional)
      flag('hook-home-path', command, `This path is in one person's home folder. For everyone else ${effect}.`, {
        anchor,
      });
    // The path often leads to its author's own checkout, and the script there has faults of its own.
    const twin = /[\\/](\.claude[\\/].*)/.exec(written)?.[1]?.replaceAll('\\', '/');
    return twin && project.paths.includes(posix.join(home, twin))
      ? checkScript(project, hook, command, posix.join(home, twin), launch, effect)
      : undefined;
  }
  if (place.startsWith(HOME) && !isOptional && !hook.file.path.endsWith('.local.json')) {
    flag(
      'hook-home-path',
      command,
      `${code(written)} is outside the repository. For whoever has not installed it ${effect}.`,
      { severity: 'warning', anchor },
    );
  }
  if (place.includes(PLUGIN)) {
    // A skill that is also shipped in a plugin has the variable there.
    const severity =
      hook.owner !== 'settings' && project.paths.some((path) => path.includes('.claude-plugin/'))
        ? 'warning'
        : undefined;
    flag(
      'hook-plugin-variable',
      command,
      `The plugin variables are set only for the hooks of a plugin. Here they are empty, so ${effect}.`,
      { anchor, severity },
    );
  }
  if (
    !/^(\.|\uE000)(\/|$)/.test(place) ||
    place.includes(UNKNOWN) ||
    /[\\%]/.test(written.replaceAll('\\ ', ' ')) ||
    /\$env:/i.test(written)
  )
    return undefined;

  const below = `.${place.slice(1)}`;
  const isRelative = !place.startsWith(PROJECT);
  // Claude may be started in the folder of a nested `.claude`, or at the root; and a skill's author may mean its own folder.
  const folders = [home, '', ...(isRelative && hook.owner === 'skill' ? [posix.dirname(hook.file.path)] : [])];
  const paths = folders.map((folder) => posix.join(folder, below));
  const resolved = await Promise.all(paths.map((path) => files.resolve(path)));
  const found = resolved.find(({ kind }) => kind === 'file');
  if (!found && (await project.areMissing(paths))) {
    const hasExtensionlessTwin =
      launch.language === 'javascript' && (await files.resolve(`${paths[0]}.js`)).kind === 'file';
    if (isOptional || hasExtensionlessTwin) return undefined;
    const consequence =
      launch.language === 'python' && hook.mayBlock ? 'Python exits with 2, which blocks every matching call' : effect;
    const help = word.includes('$')
      ? 'A variable is not expanded inside single quotes, nor with `args` unless it is written `${CLAUDE_PROJECT_DIR}`.'
      : undefined;
    flag('hook-script-missing', command, `${code(paths[0] ?? '')} does not exist, so ${consequence}.`, {
      anchor,
      help,
    });
    return undefined;
  }
  if (isRelative) {
    const help = `Write ${code(`"$CLAUDE_PROJECT_DIR"/${found?.path ?? posix.normalize(below)}`, 200)}.`;
    flag(
      'hook-relative-path',
      command,
      `${code(written)} is looked for in Claude's current folder. After a \`cd\`, ${effect}.`,
      { anchor, help },
    );
  } else if (/^\$\{?CLAUDE_PROJECT_DIR/.test(run.written[launch.index] ?? '')) {
    flag('hook-relative-path', command, 'Without quotes, this breaks in a checkout whose path has a space.', {
      anchor,
      severity: 'notice',
      help: 'Write `"$CLAUDE_PROJECT_DIR"`.',
    });
  }
  // What git ignores is not in CI's checkout, so it is not judged on disk either.
  if (!found || !project.paths.includes(found.path) || project.context.policy.ignores(found.path)) return undefined;
  return checkScript(project, hook, command, found.path, launch, effect);
}

async function checkScript(
  project: Project,
  hook: Hook,
  command: DataNode,
  path: string,
  launch: Launch,
  effect: string,
): Promise<Source | undefined> {
  const { files } = project.context;
  // A compiled program has no text, and needs none.
  const source = await (launch.kind === 'direct' && !/\.\w+$/.test(path)
    ? files.textIfReadable(path)
    : project.context.attempt('claude/', path, () => files.text(path)));
  const flag = source && project.flagIn(source);
  if (launch.kind === 'direct' && !/\.(cmd|bat|exe|ps1)$/i.test(path) && !(await files.snapshot.isExecutable(path))) {
    const help = `Run ${code(`chmod +x ${path} && git add --chmod=+x ${path}`, 400)}.`;
    (flag ?? hook.file.flag)(
      'hook-script-not-executable',
      source ? source.lineSpan(1) : command,
      `git records no run bit for ${code(path)}, so ${effect}.`,
      { help, anchor: 'mode' },
    );
  }
  if (!source || !flag) return undefined;
  project.opened.add(path);
  const language = launch.language ?? languageOf(path, source.text);
  const hasShebang = source.text.startsWith('#!');
  const firstLine = source.lineSpan(1);
  if (source.encoding.startsWith('utf16') && language !== 'other')
    flag('encoding', FILE_START, `This script is saved as UTF-16, which its interpreter cannot read, so ${effect}.`);
  else if (
    source.text[firstLine.end] === '\r' &&
    ((launch.kind === 'direct' && hasShebang && !/^#!\S*env -S|^#!\S+ \S+ \S/.test(source.text)) ||
      language === 'shell')
  ) {
    const reason =
      launch.kind === 'direct' && hasShebang
        ? `The carriage return becomes part of the interpreter's name, so ${effect}`
        : 'The shell takes each carriage return for part of a command, so the script does not do what it says';
    flag('hook-shebang', firstLine, `This script has CRLF line ends. ${reason}.`, { anchor: 'crlf' });
  } else if (
    launch.kind === 'direct' &&
    (source.encoding === 'utf8-bom' || !hasShebang) &&
    /\.(py|[cm]?[jt]s|rb)$/.test(path)
  ) {
    flag(
      'hook-shebang',
      firstLine,
      `This script does not begin with the two bytes \`#!\`, so it is run as a shell script and ${effect}.`,
      {
        anchor: 'shebang',
        help: 'Start it with a `#!` line and no byte-order mark, or name the interpreter in the command.',
      },
    );
  } else if (language === 'shell' && source.encoding === 'utf8-bom') {
    flag(
      'hook-shebang',
      firstLine,
      'A byte-order mark hides the `#!` line, so the script fails on its first line and may be run by another shell.',
      { anchor: 'bom', severity: 'warning', help: 'Save it as UTF-8 without the mark.' },
    );
  }
  return source;
}
