import { isTested } from '../analysis/js/tested.js';
import { scriptsIn } from '../analysis/js/script.js';
import { isOwn, lineageOf } from '../analysis/js/types/built-ins.js';
import type { ExplainedUse } from '../core/explanation.js';
import type { Source } from '../core/source.js';
import { code } from '../core/wording.js';
import type { LegacyGroup } from '../policy/policy.js';
import { isAssigned, lastName, walk } from '../syntax/javascript.js';

/** The names of APIs on a line of which no rule has said anything, each with the reason. */
export async function quietNamesOn(
  source: Source,
  line: number,
  group: LegacyGroup,
  known: readonly ExplainedUse[],
): Promise<ExplainedUse[]> {
  const quiet = new Map<number, ExplainedUse>();
  for (const { script, fragment } of await scriptsIn(source.path, source.text, group)) {
    const { facts, parsed } = script;
    walk(parsed.program, (node) => {
      const { start } = node.type === 'MemberExpression' ? node.property : node;
      const position = source.position(fragment?.locate(start) ?? start);
      const name = lastName(node);
      if (!name || position.line !== line || known.some((use) => use.line === line && use.column === position.column))
        return;
      if (node.type === 'Identifier' && !facts.scopes().referenceAt(node)) return;
      const type = node.type === 'MemberExpression' ? facts.types().nameOf(node.object) : 'Window';
      const owners = facts.support
        .names(`.${name}`)
        .filter((owner) => !type || isOwn(type) || lineageOf(type).includes(owner));
      const features =
        type === 'Window'
          ? [facts.support.feature('globals', name)]
          : owners.map((one) => facts.support.feature(`.${name}`, one));
      if (!features.some(Boolean) || /^(window|document|navigator)$/.test(name)) return;
      const isOwnName = isOwn(type) || facts.scopes().variableOf(node) !== undefined;
      const reason = features.every((one) => !one?.lacks.length)
        ? isOwnName
          ? undefined
          : 'Every target has it'
        : isOwnName
          ? "It is the script's own, or a library's, and not the built-in"
          : !type
            ? 'The type of its receiver is not evident, and the name alone does not tell'
            : isTested(node)
              ? 'It is only tested for'
              : isAssigned(node)
                ? 'It is given a value here'
                : 'It is put aside for a test, or the use of its owner is what is reported';
      if (reason)
        quiet.set(position.column, {
          ...position,
          verdict: 'no finding',
          message: `${code(name)}: ${reason.replace(/^./, (first) => first.toLowerCase())}.`,
          mitigations: [],
          read: [],
        });
    });
  }
  return [...quiet.values()];
}
