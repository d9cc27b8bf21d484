import { posix } from 'node:path';
import { EVENTS } from '../../analysis/claude/claude-code.js';
import type { Configuration } from '../../analysis/claude/configuration.js';
import type { Loaded } from '../../analysis/claude/memory.js';
import { own } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { entriesOf, get } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import { defineRules, files } from '../define.js';
import { mcp, page, REMOTE, settings } from './examples.js';
import { FILE_START, type Judge } from './judge.js';

/** Files that look like configuration, in a place where Claude Code never looks. */
export async function checkPlacement(judge: Judge, home: string, pluginRoots: readonly string[]): Promise<void> {
  const { project } = judge;
  const folder = posix.join(home, '.claude');
  const { files } = project;
  const isPlugin =
    pluginRoots.includes(folder) ||
    project.paths.some(
      (path) => path.startsWith(posix.join(home, '.claude-plugin/')) || path.startsWith(`${folder}/.claude-plugin/`),
    );
  const real = await files.resolve(folder);
  const names = real.kind === 'directory' ? await files.snapshot.children(real.path) : [];
  const misplaced = (
    path: string,
    message: string,
    help: string,
    isCertain: boolean,
    applies: (text: string) => boolean = () => true,
  ): Promise<void> =>
    judge.open(`${folder}/${path}`, home, ({ source, flag }) => {
      if (applies(source.text))
        flag('misplaced-file', FILE_START, message, {
          help,
          anchor: 'file',
          uncertain: isCertain ? undefined : 'unproven',
        });
    });

  for (const name of [...names, 'hooks/hooks.json']) {
    if (/^\.?mcp\.json$/.test(name)) {
      await misplaced(
        name,
        'MCP servers are not read from `.claude/`, so none of these start.',
        'Move the file to `.mcp.json` at the root of the repository.',
        name.startsWith('.') && !isPlugin,
      );
    } else if (/^settings\.(local\.)?json$/.test(name) || /example|sample|template|backup|schema/i.test(name)) continue;
    else if (/^(settings?\.(jsonc|ya?ml)|setting\.json|settings\.json)$/i.test(name)) {
      await misplaced(
        name,
        'Settings are read only from `settings.json` and `settings.local.json`, so nothing here applies.',
        'Move them to `.claude/settings.json`, as strict JSON.',
        !names.includes('settings.json'),
      );
    } else if (name.endsWith('.json') && !isPlugin) {
      // Any other file may be meant for `claude --settings`.
      await misplaced(
        name,
        'Claude Code never reads this file, so these hooks never run.',
        'Move them under `hooks` in `.claude/settings.json`.',
        name.endsWith('hooks.json'),
        declaresHooks,
      );
    } else if (name === 'SKILL.md' && !isPlugin) {
      await misplaced(
        name,
        'A skill loads only from a folder of its own under `skills/`, so this one never does.',
        'Move it to `.claude/skills/NAME/SKILL.md`.',
        false,
      );
    } else if (/^(skill|agent|command|rule|subagents)$/.test(name)) {
      const proper = name === 'subagents' ? 'agents' : `${name}s`;
      const [first] = (await files.below(`${folder}/${name}`)).filter((path) => path.endsWith('.md'));
      if (first)
        await misplaced(
          first.slice(folder.length + 1),
          `Claude Code does not read ${code(`.claude/${name}/`)}, so nothing in it loads.`,
          `Rename the folder to ${code(proper)}.`,
          false,
        );
    }
  }
  for (const path of await files.below(`${folder}/rules`)) {
    if (/\.(mdc|txt)$/.test(path))
      await misplaced(
        path.slice(folder.length + 1),
        'Only `.md` files are read as rules, so this one never loads.',
        'Rename it to end in `.md`.',
        false,
      );
  }
}

export function declaresHooks(text: string): boolean {
  const { root } = parseJson(text);
  return entriesOf(get(root, 'hooks') ?? root).some(
    ({ key, value }) => own(EVENTS, key) && value.kind === 'array' && value.items.length > 0,
  );
}

/** Files outside `.claude/` that are committed by mistake, or are not loaded where they are. */
export async function checkLooseFiles(judge: Judge, { candidates, atStart }: Configuration): Promise<void> {
  for (const path of candidates) {
    if (/(^|\/)CLAUDE\.local\.md$|\.claude\/settings\.local\.json$/.test(path)) await checkPersonalFile(judge, path);
    if (path.endsWith('.claudeignore'))
      await judge.project.files
        .textIfReadable(path)
        .then(
          (source) =>
            source &&
            judge.flagIn(source)(
              'misplaced-file',
              FILE_START,
              'Claude Code does not read `.claudeignore`, so these files stay open to it.',
              { impact: 'silent', anchor: 'file', help: 'Deny them under `permissions.deny`, as in `Read(.env)`.' },
            ),
        );
    if (!/^claude\.md$/i.test(path) || candidates.includes('CLAUDE.md')) continue;
    await judge.open(path, '', ({ flag }) =>
      flag(
        'misplaced-file',
        FILE_START,
        'Where file names are case-sensitive, as on Linux, only `CLAUDE.md` is loaded.',
        {
          impact: 'silent',
          help: 'Rename it with `git mv`.',
          anchor: 'file',
        },
      ),
    );
  }
  await checkAgentsFile(judge, atStart.texts);
  await checkSharedSkills(judge, atStart.texts);
}

/** `.agents/skills/` is where other assistants look. */
async function checkSharedSkills(judge: Judge, loaded: readonly Loaded[]): Promise<void> {
  const { files, paths } = judge.project;
  for (const path of paths.filter((one) => /^\.agents\/skills\/[\w-]+\/SKILL\.md$/.test(one))) {
    const name = path.split('/')[2] ?? '';
    const isAskedFor = loaded.some(
      ({ text }) =>
        !text.includes('.agents/skills') && new RegExp(`(\\b${name}\\W{1,3}skill|(^|[\\s\`])/${name}\\b)`).test(text),
    );
    if (!isAskedFor || (await files.resolve(`.claude/skills/${name}`)).kind !== 'missing') continue;
    await judge.open(path, '', ({ flag }) =>
      flag(
        'skill-location',
        FILE_START,
        'The instructions ask for this skill, but Claude Code does not read `.agents/skills/`.',
        { impact: 'silent', anchor: 'location', help: `Link to its folder from ${code(`.claude/skills/${name}`)}.` },
      ),
    );
  }
}

async function checkAgentsFile(judge: Judge, loaded: readonly Loaded[]): Promise<void> {
  const [first] = loaded;
  if (!first) return;
  const { path } = await judge.project.files.resolve('AGENTS.md');
  if (loaded.some(({ source, text }) => source.path === path || text.includes('AGENTS.md'))) return;
  await judge.open('AGENTS.md', '', ({ source, flag }) => {
    if (source.text === first.source.text) return;
    flag('misplaced-file', FILE_START, 'Claude Code reads `AGENTS.md` only through an import or a symlink.', {
      impact: 'none',
      help: 'Add `@AGENTS.md` to CLAUDE.md.',
      anchor: 'file',
    });
  });
}

async function checkPersonalFile(judge: Judge, path: string): Promise<void> {
  if (!(await judge.project.files.snapshot.isTracked(path))) return;
  await judge.open(path, '', ({ flag }) =>
    flag(
      'personal-file',
      FILE_START,
      "This file is for one person's own use, but it is in git, so it applies to everyone.",
      { anchor: 'file' },
    ),
  );
}

export const PLACEMENT_RULES = defineRules('claude', page('settings'), {
  'misplaced-file': {
    severity: 'error',
    title: 'Configuration in a file that is never read',
    why: 'Claude Code reads a fixed set of paths, and says nothing of the others.',
    help: 'Move it to the path that is read.',
    bad: mcp(REMOTE, '.claude/.mcp.json'),
    good: mcp(REMOTE),
  },
  'personal-file': {
    severity: 'warning',
    title: 'A personal file is committed',
    why: "It overrides or adds to the team's configuration for everyone.",
    help: 'Run `git rm --cached` on it, and add it to `.gitignore`.',
    bad: files({ '.claude/settings.local.json': '{}\n' }),
    good: settings({}),
  },
});
