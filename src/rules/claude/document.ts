import { type Fields, MODEL_ALIASES } from '../../analysis/claude/claude-code.js';
import { booleanOf, type Document, textOf } from '../../analysis/claude/document.js';
import { own } from '../../core/collections.js';
import { didYouMean, nearMiss } from '../../core/nearest.js';
import { choices, code } from '../../core/wording.js';
import type { ExtraNames } from '../../policy/policy.js';
import { type DataNode, describe, entriesOf, type Entry, scalarOf } from '../../syntax/data.js';
import { defineRules } from '../define.js';
import { correctionOf } from './corrections.js';
import { MANUAL, page, skill } from './examples.js';
import type { Judged } from './judge.js';

/** `loss` says what happens when the frontmatter cannot be read. */
export function checkFrontmatter(file: Judged<Document>, loss: string): void {
  const { fault, late, bodyStart } = file;
  const { text } = file.source;
  // Without a `key:` line, the dashes at the top are only a rule across the page.
  if (fault && /^[\w-]+:/m.test(text.slice(0, bodyStart || 200))) {
    // Whether Claude Code forgives a colon in the indented rest of a value is not documented.
    const isContinued = /^[\w-]+:[ \t]+[^\s"'].*\r?\n[ \t]+\S/.test(
      text.slice(text.lastIndexOf('\n', fault.start - 1) + 1, bodyStart),
    );
    const message = `The frontmatter cannot be read (${code(fault.reason)}), so ${isContinued ? 'it may be that ' : ''}${loss}.`;
    const help = isContinued ? 'Start the value with `>-` on a line of its own.' : undefined;
    file.flag('invalid-frontmatter', fault, message, {
      anchor: fault.reason,
      help,
      uncertain: isContinued ? 'unproven' : undefined,
    });
  }
  if (late) {
    file.flag('invalid-frontmatter', late, `Frontmatter counts only on the first line, so ${loss}.`, {
      help: 'Move it to the very top.',
      uncertain: late.followsText ? 'unproven' : undefined,
    });
  }
}

/** `confusions` are fields of other kinds of file, each with what goes wrong and what to write. */
export function checkFields(
  document: Judged<Document>,
  known: Fields,
  confusions: Record<string, [effect: string, help: string]>,
  extra: ExtraNames,
): void {
  for (const entry of entriesOf(document.fields)) {
    const { key } = entry;
    const type = own(known, key);
    if (type) checkValue(document, entry, type);
    if (type || extra.fields.includes(key)) continue;
    const meant = nearMiss(key, Object.keys(known));
    const [effect, help] = own(confusions, key) ?? (meant ? ['it is ignored', `Write ${code(meant)}.`] : []);
    const impact = meant && asksForDefault(meant, entry.value) ? 'none' : undefined;
    if (effect)
      document.flag('frontmatter-field', entry, `There is no field ${code(key)} here, so ${effect}.`, {
        help: impact
          ? ASKS_FOR_DEFAULT
          : meant === 'allowed-tools'
            ? 'Remove it. Only if these tools are to run without asking, write `allowed-tools`.'
            : help,
        correction: impact || own(confusions, key) ? undefined : correctionOf(key, Object.keys(known)),
        impact,
      });
  }
}

const ASKS_FOR_DEFAULT = 'Remove it. It asks for what happens anyway.';

const DEFAULTS: Record<string, RegExp> = {
  'user-invocable': /^(true|yes|on|1)$/i,
  'disable-model-invocation': /^(false|no|off|0)$/i,
  background: /^(false|no|off|0)$/i,
  context: /^(inline|main|default|inherit|none)$/i,
  isolation: /^(none|false)$/i,
  memory: /^(none|false)$/i,
  model: /^inherit$/,
};

const asksForDefault = (key: string, value: DataNode): boolean => own(DEFAULTS, key)?.test(textOf(value)) ?? false;

function checkValue({ flag }: Judged<Document>, { key, value }: Entry, type: Fields[string]): void {
  const text = textOf(value);
  if (scalarOf(value) === null) return;
  const wrong = (expected: string, more = {}): void =>
    flag('frontmatter-value', value, `${code(key)} must be ${expected}, so this value has no effect.`, {
      anchor: key + text,
      ...more,
      ...(asksForDefault(key, value) && { impact: 'none', help: ASKS_FOR_DEFAULT }),
    });
  if (type === 'boolean' && booleanOf(value) === undefined) wrong('`true` or `false`');
  else if (type === 'number' && !/^[1-9]\d*$/.test(text)) wrong('a positive whole number');
  else if (type === 'text' && value.kind !== 'scalar')
    wrong(`text, not ${describe(value)}`, { impact: 'silent', help: 'Put it in quotes.' });
  else if (Array.isArray(type) && !type.includes(text) && !(key === 'effort' && /^\d+$/.test(text))) {
    wrong(choices(type), {
      impact: key === 'color' ? 'none' : undefined,
      uncertain: nearMiss(text, type) ? undefined : 'newer-name',
      help: didYouMean(text, type).trim() || undefined,
      correction: correctionOf(text, type),
    });
  } else if (
    key === 'model' &&
    !MODEL_ALIASES.includes(text.toLowerCase().replace(/\[1m\]$/, '')) &&
    !/claude|^arn:/.test(text)
  ) {
    const message = `${code(text)} is neither an alias nor the full id of a Claude model.`;
    flag('frontmatter-value', value, message, {
      uncertain: nearMiss(text, MODEL_ALIASES.slice(0, 5)) ? undefined : 'newer-name',
      help: `Use ${choices(MODEL_ALIASES.slice(0, 5))}, or a full id.`,
      correction: correctionOf(text, MODEL_ALIASES.slice(0, 5)),
    });
  }
}

export const DOCUMENT_RULES = defineRules('claude', page('skills'), {
  'invalid-frontmatter': {
    severity: 'error',
    title: 'Frontmatter that Claude Code cannot read',
    why: 'A skill then loses all its fields, and an agent is skipped.',
    help: 'Close the quotes, and indent the lines that continue a value.',
    bad: skill('description: "Drafts release notes'),
    good: skill('description: Drafts release notes. Triggers: changelog, release.'),
  },
  'frontmatter-field': {
    severity: 'warning',
    title: 'A frontmatter field that is ignored',
    why: 'The file loads, but without the restriction or behaviour that the field asks for.',
    help: 'Correct the name. If the field is new, list it under `claude.fields` in the policy.',
    bad: skill('disable-model-invokation: true'),
    good: skill(MANUAL),
  },
  'frontmatter-value': {
    severity: 'error',
    title: 'A frontmatter value that is not understood',
    why: 'The field falls back to its default.',
    help: 'Use one of the values that the field takes.',
    bad: skill('disable-model-invocation: always'),
    good: skill(MANUAL),
  },
});
