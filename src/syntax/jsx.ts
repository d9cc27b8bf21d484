// The nodes of JSX, which acorn's types lack.
import type { AnyNode } from 'acorn';
import type { Span } from '../core/rule.js';

interface JsxNode extends Span {
  type: string;
  name?: string;
  expression?: AnyNode;
}

/** An opening tag. */
export interface JsxTag extends Span {
  name: JsxNode;
  attributes: (Span & { name?: JsxNode; value?: JsxNode | null })[];
  parent?: { children: JsxNode[] };
}

export const asTag = (node: AnyNode): JsxTag | undefined =>
  (node.type as string) === 'JSXOpeningElement' ? (node as unknown as JsxTag) : undefined;

/** Nothing for a component. */
export const nativeNameOf = ({ name }: JsxTag): string | undefined =>
  name.type === 'JSXIdentifier' && /^[a-z]/.test(name.name ?? '') ? name.name : undefined;

export const attributesOf = ({ attributes }: JsxTag): (Span & { name: string; value?: AnyNode })[] =>
  attributes.flatMap(({ start, end, name, value }) =>
    name?.type === 'JSXIdentifier'
      ? { start, end, name: name.name ?? '', value: value?.expression ?? (value as AnyNode | null) ?? undefined }
      : [],
  );

export const expressionsInside = ({ parent }: JsxTag): AnyNode[] =>
  (parent?.children ?? []).flatMap(({ expression }) => expression ?? []);
