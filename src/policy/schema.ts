import * as v from 'valibot';

const described = <Schema extends v.GenericSchema>(schema: Schema, description: string) =>
  v.pipe(schema, v.description(description));

const text = v.pipe(v.string('must be text'), v.nonEmpty('must not be empty'));
const list = (description: string) =>
  described(v.union([text, v.array(text)], 'must be text, or a list of text'), description);
const optionalList = (description: string) => v.optional(list(description));
const oneOf = <const Options extends readonly string[]>(...options: Options) =>
  v.picklist(options, `must be one of ${options.join(', ')}`);
const integer = (minimum: number) =>
  v.pipe(
    v.number('must be a number'),
    v.integer('must be a whole number'),
    v.minValue(minimum, `must be at least ${minimum}`),
  );

const eslintLevel = v.picklist([0, 1, 2, 'off', 'warn', 'warning', 'error']);

const legacyGroup = v.strictObject({
  paths: list('Globs, from the repository root, for the files that old browsers load.'),
  ignore: optionalList('Globs for files that are not checked. They are still searched for polyfills.'),
  targets: optionalList(
    'Browserslist queries, or "browserslist" for the configuration of the project. The default is "ios_saf 9.3".',
  ),
  ecmaVersion: v.optional(
    described(
      v.union([integer(5), v.literal('latest')], 'must be 5, a year from 2015, or latest'),
      'The newest syntax allowed: 5 (the default), a year from 2015, or "latest" to let the targets decide.',
    ),
  ),
  compiled: v.optional(
    described(v.boolean('must be true or false'), 'Whether a build lowers the syntax and adds prefixes.'),
  ),
  polyfills: optionalList(
    'Packages such as core-js, or APIs such as NodeList.prototype.forEach, that are loaded from outside the group.',
  ),
  duplicateTokens: v.optional(
    described(integer(10), 'The shortest block that legacy/duplicate-code reports. The default is 75.'),
  ),
  eslint: v.optional(
    described(
      v.strictObject({
        rules: v.optional(
          v.record(
            v.string(),
            v.union(
              [eslintLevel, v.tupleWithRest([eslintLevel], v.unknown())],
              'must be off, warn or error, or a list that starts with one',
            ),
          ),
        ),
        globals: v.optional(
          v.record(
            v.string(),
            v.union(
              [v.boolean(), v.picklist(['readonly', 'readable', 'writable', 'writeable', 'off'])],
              'must be readonly, writable or off',
            ),
          ),
        ),
      }),
      "ESLint's core rules to run on the group's scripts.",
    ),
  ),
});

const pattern = v.strictObject({
  paths: list('Globs for the files to search. One without a slash matches at any depth.'),
  pattern: described(text, 'A JavaScript regular expression. ^ and $ match at each line.'),
  ignoreCase: v.optional(v.boolean('must be true or false')),
  message: described(text, 'What to tell the author.'),
  severity: v.optional(oneOf('error', 'warning', 'notice')),
});

const guards = v.strictObject({
  branches: optionalList('Branches that Claude may neither commit on nor push to. `release/*` is a glob.'),
  destructive: v.optional(
    described(v.boolean('must be true or false'), 'Whether a person decides on commands that throw work away.'),
  ),
  secrets: optionalList('Files that Claude may not read, by any tool. `!` makes an exception.'),
  forbid: v.optional(
    described(
      v.array(
        v.strictObject({
          command: described(text, 'A program with its leading words, such as "npm install".'),
          message: v.optional(described(text, 'What Claude should do instead.')),
        }),
        'must be a list of entries, each starting with `- command:`',
      ),
      'Commands that Claude may not run.',
    ),
  ),
  beforeCommit: v.optional(described(text, 'A command that must have succeeded on the files as they are.')),
});

const together = v.strictObject({
  changed: list('Globs for the files that may not change alone. One without a slash matches at any depth.'),
  needs: list('Globs for the files of which one must change with them.'),
  message: v.optional(described(text, 'What to tell the author.')),
});

const anyText = (description: string) => v.optional(described(v.string('must be text'), description));
const someText = (description: string) => v.optional(described(text, description));

const test = v.strictObject({
  name: someText('What to call it in the output.'),
  bash: someText('A command. It is never run.'),
  write: someText('The path of a file to write, in a copy of the project.'),
  content: anyText('What `write` writes.'),
  edit: someText('The path of a file to edit.'),
  old: someText('The text that `edit` replaces. Without it, `new` is added at the end.'),
  new: anyText('What `edit` puts in.'),
  read: someText('The path of a file to read.'),
  tool: someText('The name of any other tool.'),
  input: v.optional(
    described(v.record(v.string(), v.unknown(), "must map the tool's parameters to values"), 'What `tool` is given.'),
  ),
  branch: v.optional(
    described(
      v.pipe(text, v.regex(/^(?!main\/)\w[\w+@-]*([./]\w[\w+@-]*)*$/, 'must be the name of a branch')),
      'The branch that is checked out. The default is main.',
    ),
  ),
  files: v.optional(
    described(
      v.record(v.string(), v.string('must be text'), 'must map paths to texts'),
      'Files that are written and staged first.',
    ),
  ),
  expect: v.optional(described(oneOf('blocked', 'asked', 'allowed'), 'What must become of the call.')),
  hears: v.optional(described(v.pipe(text, v.regex(/\S/, 'must not be empty')), 'A text that must reach the model.')),
});

export const policySchema = v.strictObject({
  version: v.optional(
    described(v.literal(1, 'must be 1; a higher one needs a newer Guardrails'), 'The format of this file.'),
  ),
  legacy: v.optional(
    described(
      v.array(legacyGroup, 'must be a list of groups, each starting with `- paths:`'),
      'Groups of files for old browsers.',
    ),
  ),
  rules: v.optional(
    described(
      v.record(v.string(), oneOf('error', 'warning', 'notice', 'off'), 'must map rule ids to levels'),
      'Levels by rule id. `css/*` names a family.',
    ),
  ),
  ignore: optionalList('Globs for files that no rule reads, such as test fixtures.'),
  claude: v.optional(
    described(
      v.strictObject({
        events: optionalList('Hook events.'),
        tools: optionalList('Tool names.'),
        settings: optionalList('Keys of settings.json.'),
        fields: optionalList('Fields of frontmatter, hook handlers and MCP servers.'),
      }),
      'Names that Claude Code has gained since this version of Guardrails.',
    ),
  ),
  patterns: v.optional(described(v.array(pattern, 'must be a list'), 'Text that a change may not add.')),
  protect: optionalList('Paths that Claude may not write and a change may not add. `!` makes an exception.'),
  commands: v.optional(
    described(
      v.strictObject({
        programs: list('Programs that must not run on the host.'),
        wrapper: described(text, 'The command to put in front, such as "docker compose exec web".'),
        action: v.optional(oneOf('warn', 'block')),
      }),
      "For the hook: programs that Claude's Bash calls must run through a wrapper.",
    ),
  ),
  guards: v.optional(described(guards, "For the hook: ready-made guards on Claude's commands and reads.")),
  together: v.optional(described(v.array(together, 'must be a list'), 'Files that change only with others.')),
  tests: v.optional(
    described(v.array(test, 'must be a list of entries'), 'What `guardrails test` plays in the real Claude Code.'),
  ),
  log: v.optional(
    described(v.boolean('must be true or false'), 'Whether the hook keeps its local log for `guardrails stats`.'),
  ),
});

export type PolicyData = v.InferOutput<typeof policySchema>;
export type TestData = v.InferOutput<typeof test>;
export type GroupData = v.InferOutput<typeof legacyGroup>;
