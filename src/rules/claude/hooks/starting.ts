import { posix } from 'node:path';
import { mayApprove } from '../../../analysis/claude/approvals.js';
import type { Hook } from '../../../analysis/claude/hook-commands.js';
import type { HookScript, ScriptReference } from '../../../analysis/claude/hook-scripts.js';
import { failsClosed } from '../../../analysis/claude/hooks.js';
import { checkoutFormOf } from '../../../analysis/project/git-attributes.js';
import { isClaudePath } from '../../../analysis/paths.js';
import { languageOf } from '../../../analysis/hook-scripts/launch.js';
import { HOME, PLUGIN, PLUGIN_DATA } from '../../../analysis/hook-scripts/shell-words.js';
import { code } from '../../../core/wording.js';
import { isInCopy } from '../../../policy/policy.js';
import type { DataNode } from '../../../syntax/data.js';
import { defineRules } from '../../define.js';
import { FAILS_OPEN, GUARD_COMMAND, guardScript, hook, page } from '../examples.js';
import { FILE_START, type Flag, type Judge } from '../judge.js';
import { rootedPath, withoutCarriageReturns } from './fixes.js';
import { checkLanguage } from './languages.js';

/** Checks that a hook's script can start in every checkout. */
export async function checkStart(
  judge: Judge,
  hook: Hook,
  command: DataNode,
  reference: ScriptReference,
): Promise<void> {
  const outcome = failsClosed(hook.handler, hook.event)
    ? ', which blocks every time'
    : hook.isAwaited && hook.event === 'PreToolUse'
      ? ', and what it guards goes through'
      : '';
  const effect = `${hook.setting ? code(hook.setting) : 'the hook'} cannot start${outcome}`;
  const start = { ...reference, judge, hook, command, effect, flag: judge.flagIn(hook.file.source) };
  checkPlace(start);
  await checkPath(start);
  if (reference.script) await checkScript(start, reference.script);
  if (reference.script?.source) await checkLanguage(judge, hook, reference, reference.script.source);
}

interface Start extends ScriptReference {
  judge: Judge;
  hook: Hook;
  command: DataNode;
  flag: Flag;
  /** What follows if it cannot start. */
  effect: string;
}

function checkPlace(start: Start): void {
  const { judge, hook, command, flag, effect, place, written, isOptional, isInSomeonesHome } = start;
  const anchor = written;
  const isShared = !isOptional && !hook.file.path.endsWith('.local.json');
  if (isInSomeonesHome) {
    if (isShared)
      flag('hook-home-path', command, `This path exists only on one person's machine. For everyone else ${effect}.`, {
        anchor,
        fix: hook.setting ? undefined : rootedPath(hook, command, start),
      });
    return;
  }
  if (place.startsWith(HOME) && isShared && !hook.setting) {
    flag(
      'hook-home-path',
      command,
      `${code(written)} is outside the repository. For whoever has not installed it ${effect}.`,
      { impact: 'silent', anchor },
    );
  }
  if ((place.includes(PLUGIN) || place.includes(PLUGIN_DATA)) && !hook.file.plugin) {
    // A skill that is also shipped in a plugin has the variable there.
    const uncertain =
      hook.owner !== 'settings' && judge.project.paths.some((path) => path.includes('.claude-plugin/'))
        ? 'unproven'
        : undefined;
    flag(
      'hook-plugin-variable',
      command,
      `The plugin variables are set only for the hooks of a plugin. Here they are empty, so ${effect}.`,
      { anchor, uncertain },
    );
  }
}

async function checkPath(start: Start): Promise<void> {
  const { judge, hook, command, flag, effect, launch, inProject, word, written, spelling, place } = start;
  if (!inProject) return;
  const { expected, found, isRelative, isMissing } = inProject;
  const anchor = written;
  if (isMissing) {
    const hasExtensionlessTwin =
      launch.language === 'javascript' && (await judge.project.files.resolve(`${expected}.js`)).kind === 'file';
    if (start.isOptional || hasExtensionlessTwin) return;
    const consequence =
      launch.language === 'python' && hook.isAwaited ? 'Python exits with 2, which blocks every matching call' : effect;
    const help = word.includes('$')
      ? 'A variable is not expanded inside single quotes, nor with `args` unless it is written `${CLAUDE_PROJECT_DIR}`.'
      : undefined;
    flag('hook-script-missing', command, `${code(expected)} does not exist, so ${consequence}.`, {
      anchor,
      help,
      // A status line or a helper guards nothing.
      impact: hook.setting ? 'silent' : undefined,
    });
  } else if (inProject.isIgnored && isExpectedInGit(start, found ?? expected)) {
    flag(
      'hook-script-missing',
      command,
      `git ignores ${code(found ?? expected)}, so no other checkout has it, and there ${effect}.`,
      {
        anchor,
        help: 'Take it out of `.gitignore` and commit it, or wire it in `.claude/settings.local.json`.',
        // Elsewhere than in `.claude/`, a build that we do not recognise may write it.
        uncertain: isClaudePath(expected) || isInCopy(expected) ? undefined : 'unproven',
      },
    );
  } else if (isRelative && hook.file.plugin) {
    const help = `Write ${code(`"\${CLAUDE_PLUGIN_ROOT}"/${posix.relative(`/${hook.file.plugin.root}`, `/${found}`)}`, 200)}.`;
    if (!start.isOptional)
      flag(
        'hook-relative-path',
        command,
        `${code(written)} is looked for in the user's project, not in the plugin, so ${effect}.`,
        { anchor, help, fix: rootedPath(hook, command, start) },
      );
  } else if (isRelative && !hook.setting) {
    const help = `Write ${code(`"$CLAUDE_PROJECT_DIR"/${found ?? posix.normalize(`.${place.slice(1)}`)}`, 200)}.`;
    flag(
      'hook-relative-path',
      command,
      `${code(written)} is looked for in Claude's current folder. After a \`cd\`, ${effect}.`,
      { anchor, help, fix: rootedPath(hook, command, start) },
    );
  } else if (/^\$\{?CLAUDE_PROJECT_DIR/.test(spelling)) {
    flag('hook-relative-path', command, 'Without quotes, this breaks in a checkout whose path has a space.', {
      anchor,
      impact: 'none',
      help: 'Write `"$CLAUDE_PROJECT_DIR"`.',
      fix: rootedPath(hook, command, start),
    });
  }
}

/** Only build output, and what is one person's own, may be absent. */
function isExpectedInGit({ judge, hook, isOptional }: Start, path: string): boolean {
  const isPersonal = [hook.file.path, path].some((one) => /[._-]local\.\w+$/.test(one));
  return !isOptional && !isPersonal && !judge.project.isBuildOutput(path);
}

async function checkScript(
  { judge, hook, command, launch, effect }: Start,
  { path, source }: HookScript,
): Promise<void> {
  const { files } = judge.project;
  const flag = judge.flagIn(source ?? hook.file.source);
  if (launch.kind === 'direct' && !/\.(cmd|bat|exe|ps1)$/i.test(path) && !(await files.snapshot.isExecutable(path))) {
    const help = `Run ${code(`chmod +x ${path} && git add --chmod=+x ${path}`, 400)}.`;
    flag(
      'hook-script-not-executable',
      source ? source.lineSpan(1) : command,
      `git records no run bit for ${code(path)}, so ${effect}.`,
      { help, anchor: 'mode', makeExecutable: mayApprove(hook) ? undefined : path },
    );
  }
  if (!source) return;
  const language = launch.language ?? languageOf(path, source.text);
  const hasShebang = source.text.startsWith('#!');
  const firstLine = source.lineSpan(1);
  const checkout = await checkoutFormOf(files, path);
  const hasCrlf = source.text[firstLine.end] === '\r';
  if (source.encoding.startsWith('utf16') && language !== 'other')
    flag('encoding', FILE_START, `This script is saved as UTF-16, which its interpreter cannot read, so ${effect}.`);
  else if (checkout.encoding && language !== 'other')
    flag(
      'encoding',
      FILE_START,
      `${code(checkout.encoding)} has git check this script out as UTF-16 or UTF-32, so ${effect}.`,
      { help: 'Remove `working-tree-encoding` for it.' },
    );
  else if (
    (hasCrlf || (checkout.crlf && source.text.includes('\n'))) &&
    ((launch.kind === 'direct' && hasShebang && !/^#!\S*env -S|^#!\S+ \S+ \S/.test(source.text)) ||
      language === 'shell')
  ) {
    const reason =
      launch.kind === 'direct' && hasShebang
        ? `The carriage return becomes part of the interpreter's name, so ${effect}`
        : 'The shell takes each carriage return for part of a command, so the script does not do what it says';
    const cause = checkout.crlf ? `${code(checkout.crlf)} has git check this script out with` : 'This script has';
    flag('hook-shebang', firstLine, `${cause} CRLF line ends. ${reason}.`, {
      anchor: 'crlf',
      fix: checkout.crlf || mayApprove(hook) ? undefined : withoutCarriageReturns(source),
    });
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
      { anchor: 'bom', impact: 'silent', help: 'Save it as UTF-8 without the mark.' },
    );
  }
}

export const STARTING_RULES = defineRules('claude', page('hooks'), {
  'hook-script-missing': {
    severity: 'error',
    title: "A hook's script does not exist",
    why: FAILS_OPEN,
    help: 'Commit the script, or correct the path.',
    bad: hook({ handler: { command: GUARD_COMMAND.replace('guard.sh', 'gaurd.sh') } }),
    good: hook(),
  },
  'hook-script-not-executable': {
    severity: 'error',
    title: "A hook's script has no run bit",
    why: FAILS_OPEN,
    help: 'Run `git add --chmod=+x` on it, or name its interpreter in the command.',
    bad: { ...hook(), notExecutable: true },
    good: { ...hook({ handler: { command: `bash ${GUARD_COMMAND}` } }), notExecutable: true },
  },
  'hook-shebang': {
    severity: 'error',
    title: "A hook's script cannot be started as it is saved",
    why: FAILS_OPEN,
    help: 'Save it with LF line ends, and keep it so with `*.sh text eol=lf` in `.gitattributes`.',
    bad: hook({ script: guardScript().replaceAll('\n', '\r\n') }),
    good: hook(),
  },
  'hook-home-path': {
    severity: 'error',
    title: "A hook's script is in someone's home folder",
    why: FAILS_OPEN,
    help: 'Keep the script in the repository, and start the path with `"$CLAUDE_PROJECT_DIR"`.',
    bad: hook({ handler: { command: '/home/user/shop/.claude/hooks/guard.sh' } }),
    good: hook(),
  },
  'hook-relative-path': {
    severity: 'warning',
    title: "A hook's script is named by a path that can break",
    why: 'Hooks run wherever Claude has last changed directory to.',
    help: 'Start the path with `"$CLAUDE_PROJECT_DIR"`.',
    bad: hook({ handler: { command: '.claude/hooks/guard.sh' } }),
    good: hook(),
  },
  'hook-plugin-variable': {
    severity: 'error',
    title: "A plugin's variable in a project's hook",
    why: FAILS_OPEN,
    help: 'Use `"$CLAUDE_PROJECT_DIR"`.',
    bad: hook({ handler: { command: '"$CLAUDE_PLUGIN_ROOT"/hooks/guard.sh' } }),
    good: hook(),
  },
});
