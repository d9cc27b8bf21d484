import type {
  AnyNode,
  AssignmentExpression,
  CallExpression,
  ChainExpression,
  LogicalExpression,
  MemberExpression,
} from 'acorn';
import { canRunEarlier, isFalsyDiscarded, isInList } from '../proofs/order.js';
import { callOf } from '../../syntax/javascript.js';
import { Draft, ensure, isRepeatable } from '../draft.js';
import { namesFor } from '../names.js';

type Link = MemberExpression | CallExpression;

/** Holds the values that are both tested and used, so that each is still worked out once. */
class Keeper {
  readonly #statements: string[] = [];
  readonly #declared: string[] = [];

  constructor(
    private readonly draft: Draft,
    private readonly place: AnyNode,
  ) {}

  /** Gives the name of a value that is worked out in front of the statement. */
  ahead(value: AnyNode, text: string): string {
    const name = this.draft.newName(this.place, namesFor(value));
    this.#statements.push(`var ${name} = ${text};`);
    return name;
  }

  /** Gives the assignment that works it out in place, and its name. */
  inPlace(value: AnyNode, text: string): [string, string] {
    const name = this.draft.newName(this.place, namesFor(value));
    this.#declared.push(name);
    return [`(${name} = ${text})`, name];
  }

  declare(): void {
    const declaration = this.#declared.length > 0 ? [`var ${this.#declared.join(', ')};`] : [];
    this.draft.addBefore(this.place, [...this.#statements, ...declaration]);
  }
}

/** A chain up to its last `?.`: what must not be null, and the text that takes the place of all before `end`. */
interface Lowered {
  tested: string[];
  head: string;
  end: number;
}

const innerOf = (link: Link): AnyNode => (link.type === 'CallExpression' ? link.callee : link.object);

function optionalLinksOf({ expression }: ChainExpression): Link[] {
  const links: Link[] = [];
  for (
    let node: AnyNode = expression;
    node.type === 'MemberExpression' || node.type === 'CallExpression';
    node = innerOf(node)
  ) {
    if (node.optional) links.unshift(node);
  }
  return links;
}

function lowerChain(draft: Draft, chain: ChainExpression, keeper: Keeper, isAhead: boolean): Lowered {
  const { layout, text } = draft;
  const lowered: Lowered = { tested: [], head: '', end: chain.start };
  const keep = (value: AnyNode): [string, string] => {
    const written = (lowered.head + text.slice(lowered.end, layout.afterBrackets(value))).trimEnd();
    if (lowered.head === '' && isRepeatable(value)) return [written, draft.textOf(value)];
    if (!isAhead) return keeper.inPlace(value, written);
    const name = keeper.ahead(value, valueOf(draft, lowered.tested.splice(0), written));
    return [name, name];
  };
  let latest = '';
  for (const link of optionalLinksOf(chain)) {
    const subject = innerOf(link);
    ensure(subject.type !== 'ChainExpression');
    const method = link.type === 'CallExpression' && subject.type === 'MemberExpression' ? subject : undefined;
    // A method that is kept in a variable must be given its receiver again.
    if (method && !method.optional) {
      ensure(lowered.head === '' && method.object.type !== 'Super' && method.start === chain.start);
      [lowered.head, latest] = keep(method.object);
      lowered.end = layout.afterBrackets(method.object);
    }
    const receiver = latest;
    const [tested, name] = keep(subject);
    ensure(name !== 'eval');
    lowered.tested.push(tested);
    lowered.head = latest = name;
    lowered.end = layout.next(layout.afterBrackets(subject) + '?.'.length);
    if (link.type === 'MemberExpression') lowered.head += link.computed ? '' : '.';
    else if (method) {
      lowered.head += `.call(${receiver}${link.arguments.length > 0 ? ', ' : ''}`;
      lowered.end++;
    }
  }
  return lowered;
}

/** `== null` is the one ES5 test for exactly null and undefined. */
function valueOf(draft: Draft, tested: readonly string[], value: string): string {
  return tested.length > 0
    ? `${tested.map((one) => `${one} == null`).join(' || ')} ? ${draft.builtIn('undefined')} : ${value}`
    : value;
}

export function rewriteChain(draft: Draft, chain: ChainExpression): void {
  const { parent } = chain;
  // These need a reference, not a value.
  ensure(
    !callOf(chain) &&
      parent?.type !== 'TaggedTemplateExpression' &&
      !(parent?.type === 'UnaryExpression' && parent.operator === 'delete'),
  );
  const keeper = new Keeper(draft, chain);
  const last = optionalLinksOf(chain).at(-1) as Link;
  const { tested, head, end } = lowerChain(draft, chain, keeper, canRunEarlier(chain, innerOf(last), draft.scopes));
  const isThere = tested.map((one) => `${one} != null`).join(' && ');
  keeper.declare();
  if (parent?.type === 'ExpressionStatement' && parent.start === chain.start && isInList(parent))
    return draft.replace({ start: chain.start, end }, `if (${isThere}) ${head}`);
  const whole = comparisonOf(chain) ?? (isFalsyDiscarded(chain) ? chain : undefined);
  const around = whole?.parent;
  const needsNone =
    around?.type === 'ConditionalExpression' || (around?.type === 'LogicalExpression' && around.operator === '&&');
  const [open, close] = needsNone ? ['', ''] : draft.bracketsFor(whole ?? chain);
  if (tested[0]?.startsWith('(')) draft.ensureCanOpenWithBracket(chain);
  draft.replace({ start: chain.start, end }, open + (whole ? `${isThere} && ${head}` : valueOf(draft, tested, head)));
  draft.insert((whole ?? chain).end, close);
}

/** `a?.b === 'c'` is false where `a` is missing. */
function comparisonOf(chain: ChainExpression): AnyNode | undefined {
  const { parent } = chain;
  const isEquality = parent?.type === 'BinaryExpression' && parent.operator === '===' && parent.start === chain.start;
  return isEquality && parent.right.type === 'Literal' && parent.right.end === parent.end ? parent : undefined;
}

const isCoalescing = (node: AnyNode | undefined): node is LogicalExpression =>
  node?.type === 'LogicalExpression' && node.operator === '??';

/** The whole `a ?? b ?? c` of which the node is a part other than the last. */
export function coalescingAround(node: AnyNode): LogicalExpression | undefined {
  const { parent } = node;
  return isCoalescing(parent) && parent.left === node && parent.start === node.start
    ? (coalescingAround(parent) ?? parent)
    : undefined;
}

export function rewriteCoalescing(draft: Draft, node: LogicalExpression): void {
  const operands: AnyNode[] = [];
  let first: AnyNode = node;
  for (; isCoalescing(first) && first.start === node.start; first = first.left) operands.unshift(first.right);
  const keeper = new Keeper(draft, node);
  const branches = [first, ...operands.slice(0, -1)].map((operand) => {
    if (isRepeatable(operand)) return `${draft.textOf(operand)} != null ? ${draft.textOf(operand)} : `;
    const isAhead = operand === first && canRunEarlier(node, operand, draft.scopes);
    let text = draft.valueText(operand);
    if (operand.type === 'ChainExpression') {
      const { tested, head, end } = lowerChain(draft, operand, keeper, isAhead);
      text = valueOf(draft, tested, head + draft.text.slice(end, operand.end));
    }
    const kept = isAhead ? keeper.ahead(operand, text) : undefined;
    const [tested, name] = kept ? [kept, kept] : keeper.inPlace(operand, text);
    return `${tested} != null ? ${name} : `;
  });
  const [open, close] = draft.bracketsFor(node);
  if (branches[0]?.startsWith('(')) draft.ensureCanOpenWithBracket(node);
  keeper.declare();
  draft.replace(
    { start: node.start, end: draft.layout.next(draft.layout.afterBrackets(node.left) + '??'.length) },
    open + branches.join(''),
  );
  draft.insert(node.end, close);
}

const ASSIGNS_WHEN: Record<string, (target: string) => string> = {
  '||=': (target) => `!${target}`,
  '&&=': (target) => target,
  '??=': (target) => `${target} == null`,
};

export function rewriteLogicalAssignment(draft: Draft, node: AssignmentExpression): void {
  const { parent, left, operator } = node;
  ensure(parent?.type === 'ExpressionStatement' && parent.start === left.start && isInList(parent));
  const isPlain =
    left.type === 'MemberExpression'
      ? isRepeatable(left.object) && (isRepeatable(left.property) || left.property.type === 'Literal')
      : true;
  ensure(isPlain);
  const target = draft.textOf(left);
  draft.replace(
    { start: node.start, end: draft.layout.next(left.end) + operator.length },
    `if (${ASSIGNS_WHEN[operator]?.(target)}) ${target} =`,
  );
}
