import type { AnyNode } from 'acorn';
import { scriptsIn } from '../../analysis/js/script.js';
import { useReader } from '../../analysis/js/use-reader.js';
import { spanOf } from '../../core/rule.js';
import type { Element } from '../../syntax/html.js';
import { stringValue } from '../../syntax/javascript.js';
import { attributesOf, type JsxTag, nativeNameOf } from '../../syntax/jsx.js';
import { checkForGroups } from '../embedded.js';
import type { CheckedFile, Side } from '../family.js';
import { markupProblems } from './markup.js';

/** The `html/` rules for the elements that JSX writes. */
export function checkJsx(side: Side, file: CheckedFile): Promise<void> {
  return checkForGroups('jsx', side, file, async (group, graph) =>
    (await scriptsIn(file.path, file.source.text, group)).flatMap((piece) => {
      const useAt = useReader(piece, graph);
      return piece.script.facts.tags.flatMap((tag) =>
        markupProblems({ elements: elementOf(tag) }, group.targets).map(({ use, ...problem }) => ({
          ...problem,
          use: use && useAt(tag as unknown as AnyNode, use.lacks, { provision: use.provision }),
        })),
      );
    }),
  );
}

function elementOf(tag: JsxTag): Element[] {
  const name = nativeNameOf(tag);
  // React leaves an attribute out whose value is false.
  const attributes = attributesOf(tag)
    .filter(({ value }) => value?.type !== 'Literal' || (value.value ?? false) !== false)
    .map((one) => ({ ...one, name: one.name.toLowerCase(), value: stringValue(one.value) ?? '', offsets: [] }));
  return name ? [{ name, ...spanOf(tag.name), attributes }] : [];
}
