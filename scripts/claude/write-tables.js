// Writes src/analysis/claude/tables.json from the type declarations of the Agent SDK. The package is only read.
// Usage: node scripts/claude/write-tables.js [VERSION]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Declarations } from './shapes.js';

const TABLE = join(import.meta.dirname, '../../src/analysis/claude/tables.json');

/** The field of each event's input that its matcher is tested against, where that is a closed set. */
const MATCHED_FIELDS = {
  ConfigChange: 'source',
  DirectoryAdded: 'source',
  InstructionsLoaded: 'load_reason',
  PostCompact: 'trigger',
  PreCompact: 'trigger',
  SessionEnd: 'reason',
  SessionStart: 'source',
  Setup: 'trigger',
  StopFailure: 'error',
};

const TOOL_NAMES = {
  FileEdit: 'Edit',
  FileRead: 'Read',
  FileWrite: 'Write',
  ListMcpResources: 'ListMcpResourcesTool',
  ReadMcpResource: 'ReadMcpResourceTool',
};

/** The types cannot say which files may set a key, but their comments do, in a few fixed forms. */
const NOT_FROM_PROJECT = [
  /^(only (honored|read|enforced)|(honored|read) only) (from|when set in) (?!project)[^.]*\b(managed|policy|admin|MDM)/i,
  /^(read|honored) from (user|managed)[^.]* only\b/i,
  /^managed settings only/i,
  /^project and local settings are ignored/i,
  /^ignored in (user, )?project, local/i,
  /^when true \((and )?set in managed settings\)/i,
];

function tablesFrom(folder) {
  const sdk = new Declarations(['sdk.d.ts', 'sdk-tools.d.ts'].map((name) => join(folder, name)));
  const keysOf = (name) => Object.keys(sdk.shapeOf(name).keys ?? {});
  const commonInput = [...keysOf('BaseHookInput'), 'hook_event_name'];
  const events = sdk.shapeOf('HookEvent').values.map((event) => {
    const input = sdk.shapeOf(`${event}HookInput`).keys;
    const [reply] = sdk.namesMatching(new RegExp(`^${event}HookSpecificOutput$`));
    return [
      event,
      {
        input: Object.keys(input).filter((key) => !commonInput.includes(key)),
        reply: reply ? keysOf(reply).filter((key) => key !== 'hookEventName') : [],
        values: input[MATCHED_FIELDS[event]]?.values,
      },
    ];
  });
  const { hooks, ...settings } = sdk.shapeOf('Settings').keys;
  const handlers = hooks.rest.items.keys.hooks.items.oneOf.map((handler) => [handler.keys.type.values[0], handler]);
  const notFromProject = [];
  sdk.eachKey(sdk.typeOf('Settings'), (path, comment) => {
    const sentences = comment.replace(/\s+/g, ' ').split(/(?<=[.;]) /);
    if (sentences.some((sentence) => NOT_FROM_PROJECT.some((form) => form.test(sentence))))
      notFromProject.push(path.join('.'));
  });
  const toolInputs = sdk
    .namesMatching(/^(?!Mcp|Hook|.*HookInput).+Input$/)
    .map((type) => [TOOL_NAMES[type.slice(0, -5)] ?? type.slice(0, -5), keysOf(type)]);
  const toolOutputs = ['Bash', 'FileEdit', 'FileWrite'].map((type) => [
    TOOL_NAMES[type] ?? type,
    keysOf(`${type}Output`),
  ]);
  return {
    version: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).claudeCodeVersion,
    commonInput,
    events: Object.fromEntries(events),
    handlers: Object.fromEntries(handlers),
    settings,
    notFromProject,
    toolInputs: Object.fromEntries(toolInputs),
    toolOutputs: Object.fromEntries(toolOutputs),
  };
}

/** One entry a line, so that a new version shows as a short diff. */
function format(tables) {
  const lines = (value) =>
    typeof value !== 'object'
      ? JSON.stringify(value)
      : Array.isArray(value)
        ? `[\n${value.map((item) => `    ${JSON.stringify(item)}`).join(',\n')}\n  ]`
        : `{\n${Object.entries(value)
            .map(([key, item]) => `    ${JSON.stringify(key)}: ${JSON.stringify(item)}`)
            .join(',\n')}\n  }`;
  return `{\n${Object.entries(tables)
    .map(([key, value]) => `  "${key}": ${lines(value)}`)
    .join(',\n')}\n}\n`;
}

const cwd = mkdtempSync(join(tmpdir(), 'agent-sdk-'));
try {
  const wanted = `@anthropic-ai/claude-agent-sdk@${process.argv[2] ?? 'latest'}`;
  const archive = execFileSync('npm', ['pack', wanted, '--ignore-scripts', '--silent'], {
    cwd,
    encoding: 'utf8',
  }).trim();
  execFileSync(
    'tar',
    ['xzf', archive, ...['sdk.d.ts', 'sdk-tools.d.ts', 'package.json'].map((name) => `package/${name}`)],
    { cwd },
  );
  writeFileSync(TABLE, format(tablesFrom(join(cwd, 'package'))));
} finally {
  rmSync(cwd, { recursive: true, force: true });
}
