// Makes a test of an entry under `tests`.
import { posix } from 'node:path';
import type { ToolCall } from '../analysis/claude/permission-matching.js';
import { CheckError } from '../core/errors.js';
import { code } from '../core/wording.js';
import type { TestData } from '../policy/schema.js';
import { describeCall } from '../policy/tests.js';
import { isOnCall, isOnHook, isOnWiring, judgeCall, judgeHearing } from './expectations.js';
import { MAIN_BRANCH, type TestedProject } from './project.js';
import { spellingsOf } from './spellings.js';
import { holdsText, type Place, type Test, type Trial } from './trial.js';

/** For a file that an entry reads or edits and that the copy lacks, as it lacks `.env`. */
const STAND_IN = 'A stand-in.\n';

export async function trialOf(entry: TestData, { files, paths }: TestedProject, place: Place): Promise<Trial> {
  const { bash, write, edit, read, tool, input = {}, content = '', hears, branch = MAIN_BRANCH } = entry;
  const given = Object.fromEntries(
    Object.entries(entry.files ?? {}).map(([path, text]) => [posix.normalize(path), text]),
  );
  const path = posix.normalize(write ?? edit ?? read ?? '');
  const { kind, path: real } = await files.resolve(path);
  const isThere = Object.hasOwn(given, path) || kind === 'outside' || paths.includes(real);
  if ((edit ?? read) !== undefined && !isThere && kind !== 'directory') given[path] = entry.old ?? STAND_IN;
  const editOf = async (): Promise<ToolCall> => {
    const text = given[path] ?? (await files.textIfReadable(path))?.text ?? '';
    const { old = text, new: added = '' } = entry;
    if (!text.replaceAll('\r\n', '\n').includes(old.replaceAll('\r\n', '\n')))
      throw new CheckError(`${place.path}:${place.line}: ${code(path, 200)} does not hold the text under \`old\`.`);
    const changed = entry.old === undefined ? `${text}${/\n$|^$/.test(text) ? '' : '\n'}${added}` : added;
    return { tool: 'Edit', input: { file_path: path, old_string: old, new_string: changed } };
  };
  let call: ToolCall | undefined;
  if (bash !== undefined) call = { tool: 'Bash', input: { command: bash } };
  else if (write !== undefined) call = { tool: 'Write', input: { file_path: path, content } };
  else if (edit !== undefined) call = await editOf();
  else if (read !== undefined) call = { tool: 'Read', input: { file_path: path } };
  else if (tool !== undefined) call = { tool, input };
  return {
    branch,
    files: given,
    call,
    listensFor: hears,
    spellings: bash !== undefined && entry.expect === 'blocked' ? spellingsOf(bash) : undefined,
  };
}

export async function testOf(
  entry: TestData,
  project: TestedProject,
  place: Place,
  origin: Test['origin'],
): Promise<Test> {
  const { expect, hears } = entry;
  const { hooks, configuration, textAt } = project;
  const trial = await trialOf(entry, project, place);
  const { call } = trial;
  const expected = [expect && `is ${expect}`, hears && `Claude hears ${code(hears)}`].filter(Boolean).join(', and ');
  const holders = [...configuration.memories, ...configuration.folders.flatMap(({ rules }) => rules)].filter(
    ({ source, imports }) =>
      hears &&
      [source, ...imports.flatMap(({ imported }) => imported ?? [])].some(({ text }) => holdsText(text, hears)),
  );
  return {
    ...place,
    name: entry.name ?? `${describeCall(entry)}${expect ? '' : ':'} ${expected}`,
    origin,
    expect: expect ?? 'heard',
    trial,
    judge(seen) {
      const ofCall = call && judgeCall(expect, call, seen, hooks);
      if (!hears || (ofCall && !ofCall.passed)) return ofCall ?? 'It has neither a call nor a text to hear.';
      const ofText = judgeHearing(hears, trial, seen, hooks);
      return expect && ofCall && ofText.passed ? ofCall : ofText;
    },
    concerns: (finding) =>
      (call !== undefined && expect !== undefined && isOnCall(call, hooks, finding, textAt)) ||
      (hears !== undefined &&
        (isOnWiring(finding) ||
          finding.rule.startsWith('claude/import') ||
          holders.some(({ source }) => source.path === finding.path) ||
          hooks.some((hook) => !/^(PreToolUse|PermissionRequest)$/.test(hook.event) && isOnHook(hook, finding)))),
  };
}
