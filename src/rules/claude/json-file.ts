import { groupBy } from '../../core/collections.js';
import { code } from '../../core/wording.js';
import { type DataNode, describe, entriesOf, itemsOf, type ObjectNode } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import type { ConfigFile } from './project.js';

/** Parses a configuration file. `loss` says what is lost when Claude Code cannot. */
export function readJson({ source, flag }: ConfigFile, loss: string): ObjectNode | undefined {
  const { root, fault } = parseJson(source.text);
  if (fault) {
    // Claude Code takes a blank file for an empty configuration.
    const severity = source.text.trim() === '' ? 'warning' : undefined;
    flag('invalid-json', fault, `This is not valid JSON: ${fault.reason}. Claude Code drops the whole file, ${loss}.`, {
      anchor: fault.reason,
      severity,
    });
    return undefined;
  }
  if (root.kind !== 'object') {
    flag('invalid-json', root, `The file holds ${describe(root)}, not an object. Claude Code drops it, ${loss}.`);
    return undefined;
  }
  const visit = (node: DataNode): void => {
    for (const [key, entries] of groupBy(entriesOf(node), (entry) => entry.key)) {
      // Some people write comments as keys, and repeat those.
      for (const entry of /^(\/\/|#|_|\$?comment)/.test(key) ? [] : entries.slice(0, -1)) {
        const severity = entry.value.kind === 'scalar' ? 'warning' : undefined;
        flag(
          'duplicate-key',
          entry,
          `${code(key)} appears again further down in the same object, so what stands here is lost.`,
          { severity },
        );
      }
    }
    for (const child of [...entriesOf(node).map(({ value }) => value), ...itemsOf(node)]) visit(child);
  };
  visit(root);
  return root;
}
