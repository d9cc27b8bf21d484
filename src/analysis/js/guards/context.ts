import type { AnyNode } from 'acorn';
import type { Target } from '../../../compat/browsers.js';
import type { MarkupExpression } from '../../../syntax/markup-conditions.js';
import { Accesses } from '../access.js';
import type { ScriptFacts } from '../script-facts.js';
import type { ScriptPiece } from '../script.js';
import { type EvidenceNode, type Graph, type Guard, OPEN } from './graph.js';
import { Values } from './values.js';

type Found = Omit<EvidenceNode, 'is' | 'at' | 'targets'>;

/** What the readers of one script's guards share. The scripts of a file share its graph. */
export class GuardContext {
  readonly facts: ScriptFacts;
  readonly accesses: Accesses;
  readonly values: Values;
  readonly markup: readonly MarkupExpression[];

  constructor(
    readonly piece: ScriptPiece,
    readonly graph: Graph,
  ) {
    this.facts = piece.script.facts;
    this.markup = piece.markup ?? [];
    this.accesses = new Accesses(this.facts);
    this.values = new Values(this.facts, this.accesses, this.markup);
  }

  textOf({ start, end }: AnyNode): string {
    return this.piece.script.text.slice(start, end);
  }

  /** From an offset in the script to one in its file. */
  locate(offset: number): number {
    return this.piece.fragment?.locate(offset) ?? offset;
  }

  /** Without `targets`, it holds for all. */
  evidence(node: AnyNode, found: Found, targets?: readonly Target[]): Guard {
    if (targets?.length === 0) return OPEN;
    return this.graph.add({
      is: 'evidence',
      ...found,
      at: this.locate(node.start),
      targets: targets?.map(({ label }) => label),
    });
  }
}
