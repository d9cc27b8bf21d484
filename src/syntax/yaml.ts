import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from 'yaml';
import { UncheckableError } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import type { Span } from '../core/rule.js';
import type { DataNode, ParsedData, ScalarNode, SyntaxFault } from './data.js';

/** `locate` maps an offset in `text` to the file, for YAML that is part of one. */
export function parseYaml(text: string, locate = (offset: number): number => offset, uniqueKeys = true): ParsedData {
  // The parser takes a lone CR for text, and would read a file that starts with a comment as nothing else.
  const withLineFeeds = text.replace(/\r(?!\n)/g, '\n');
  const document: Document = parseDocument(withLineFeeds, { prettyErrors: false, uniqueKeys, logLevel: 'silent' });
  const span = ([start = 0, end = 0]: readonly number[]): Span => ({ start: locate(start), end: locate(end) });
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION')
    throw new UncheckableError(`it nests deeper than ${LIMITS.nestingDepth} levels`);
  if (error) return { fault: { ...span(error.pos), reason: error.message.replace(/\.$/, '') } };

  let aliases = 0;
  let fault: SyntaxFault | undefined;
  const convert = (node: unknown, fallback: Span, depth: number): DataNode => {
    if (depth > LIMITS.nestingDepth) throw new UncheckableError(`it nests deeper than ${LIMITS.nestingDepth} levels`);
    const here = isNode(node) && node.range ? span(node.range) : fallback;
    if (isAlias(node)) {
      if (++aliases > LIMITS.yamlAliases)
        throw new UncheckableError(`it expands more than ${LIMITS.yamlAliases} YAML aliases`);
      const target = node.resolve(document);
      if (!target) fault ??= { ...here, reason: 'a value that starts with `*` needs quotes' };
      return convert(target, here, depth + 1);
    }
    if (isSeq(node)) return { kind: 'array', ...here, items: node.items.map((item) => convert(item, here, depth + 1)) };
    if (!isMap(node))
      return { kind: 'scalar', ...here, value: isScalar(node) ? (node.value as ScalarNode['value']) : null };
    const entries = node.items.flatMap(({ key, value }) => {
      const keySpan = isNode(key) && key.range ? span(key.range) : here;
      const converted = convert(value, keySpan, depth + 1);
      const name = String(isScalar(key) ? key.value : key);
      return name === '<<' && converted.kind === 'object'
        ? converted.entries
        : [{ ...keySpan, key: name, value: converted }];
    });
    return { kind: 'object', ...here, entries };
  };
  const root = convert(document.contents, span([0, 0]), 0);
  return fault ? { fault } : { root };
}
