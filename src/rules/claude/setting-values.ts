import {
  CLAUDE_CODE_VERSION,
  NOT_FROM_PROJECT,
  SETTING_SHAPES,
  SETTINGS,
  STRICT_SETTINGS,
} from '../../analysis/claude/claude-code.js';
import type { JsonFile } from '../../analysis/claude/json-file.js';
import { type Mismatch, mismatches } from '../../analysis/claude/shapes.js';
import { own, words } from '../../core/collections.js';
import { nearMiss } from '../../core/nearest.js';
import { choices, code, listOf } from '../../core/wording.js';
import type { ExtraNames } from '../../policy/policy.js';
import { type DataNode, describe, entriesOf, type Entry, entryOf, get, itemsOf, scalarOf } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { page, settings } from './examples.js';
import { type Flag, type Judged, WHOLE_FILE } from './judge.js';

const KINDS: Record<string, string> = {
  array: 'a list',
  object: 'an object',
  string: 'a string',
  number: 'a number',
  boolean: '`true` or `false`',
  null: '`null`',
};

export const kindsInWords = (kinds: readonly string[]): string => kinds.map((kind) => KINDS[kind]).join(' or ');

/** An empty value asks for what happens anyway. */
export const losesNothing = (value: DataNode): boolean =>
  value.kind === 'scalar'
    ? value.value === false || value.value === ''
    : entriesOf(value).length + itemsOf(value).length === 0;

/** These have checks of their own, which say more. */
const CHECKED_ELSEWHERE = /^(env\.|permissions\.(allow|ask|deny|defaultMode|additionalDirectories)$)/;

/** Holds a setting, and all that is nested in it, against its declared type and scope. */
export function checkValue({ flag }: Judged, entry: Entry, isDotfiles: boolean, extra: ExtraNames): void {
  const { key, value } = entry;
  const shape = key === 'hooks' ? { keys: {}, rest: 'any' as const } : own(SETTING_SHAPES, key);
  for (const mismatch of shape ? mismatches(value, shape, [key]) : []) {
    const isDeclared = mismatch.path.some((name) => extra.settings.includes(name));
    if (!CHECKED_ELSEWHERE.test(mismatch.path.join('.')) && !isDeclared) reportMismatch(flag, mismatch);
  }
  if (isDotfiles || Object.values(SETTINGS).some((keys) => keys.includes(key))) return;
  for (const [top, ...nested] of NOT_FROM_PROJECT.map((name) => name.split('.'))) {
    const last = nested.at(-1);
    const found = top !== key ? undefined : last ? entryOf(get(value, ...nested.slice(0, -1)), last) : entry;
    if (!found) continue;
    flag(
      'settings-ignored',
      found,
      `${code([top, ...nested].join('.'))} is not read from a project's settings, so it does nothing here.`,
      {
        impact: losesNothing(found.value) ? 'none' : 'silent',
        help: 'Remove it here. It belongs in user or managed settings.',
      },
    );
  }
}

function reportMismatch(flag: Flag, { node, path, is, expected }: Mismatch): void {
  const name = path.join('.');
  if (is === 'unknown') {
    const meant = path[0] === 'permissions' ? undefined : nearMiss(path.at(-1) ?? '', expected);
    if (meant)
      flag('settings-key', node, `There is no setting ${code(name)}, so it does nothing.`, {
        help: `Write ${code(meant)}.`,
        correction: { meant },
      });
  } else if (is === 'missing')
    flag(
      'settings-value',
      node,
      `${code(name)} lacks ${listOf(expected.map((key) => code(key)))}, so it does not take effect.`,
      { anchor: name, impact: 'silent', help: 'Add it.' },
    );
  else if (is === 'value')
    flag(
      'settings-value',
      node,
      `Claude Code ${CLAUDE_CODE_VERSION} does not take this value for ${code(name)}, so it has no effect.`,
      { anchor: name, uncertain: 'newer-name', help: `Use ${choices(expected)}.` },
    );
  else {
    const isStrict = STRICT_SETTINGS.includes(name);
    const effect = isStrict ? `. ${WHOLE_FILE}` : ', so it does not take effect';
    flag(
      'settings-value',
      node,
      `${code(name)} must be ${kindsInWords(expected)}, not ${describe(node as DataNode)}${effect}.`,
      { anchor: name, impact: isStrict ? undefined : 'silent' },
    );
  }
}

const BUILT_IN_MARKETPLACES = words('claude-plugins-official synced skills-dir');

export function checkEnabledPlugins({ flag, root }: Judged<JsonFile>): void {
  const declared = entriesOf(get(root, 'extraKnownMarketplaces') ?? get(root, 'additionalMarketplaces'));
  const alias = get(root, 'extraKnownMarketplaces') && entryOf(root, 'additionalMarketplaces');
  if (alias)
    flag('settings-ignored', alias, 'This alias is not read beside `extraKnownMarketplaces`.', {
      help: 'Merge the two.',
    });
  const enabled = entriesOf(get(root, 'enabledPlugins'));
  const marketplaceOf = ({ key }: Entry): string => key.split('@')[1] ?? '';
  for (const entry of enabled.filter(({ value }) => scalarOf(value) !== false)) {
    const warn = (message: string, help: string): void => flag('plugin-not-enabled', entry, message, { help });
    const marketplace = marketplaceOf(entry);
    // People add marketplaces by hand too, so only one that was evidently meant is a fault.
    const meant = declared.find(
      ({ key }) =>
        !enabled.some((one) => marketplaceOf(one) === key) &&
        (key.endsWith(`-${marketplace}`) || marketplace.endsWith(`-${key}`) || nearMiss(marketplace, [key])),
    );
    if (marketplace === '')
      warn('A plugin is named together with its marketplace, so this enables nothing.', 'Write `PLUGIN@MARKETPLACE`.');
    else if (entry.value.kind === 'array') warn('Only `true` enables a plugin.', 'Write `true`.');
    else if (meant && !BUILT_IN_MARKETPLACES.includes(marketplace) && !declared.some(({ key }) => key === marketplace))
      warn(
        `The marketplace is declared as ${code(meant.key)}, so ${code(marketplace)} is not found.`,
        "Use the `name` in the marketplace's own file in both places.",
      );
  }
}

export const ENABLED_PLUGIN_RULES = defineRules('claude', page('settings'), {
  'plugin-not-enabled': {
    severity: 'warning',
    title: 'An entry of `enabledPlugins` that enables nothing',
    why: "The team goes without the plugin's hooks and skills, and nothing says so.",
    help: 'Write `"PLUGIN@MARKETPLACE": true`.',
    bad: settings({ enabledPlugins: { lint: true } }),
    good: settings({ enabledPlugins: { 'lint@tools': true } }),
  },
});
