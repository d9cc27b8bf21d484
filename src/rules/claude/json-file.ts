import type { JsonFile } from '../../analysis/claude/json-file.js';
import { groupBy } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { type DataNode, describe, entriesOf, itemsOf } from '../../syntax/data.js';
import { defineRules, files } from '../define.js';
import { page, settings } from './examples.js';
import type { Judged } from './judge.js';

/** `loss` says what is lost when Claude Code cannot parse the file. */
export function checkJson({ source, flag, parsed }: Judged<JsonFile>, loss: string): void {
  const { root, fault } = parsed;
  if (fault) {
    // Claude Code takes a blank file for an empty configuration.
    const impact = source.text.trim() === '' ? 'none' : undefined;
    flag('invalid-json', fault, `This is not valid JSON: ${fault.reason}. Claude Code drops the whole file, ${loss}.`, {
      anchor: fault.reason,
      impact,
    });
    return;
  }
  if (root.kind !== 'object') {
    flag('invalid-json', root, `The file holds ${describe(root)}, not an object. Claude Code drops it, ${loss}.`);
    return;
  }
  const visit = (node: DataNode): void => {
    for (const [key, entries] of groupBy(entriesOf(node), (entry) => entry.key)) {
      // Some people write comments as keys, and repeat those.
      for (const entry of /^(\/\/|#|_|\$?comment)/.test(key) ? [] : entries.slice(0, -1)) {
        const impact = entry.value.kind === 'scalar' ? 'silent' : undefined;
        flag(
          'duplicate-key',
          entry,
          `${code(key)} appears again further down in the same object, so what stands here is lost.`,
          { impact },
        );
      }
    }
    for (const child of [...entriesOf(node).map(({ value }) => value), ...itemsOf(node)]) visit(child);
  };
  visit(root);
}

export const JSON_FILE_RULES = defineRules('claude', page('settings'), {
  'invalid-json': {
    severity: 'error',
    title: 'A configuration file is not valid JSON',
    why: 'Claude Code loses the whole file, and under `-p` it does not say so.',
    help: 'Write strict JSON, with no comments and no trailing commas.',
    bad: files({ '.claude/settings.json': '{ "model": "opus", }\n' }),
    good: settings({ model: 'opus' }),
  },
  'duplicate-key': {
    severity: 'error',
    title: 'A key appears twice in one object',
    why: 'Only the last one is read.',
    help: 'Merge the two.',
    bad: files({ '.claude/settings.json': '{ "env": { "A": "1" }, "env": { "B": "2" } }\n' }),
    good: settings({ env: { A: '1', B: '2' } }),
  },
});
