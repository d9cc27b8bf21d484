import type { ChildNode, Container, Node } from 'postcss';
import { memoize, memoizeWeakly } from '../../core/collections.js';
import { parseStyle } from '../../syntax/css.js';
import type { Piece } from '../pieces.js';
import type { PlaceFinder } from '../place.js';

/** Without all that a formatter may change: case, space, quotes, and the zeros around a number. */
const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/[\s'"]/g, '')
    .replace(/(?<!\d)0+(?=\.)|(?<=\.\d+)0+(?!\d)/g, '')
    .replace(/\.0(?!\d)/g, '');

const headOf = memoizeWeakly((node: ChildNode): string => {
  if (node.type === 'decl') return plain(`${node.prop}:${node.value}`);
  return node.type === 'rule'
    ? plain(node.selector)
    : node.type === 'atrule'
      ? plain(`@${node.name} ${node.params}`)
      : '';
});

const scopeOf = ({ parent }: Node): string =>
  parent && parent.type !== 'root' ? `${scopeOf(parent)} ${headOf(parent as ChildNode)}` : '';

export async function findStylePlaces({ text, extension, fragment }: Piece, finder: PlaceFinder): Promise<void> {
  const { root } = extension
    ? (await import('../../syntax/preprocessed-style.js')).parsePreprocessed(text, extension)
    : parseStyle(text);
  const bodyOf = memoize((container: Container | undefined) => container?.nodes?.map(headOf).join(';'));
  const locate = fragment?.locate ?? ((offset: number) => offset);
  root.walk((node) => {
    const { start, end } = node.source ?? {};
    finder.offer(locate(start?.offset ?? 0), locate((end?.offset ?? 0) + 1), () => {
      const isDeclaration = node.type === 'decl';
      const body = bodyOf(isDeclaration ? node.parent : (node as Container));
      // A declaration is the same for as long as its rule is, and a rule for as long as its declarations are.
      const neighbours = isDeclaration
        ? ['', node.prev(), node.next()].map((one) => (one ? headOf(one as ChildNode) : one))
        : [body];
      return { scope: scopeOf(node), exact: headOf(node), shape: headOf(node), owner: body, neighbours };
    });
  });
}
