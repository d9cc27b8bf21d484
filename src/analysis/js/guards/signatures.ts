// Names each guard by its meaning, so that two versions of a file can be compared in time linear in their size.
import { childrenOf, type Guard, type GuardNode } from './graph.js';

/** All of a node but its place and its children. */
function labelOf(node: GuardNode | undefined): string {
  if (node?.is === 'step') return `step ${node.exception} ${node.rejection}`;
  return node && 'of' in node ? node.is : JSON.stringify({ ...node, at: 0 });
}

/** Gives the same number to guards, of any graph, that differ only in where they stand. */
export class Signatures {
  readonly #numbers = new Map<string, number>();
  readonly #known = new Map<readonly GuardNode[], Int32Array>();

  of(nodes: readonly GuardNode[], root: Guard): number {
    const signatures = this.#known.get(nodes) ?? new Int32Array(nodes.length + 1);
    this.#known.set(nodes, signatures);
    if (!signatures[root])
      for (const circle of componentsBelow(nodes, root, signatures)) this.#name(nodes, circle, signatures);
    return signatures[root] ?? 0;
  }

  /** Guards that lead to each other are named together, each by its place among them. */
  #name(nodes: readonly GuardNode[], members: readonly Guard[], signatures: Int32Array): void {
    const places = new Map(members.map((guard, at) => [guard, at]));
    const describe = (guard: Guard): string =>
      `${labelOf(nodes[guard])} ${childrenOf(nodes[guard]).map((child) => signatures[child] || `@${places.get(child)}`)}`;
    const whole = this.#numberOf(members.map(describe).join('\n'));
    for (const [guard, at] of places) signatures[guard] = at === 0 ? whole : this.#numberOf(`${whole} ${at}`);
  }

  #numberOf(text: string): number {
    return this.#numbers.get(text) ?? this.#numbers.set(text, this.#numbers.size + 1).size;
  }
}

/** The strongly connected components, the lowest first, by Gabow's algorithm. The caller marks each as `done` in turn. */
function* componentsBelow(nodes: readonly GuardNode[], root: Guard, done: Int32Array): Generator<Guard[]> {
  const open: Guard[] = [];
  const depths = new Map<Guard, number>();
  const starts: number[] = [];
  const path: { guard: Guard; next: number }[] = [];
  const enter = (guard: Guard): void => {
    depths.set(guard, open.length);
    starts.push(open.length);
    open.push(guard);
    path.push({ guard, next: 0 });
  };
  enter(root);
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const child = childrenOf(nodes[step.guard])[step.next++];
    if (child === undefined) {
      path.pop();
      if (starts.at(-1) === depths.get(step.guard)) yield open.splice(starts.pop() ?? 0);
    } else if (!done[child]) {
      const depth = depths.get(child);
      if (depth === undefined) enter(child);
      else while ((starts.at(-1) ?? 0) > depth) starts.pop();
    }
  }
}
