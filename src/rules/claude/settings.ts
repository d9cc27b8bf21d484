import { EVENTS, PERMISSION_KEYS, SETTING_NAMES, SETTINGS } from '../../analysis/claude/claude-code.js';
import type { JsonFile } from '../../analysis/claude/json-file.js';
import type { Project } from '../../analysis/claude/project.js';
import { own } from '../../core/collections.js';
import { nearMiss } from '../../core/nearest.js';
import { code } from '../../core/wording.js';
import { type DataNode, describe, entriesOf, type Entry, scalarOf, stringOf } from '../../syntax/data.js';
import { defineRules, files } from '../define.js';
import { page, permissions, settings, SILENT } from './examples.js';
import { checkJson } from './json-file.js';
import { type Judged, WHOLE_FILE } from './judge.js';
import { checkPermissions } from './permissions.js';
import { checkNamedSecrets } from './secrets.js';
import { checkEnabledPlugins, checkValue, losesNothing } from './setting-values.js';

/** Keys that other tools or older guides use, and what does their job here. */
const FOREIGN_KEYS: Record<string, string> = {
  allowedTools: 'permissions.allow',
  disallowedTools: 'permissions.deny',
  deniedTools: 'permissions.deny',
  ignorePatterns: 'permissions.deny',
};

const GRANTS =
  'Remove it. Under `permissions` it would let Claude act without asking, so move it only if that is meant.';

/** Checks all of a settings file but its hooks. */
export function checkSettings(file: Judged<JsonFile>, project: Project, isDotfiles: boolean): void {
  const extra = project.policy.claude;
  const { root } = file;
  checkJson(file, 'with its hooks and permission rules');
  for (const entry of entriesOf(root)) {
    const { key, value } = entry;
    // In a repository of dotfiles, this file becomes the user's own settings.
    const isPersonal = isDotfiles && (SETTINGS.user.includes(key) || SETTINGS.local.includes(key));
    if (!extra.settings.includes(key) && !isPersonal) checkKey(file, entry);
    if (!extra.settings.includes(key)) checkValue(file, entry, isDotfiles, extra);
    if (key === 'permissions') checkPermissions(file, value, project);
    if (key === 'env') checkEnvironment(file, value);
    if (key === 'disableAllHooks' && scalarOf(value) === true)
      file.flag('hooks-disabled', entry, 'This turns off every hook, so nothing that they guard is guarded.');
  }
  checkEnabledPlugins(file);
  checkNamedSecrets(file, root);
}

function checkKey({ path, flag }: Judged, entry: Entry): void {
  const { key } = entry;
  const ignored = (reason: string, help: string): void =>
    flag('settings-ignored', entry, `${code(key)} ${reason}, so it does nothing here.`, {
      help,
      impact: losesNothing(entry.value) ? 'none' : undefined,
    });
  if (key === 'includeCoAuthoredBy')
    flag('settings-key', entry, '`includeCoAuthoredBy` is deprecated.', {
      impact: 'none',
      help: 'Use `attribution`.',
    });
  if (SETTINGS.managed.includes(key))
    return ignored('is read only from managed settings', "Ask the organisation's administrator to set it.");
  if (SETTINGS.user.includes(key))
    return ignored('is read only from user or managed settings', 'Move it to `~/.claude/settings.json`.');
  if (SETTINGS.nowhere.includes(key))
    return ignored(
      'is read from no settings file',
      key === 'mcpServers' ? 'Move it to `.mcp.json` at the root of the repository.' : 'Set it with `/config`.',
    );
  if (SETTINGS.local.includes(key))
    return path.endsWith('.local.json')
      ? undefined
      : ignored('is not read from the shared file', 'Move it to `.claude/settings.local.json`.');
  if (key === 'enableArtifact' && scalarOf(entry.value) === true)
    return ignored('can only be turned off by a project', 'Remove it.');
  if (SETTING_NAMES.includes(key)) return;
  if (own(EVENTS, key)) return ignored('is a hook event outside `hooks`', 'Move it under `"hooks": { … }`.');
  if (PERMISSION_KEYS.includes(key))
    return ignored(
      'stands outside `permissions`',
      key === 'allow' || scalarOf(entry.value) === 'bypassPermissions'
        ? GRANTS
        : 'Move it under `"permissions": { … }`.',
    );
  const meant = own(FOREIGN_KEYS, key) ?? nearMiss(key, SETTING_NAMES);
  if (meant)
    flag('settings-key', entry, `There is no setting ${code(key)}, so it does nothing.`, {
      help: `Write ${code(meant)}${meant === 'permissions.allow' ? ', if Claude is to use all of these without asking' : ''}.`,
      correction: own(FOREIGN_KEYS, key) ? undefined : { meant },
    });
}

function checkEnvironment({ flag }: Judged, environment: DataNode): void {
  for (const { key, value } of entriesOf(environment)) {
    if (/\$\{?(PATH|HOME|PWD|CLAUDE_PROJECT_DIR)\b/.test(stringOf(value) ?? ''))
      flag('settings-value', value, `Variables are not expanded under \`env\`, so ${code(key)} gets this very text.`, {
        anchor: key,
        impact: 'silent',
        help: 'Write the value out, or export it to `$CLAUDE_ENV_FILE` in a `SessionStart` hook.',
      });
    if (typeof scalarOf(value) === 'string') continue;
    // Whether a number or boolean is turned into text is not documented.
    const isScalar = value.kind === 'scalar' && value.value !== null;
    const effect = isScalar ? 'A value that the schema rejects loses the whole file' : WHOLE_FILE;
    flag('settings-value', value, `\`env\` maps names to strings, but ${code(key)} is ${describe(value)}. ${effect}.`, {
      anchor: key,
      uncertain: isScalar ? 'unproven' : undefined,
      help: 'Put the value in quotes.',
    });
  }
}

export const SETTING_RULES = defineRules('claude', page('hooks'), {
  'hooks-disabled': {
    severity: 'warning',
    title: 'All hooks are turned off',
    why: '`disableAllHooks` in a shared file turns them off for the whole team.',
    help: 'Remove it, or set it in `.claude/settings.local.json` while debugging.',
    bad: settings({ disableAllHooks: true }),
    good: files({ '.claude/settings.json': '{}\n' }),
  },
  'settings-key': {
    severity: 'warning',
    title: 'A misspelt or outdated setting',
    why: SILENT,
    help: 'Correct the name. If the key is new, list it under `claude.settings` in the policy.',
    bad: settings({ permisions: {} }),
    good: permissions({}),
    source: page('settings'),
  },
  'settings-value': {
    severity: 'error',
    title: 'A setting of the wrong type',
    why: 'One value that the schema rejects loses the whole file.',
    help: 'Give it the type that the setting takes.',
    bad: permissions({ deny: 'Read(.env)' }),
    good: permissions({ deny: ['Read(.env)'] }),
    source: page('settings'),
  },
  'settings-ignored': {
    severity: 'error',
    title: 'A setting that is not read from this file',
    why: SILENT,
    help: 'Move it to the file that it is read from.',
    bad: settings({ allowManagedHooksOnly: true }),
    good: settings({}),
    source: page('settings'),
  },
});
