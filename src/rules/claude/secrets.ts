import type { Configuration } from '../../analysis/claude/configuration.js';
import type { ConfigFile } from '../../analysis/claude/project.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { type DataNode, entriesOf, itemsOf, stringOf } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { mcp, page, REMOTE } from './examples.js';
import type { Flag, Judge, Judged } from './judge.js';

const KNOWN_FORMATS: [name: string, pattern: RegExp][] = [
  ['an Anthropic key', /\bsk-ant-[\w-]{20,}/g],
  ['an OpenAI key', /\bsk-(proj-[\w-]{20,}|[A-Za-z\d]{32,})/g],
  ['a GitHub token', /\b(gh[pousr]_[A-Za-z\d]{30,}|github_pat_\w{30,})/g],
  ['a GitLab token', /\bglpat-[\w-]{20,}/g],
  ['an AWS access key', /\b(AKIA|ASIA)[A-Z\d]{16}\b/g],
  ['a Slack token', /\bxox[abprs]-[\w-]{20,}/g],
  ['a Stripe key', /\b[sr]k_live_[A-Za-z\d]{20,}/g],
  ['a Google API key', /\bAIza[\w-]{35}/g],
  ['an npm token', /\bnpm_[A-Za-z\d]{36}/g],
];

const SECRET_NAME = /(token|secret|password|passwd|api[-_]?key|access[-_]?key|private[-_]?key|authorization)$/i;
const STAND_IN = /\$|example|your|xxx|change|placeholder|dummy|fake|sample|here|redacted|[<>]|\.\.\.|^op:|0{8}/i;
/** Instructions show made-up keys as examples of what not to write. */
const MADE_UP = /abc|123|test|(.)\1{5}/i;

/** Credentials in a known format, anywhere in a file that Claude Code loads or runs. */
export function checkKnownSecrets(judge: Judge, { folders, memories, mcpFiles, hooks }: Configuration): void {
  const inFolders = folders.flatMap(({ settings, rules, skills, straySkills, commands, agents }): ConfigFile[] =>
    [settings, rules, skills, straySkills, commands, agents].flat(),
  );
  const scripts = hooks.flatMap(({ references }) => references.flatMap(({ script }) => script?.source ?? []));
  for (const source of new Set([...[...inFolders, ...memories, ...mcpFiles].map((file) => file.source), ...scripts]))
    checkFormats(source, judge.flagIn(source));
}

function checkFormats(source: Source, flag: Flag): void {
  for (const [name, pattern] of KNOWN_FORMATS) {
    for (const { 0: secret, index } of source.text.matchAll(pattern)) {
      if (!STAND_IN.test(secret) && (source.path.endsWith('.json') || !MADE_UP.test(secret)))
        flag(
          'secret',
          { start: index, end: index + secret.length },
          `This looks like ${name}, and everyone who can read the repository has it.`,
          { secret, anchor: name },
        );
    }
  }
}

/** Literal values under names such as `API_TOKEN`, and passwords in addresses. */
export function checkNamedSecrets(file: Judged, node: DataNode | undefined, name = ''): void {
  for (const { key, value } of entriesOf(node)) checkNamedSecrets(file, value, key);
  itemsOf(node).forEach((item, at, items) =>
    checkNamedSecrets(file, item, /^--[\w-]+$/.exec(stringOf(items[at - 1]) ?? '')?.[0]),
  );
  const text = stringOf(node);
  if (!node || text === undefined || KNOWN_FORMATS.some(([, pattern]) => text.search(pattern) !== -1)) return;
  const inAddress = /^[\w+]+:\/\/[^\s:/@]+:([^\s@/]+)@(?!localhost|127\.)/.exec(text)?.[1];
  const secret = inAddress ?? (SECRET_NAME.test(name) ? text.replace(/^(Bearer|Basic|token) /i, '') : '');
  if (secret.length < (inAddress ? 8 : 16) || STAND_IN.test(secret) || /\s|^[~./]/.test(secret) || !/\d/.test(secret))
    return;
  const subject = inAddress ? 'This address holds a password' : `${code(name)} holds what looks like a literal secret`;
  file.flag('secret', node, `${subject}, and everyone who can read the repository has it.`, {
    secret,
    anchor: name || 'address',
    uncertain: 'unproven',
  });
}

export const SECRET_RULES = defineRules('claude', page('settings'), {
  secret: {
    severity: 'error',
    title: 'A literal secret',
    why: 'It stays in the history even after it is removed.',
    help: 'Revoke it, and read the new one from the environment, as `${NAME}` in `.mcp.json`.',
    bad: mcp({ ...REMOTE, headers: { Authorization: 'Bearer q7w8e9r0t1y2u3i4o5p6' } }),
    good: mcp({ ...REMOTE, headers: { Authorization: 'Bearer ${TRACKER_TOKEN}' } }),
  },
});
