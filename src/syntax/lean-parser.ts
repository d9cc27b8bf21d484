import { type AnyNode, Parser } from 'acorn';

/**
 * A node that is quick to make and to link. With acorn's own, `parent` would change the shape of every node, and
 * eslint-scope's `range` would take an array for each.
 */
class LeanNode {
  type = '';
  end = 0;
  parent: AnyNode | undefined = undefined;

  constructor(readonly start: number) {}

  get range(): [number, number] {
    return [this.start, this.end];
  }
}

/** Through acorn's interface for plugins. */
export class LeanParser extends Parser {
  declare start: number;

  startNode(): LeanNode {
    return new LeanNode(this.start);
  }

  startNodeAt(start: number): LeanNode {
    return new LeanNode(start);
  }

  copyNode(node: LeanNode): LeanNode {
    return Object.assign(new LeanNode(node.start), node);
  }
}
