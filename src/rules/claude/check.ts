import { posix } from 'node:path';
import { SIZES } from '../../analysis/claude/claude-code.js';
import { isClaudePath } from '../../analysis/paths.js';
import { uniqueBy } from '../../core/collections.js';
import type { Context } from '../../core/context.js';
import type { ContextSize } from '../../core/report.js';
import { code, plural } from '../../core/wording.js';
import type { Policy } from '../../policy/policy.js';
import { get, type ObjectNode } from '../../syntax/data.js';
import { type Agent, checkAgent, checkDuplicateAgents } from './agents.js';
import { checkHookCommands } from './hooks/commands.js';
import { checkHookWiring, type Hook } from './hooks/wiring.js';
import { checkMcp } from './mcp.js';
import { checkMemory, checkRule, linesIn, type Loaded } from './memory.js';
import { checkPersonalFile, checkPlacement } from './placement.js';
import { type ConfigFile, estimateTokens, FILE_START, Project } from './project.js';
import { checkKnownSecrets } from './secrets.js';
import { checkSettings } from './settings.js';
import { checkSkill, checkStraySkill, isDocumentation, type Skill } from './skills.js';

/** What a snapshot's configuration amounts to, for the comparison of two and for `doctor`. */
export interface Inventory {
  /** `root` is absent where the file does not parse. */
  settings: { file: ConfigFile; root?: ObjectNode }[];
  hooks: Hook[];
  /** What is loaded at every start in the repository's root. */
  budget: ContextSize;
  /** The files that were read. */
  paths: ReadonlySet<string>;
}

const ALWAYS_LOADED_LINES = 500;

export async function checkClaude(context: Context<Policy>): Promise<Inventory> {
  const project = new Project(context, await context.files.snapshot.list());
  const paths = project.paths.filter((path) => isClaudePath(path) && !context.policy.ignores(path));
  const inventory: Inventory = { settings: [], hooks: [], budget: { lines: 0, tokens: 0 }, paths: project.opened };
  const loaded: Loaded[] = [];
  let listing = '';

  const homes = new Set(paths.flatMap((path) => /^(|.*?\/)\.claude(\/|$)/.exec(path)?.[1]?.replace(/\/$/, '') ?? []));
  for (const home of homes) {
    const start = await checkFolder(project, home, inventory);
    if (home !== '') continue;
    loaded.push(...start.loaded);
    listing = start.listing;
  }
  for (const path of paths) {
    const home = posix.dirname(path).replace(/(^|\/)\.claude$|^\.$/, '');
    const name = posix.basename(path);
    if (name === 'CLAUDE.local.md' || path.endsWith('.claude/settings.local.json'))
      await checkPersonalFile(project, path);
    if (name === 'CLAUDE.md' || name === 'CLAUDE.local.md') {
      const memory = await open(project, path, home, (file) => checkMemory(project, file));
      if (home === '') loaded.unshift(...(memory ?? []));
    } else if (path === '.mcp.json' || (name === '.mcp.json' && homes.has(home) && !path.includes('.claude/'))) {
      await open(project, path, home, (file) => checkMcp(file, context.policy.claude));
    } else if (/^claude\.md$/i.test(path) && !paths.includes('CLAUDE.md')) {
      await project.open(path, home, ({ flag }) =>
        flag(
          'misplaced-file',
          FILE_START,
          'Where file names are case-sensitive, as on Linux, only `CLAUDE.md` is loaded.',
          { severity: 'warning', help: 'Rename it with `git mv`.', anchor: 'file' },
        ),
      );
    }
  }
  await checkHookCommands(project, inventory);
  inventory.budget = await checkContext(
    project,
    uniqueBy(loaded, ({ source }) => source.path),
    listing,
  );
  return inventory;
}

function open<Result>(
  project: Project,
  path: string,
  home: string,
  check: (file: ConfigFile) => Result | Promise<Result>,
): Promise<Result | undefined> {
  return project.open(path, home, (file) => {
    checkKnownSecrets(file);
    return check(file);
  });
}

async function checkFolder(
  project: Project,
  home: string,
  inventory: Inventory,
): Promise<{ loaded: Loaded[]; listing: string }> {
  const { files, policy } = project.context;
  const folder = posix.join(home, '.claude');
  const markdownIn = async (name: string): Promise<string[]> =>
    (await files.below(`${folder}/${name}`)).filter((path) => /\.md$/i.test(path));
  const each = async <Result>(
    paths: string[],
    check: (file: ConfigFile) => Result | Promise<Result>,
  ): Promise<NonNullable<Result>[]> => {
    const results = await Promise.all(paths.map((path) => open(project, path, home, check)));
    return results.filter((result) => result !== undefined && result !== null);
  };

  await checkPlacement(project, home);
  for (const name of ['settings.json', 'settings.local.json']) {
    await open(project, `${folder}/${name}`, home, (file) => {
      const isDotfiles = project.paths.some((path) =>
        /^(\.(zshrc|bashrc|stow-local-ignore)|[^/]+\/\.(zshrc|bashrc))$/.test(path),
      );
      const root = checkSettings(file, policy.claude, isDotfiles);
      inventory.settings.push({ file, root });
      inventory.hooks.push(...checkHookWiring(file, get(root, 'hooks'), 'settings', policy.claude));
    });
  }
  const loaded = (await each(await markdownIn('rules'), (file) => checkRule(project, file))).flat();

  const inSkills = await markdownIn('skills');
  const namesOf = (path: string): string[] => path.slice(`${folder}/skills/`.length).split('/');
  const skillPaths = inSkills.filter((path) => namesOf(path)[1] === 'SKILL.md' && namesOf(path)[0] !== 'synced');
  const skillFolders = inSkills
    .filter((path) => path.endsWith('/SKILL.md') && namesOf(path).length > 1)
    .map((path) => path.slice(0, -'SKILL.md'.length));
  const strays = inSkills.filter(
    (path) =>
      !skillPaths.includes(path) &&
      !skillFolders.some((skill) => path.startsWith(skill) && path !== `${skill}SKILL.md`),
  );
  await each(strays, (file) => checkStraySkill(file, namesOf(file.path)));
  const skills: Skill[] = await each(skillPaths, (file) =>
    checkSkill(project, file, namesOf(file.path)[0] ?? '', 'skill'),
  );
  const commandPaths = (await markdownIn('commands')).filter((path) => !/\/readme\.md$/i.test(path));
  const commands: Skill[] = await each(commandPaths, (file) =>
    checkSkill(project, file, posix.basename(file.path).slice(0, -3), 'command'),
  );
  for (const { name, document } of commands) {
    const skill = skills.find((one) => one.name === name && one.document.source !== document.source);
    if (skill && document.path === `${folder}/commands/${name}.md` && !isDocumentation(document.path)) {
      document.flag(
        'duplicate-name',
        FILE_START,
        `The skill ${code(skill.document.path)} has the same name and wins, so this command never runs.`,
        { severity: 'warning', anchor: name },
      );
    }
  }
  const agents: Agent[] = await each(await markdownIn('agents'), (file) =>
    checkAgent(project, file, [...skills, ...commands]),
  );
  checkDuplicateAgents(agents);
  for (const [owners, kind] of [
    [[...skills, ...commands], 'skill'],
    [agents, 'agent'],
  ] as const) {
    for (const { document } of owners)
      inventory.hooks.push(...checkHookWiring(document, get(document.fields, 'hooks'), kind, policy.claude));
  }

  const listed = [...skills, ...commands];
  const tokens = estimateTokens(listed.map(({ listing }) => listing).join(''));
  const longest = listed.toSorted((a, b) => b.listing.length - a.listing.length)[0];
  if (tokens > SIZES.listingTokens) {
    longest?.document.flag(
      'context-size',
      FILE_START,
      `The descriptions of the skills and commands come to about ${plural(tokens, 'token')}, and this is the longest. The listing has 1% of the context window, so some are cut.`,
      { anchor: 'listing', help: 'Shorten them, or set `disable-model-invocation` on those that only people start.' },
    );
  }
  return { loaded, listing: [...listed, ...agents].map(({ listing }) => listing).join('') };
}

async function checkContext(project: Project, loaded: Loaded[], listing: string): Promise<ContextSize> {
  const [first] = loaded;
  const lines = loaded.reduce((sum, { text }) => sum + linesIn(text), 0);
  if (first && loaded.length > 1 && lines > ALWAYS_LOADED_LINES) {
    project.flagIn(first.source)(
      'context-size',
      FILE_START,
      `${plural(lines, 'line')} from ${plural(loaded.length, 'file')} are loaded at every start. Imports and rules without \`paths\` save nothing.`,
      { anchor: 'memory' },
    );
  }
  const agentsFile = first && (await project.context.files.resolve('AGENTS.md'));
  if (
    agentsFile?.kind === 'file' &&
    !loaded.some(({ source, text }) => source.path === agentsFile.path || text.includes('AGENTS.md'))
  ) {
    await project.open('AGENTS.md', '', ({ source, flag }) => {
      if (source.text !== first?.source.text)
        flag('misplaced-file', FILE_START, 'Claude Code reads `AGENTS.md` only through an import or a symlink.', {
          severity: 'notice',
          help: 'Add `@AGENTS.md` to CLAUDE.md.',
          anchor: 'file',
        });
    });
  }
  return { lines: lines + linesIn(listing), tokens: estimateTokens(loaded.map(({ text }) => text).join('') + listing) };
}
