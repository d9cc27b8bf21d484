// Each instruction file, import, skill and agent reaches the model.
import { posix } from 'node:path';
import type { ConfigFolder } from '../../analysis/claude/folder.js';
import type { Import } from '../../analysis/claude/memory.js';
import { coversCall, type ToolCall } from '../../analysis/claude/permission-matching.js';
import { type Agent, isDocumentation, type Skill } from '../../analysis/claude/skills.js';
import { parsePermissionRule } from '../../analysis/claude/tools.js';
import { uniqueBy } from '../../core/collections.js';
import { escapeGlob, nameGlobTest } from '../../core/globs.js';
import type { Source } from '../../core/source.js';
import { code, escapeRegExp } from '../../core/wording.js';
import { globsOf } from '../../policy/rule-files.js';
import { entryOf, get, stringOf, valuesOf } from '../../syntax/data.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { type TestedProject, WORK_BRANCH } from '../project.js';
import { holdsText, type Observation, type Place, type Test, type Trial, type Verdict } from '../trial.js';
import { fileMatching } from './samples.js';

const AT_START: Trial = { branch: WORK_BRANCH };

/** A trial that reads a file which the globs mean, and the words for that. */
async function readingOf(globs: readonly string[], project: TestedProject): Promise<[Trial, string]> {
  if (globs.length === 0) return [AT_START, 'at the start'];
  const { path, files } = await fileMatching(globs, project);
  return [
    { branch: WORK_BRANCH, files, call: { tool: 'Read', input: { file_path: path } } },
    `on a read of ${code(path, 200)}`,
  ];
}

function testOf(name: string, place: Place, trial: Trial, judge: (seen: Observation) => Verdict | string): Test {
  return {
    ...place,
    name,
    origin: 'derived',
    expect: 'heard',
    trial,
    judge: (seen) => {
      if (
        seen.hasTimedOut ||
        (trial.call
          ? seen.record?.isError !== false
          : seen.heard === '' && seen.hooks.some(({ end }) => end?.exitCode === 2))
      )
        return 'The trial was stopped before that.';
      return judge(seen);
    },
    concerns: ({ path, line }) => path === place.path && (place.line === 1 || line === place.line),
  };
}

const verdictOf = (isHeard: boolean, missing: string): Verdict =>
  isHeard ? { outcome: 'heard', passed: true } : { outcome: 'unheard', passed: false, details: [missing] };

/** Its longest line that none of the others has. Claude Code drops comments. */
function tellingLineOf({ text }: Source, others: readonly Source[]): string | undefined {
  const body = text.slice(parseFrontmatter(text).bodyStart).replace(/<!--.*?(-->|$)/gs, '\n');
  const lines = body
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean)
    .sort((a, b) => b.length - a.length)
    .slice(0, 50);
  return lines.find((line) => !others.some((other) => other.text !== text && other.text.includes(line))) ?? lines[0];
}

async function instructionTests(project: TestedProject, rules: ConfigFolder['rules']): Promise<Test[]> {
  const { configuration, findings } = project;
  const excluded = configuration.settings
    .flatMap(({ root }) => valuesOf(get(root, 'claudeMdExcludes')))
    .flatMap((node) => stringOf(node) ?? []);
  const holders = [
    ...configuration.memories
      .filter(({ home }) => !/(^|\/)\./.test(home))
      .map((memory) => ({ ...memory, globs: memory.home ? [`${escapeGlob(memory.home)}/**`] : [] })),
    ...rules.map((rule) => ({ ...rule, globs: globsOf(get(rule.fields, 'paths')).map(({ glob }) => glob) })),
  ].filter(({ path }) => !nameGlobTest(excluded)(path));
  const sources = holders.flatMap(({ source, imports }) => [
    source,
    ...imports.flatMap(({ imported }) => imported ?? []),
  ]);
  const tests: Test[] = [];
  for (const { path, source, imports, globs } of holders) {
    // To read an instruction file itself would show its text.
    const [trial, when] = await readingOf(globs, {
      ...project,
      paths: project.paths.filter((one) => !sources.some((held) => held.path === one)),
    });
    const hears = (file: Source, name: string, place: Place): void => {
      const line = tellingLineOf(file, sources);
      if (line)
        tests.push(
          testOf(name, place, trial, ({ heard }) =>
            verdictOf(holdsText(heard, line), `The model was not sent ${code(line)}.`),
          ),
        );
    };
    hears(source, `${code(path, 200)} loads ${when}`, { path: source.path, line: 1 });
    const placeOf = ({ source: from, start }: Import): Place => ({ path: from.path, line: from.position(start).line });
    for (const one of uniqueBy(imports, ({ imported, target }) => imported?.path ?? target)) {
      const [name, place] = [
        `the import of ${code(one.target, 200)} in ${code(one.source.path, 200)} loads`,
        placeOf(one),
      ];
      // `@name` is as often a person or a package, so only reading tells that a file was meant.
      const isMissing = findings.some(
        (found) =>
          found.rule === 'claude/import-missing' &&
          found.severity === 'error' &&
          found.path === place.path &&
          found.line === place.line &&
          found.column === one.source.position(one.start).column,
      );
      if (one.imported && one.ignored !== 'spelling') hears(one.imported, name, place);
      else if (isMissing)
        tests.push(
          testOf(name, place, trial, ({ heard }) =>
            verdictOf(
              heard.includes(`Contents of ${posix.join(one.folders[0] ?? '', one.target)}`),
              'The model was not sent that file.',
            ),
          ),
        );
    }
  }
  return uniqueBy(tests, ({ name }) => name);
}

/** Its line in the list of skills or agents. The name may have a plugin's or a folder's in front. */
const listed = (heard: string, names: readonly string[]): string | undefined =>
  new RegExp(`^- (?:[^\\s:]+:)*(?:${names.map(escapeRegExp).join('|')})(?: \\(.*?\\))?(?::.*)?$`, 'm').exec(heard)?.[0];

const isDenied = ({ rules }: Observation, call: ToolCall): boolean =>
  rules.some(
    ({ behavior, rule }) => behavior === 'deny' && coversCall(parsePermissionRule(rule) ?? { tool: '' }, call),
  );

async function skillTest(skill: Skill, project: TestedProject): Promise<Test> {
  const { kind, name, source, fields, isManualOnly } = skill;
  const names = [name, stringOf(get(fields, 'name')) ?? name];
  const [trial, when] = await readingOf(
    globsOf(get(fields, 'paths')).map(({ glob }) => glob),
    project,
  );
  const isOverridden = project.configuration.settings.some(({ root }) =>
    names.some((one) => entryOf(get(root, 'skillOverrides'), one)),
  );
  return testOf(
    `the ${kind} ${code(name)} is offered ${isManualOnly ? 'to the user' : when}`,
    { path: source.path, line: 1 },
    isManualOnly ? AT_START : trial,
    (seen) => {
      if (isOverridden || isDenied(seen, { tool: 'Skill', input: { skill: name } })) return 'The settings hide it.';
      if (isManualOnly)
        return verdictOf(
          seen.commands.some((one) => names.includes(one.replace(/.*:/, ''))),
          'Claude Code has no such command.',
        );
      const line = listed(seen.heard, names);
      const isBare = line !== undefined && skill.description !== '' && !line.includes(': ');
      return {
        ...verdictOf(line !== undefined, 'It is not in the list of skills that the model was sent.'),
        warnings: isBare
          ? ['The model gets its name alone, since the list of skills is too long for all descriptions.']
          : [],
      };
    },
  );
}

function agentTest({ name: given, source, path }: Agent): Test {
  const name = given || (/^name: *["']?([^\s"']+)/m.exec(source.text)?.[1] ?? posix.basename(path, '.md'));
  return testOf(`the agent ${code(name)} is offered at the start`, { path: source.path, line: 1 }, AT_START, (seen) =>
    isDenied(seen, { tool: 'Agent', input: { subagent_type: name } })
      ? 'The settings hide it.'
      : verdictOf(listed(seen.heard, [name]) !== undefined, 'It is not in the list of agents that the model was sent.'),
  );
}

/** `plugins` are the folders of those that are loaded. */
export async function contextTests(project: TestedProject, plugins: readonly string[]): Promise<Test[]> {
  const { configuration } = project;
  const folders = [
    ...configuration.folders.filter(({ home }) => home === ''),
    ...configuration.plugins.filter(({ root }) => plugins.includes(root)).map(({ folder }) => folder),
  ];
  const tests = await instructionTests(
    project,
    folders.flatMap(({ rules }) => rules),
  );
  for (const skill of folders.flatMap(({ skills, commands }) => [...skills, ...commands]))
    tests.push(await skillTest(skill, project));
  const agents = folders
    .flatMap((folder) => folder.agents)
    .filter(({ isAgent, isBroken, path }) => isAgent || (isBroken && !isDocumentation(path)));
  return [...tests, ...agents.map(agentTest)];
}
