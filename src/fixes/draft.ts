import type { AnyNode, BlockStatement, Class } from 'acorn';
import { BindingSafety } from './proofs/bindings.js';
import { PROVEN, type Type } from '../analysis/js/types/type.js';
import { isInList, statementAround, statementStartedBy } from './proofs/order.js';
import { Scopes } from '../analysis/js/scopes.js';
import { Script } from '../analysis/js/script.js';
import { type Survey, surveyOf, variableNamesIn } from '../analysis/js/survey.js';
import { memoize, memoizeWeakly, once } from '../core/collections.js';
import type { Edit, Fix, Span } from '../core/rule.js';
import { closest, isFunction } from '../syntax/javascript.js';
import type { Assumption } from './assumptions.js';
import { Layout } from './layout.js';
import { isBindable } from './names.js';
import { globalNamesOf } from './proofs/global-names.js';

export interface Rewrite extends Required<Fix> {
  /** The construct that is rewritten. */
  subject: Span;
  assumptions: Assumption[];
  /** Whether a second run of the script on the same page would show the difference. */
  mustRunOnce: boolean;
}

// One instance, since a refusal is common and needs no stack.
const REFUSAL = new Error('Behaviour might change.');

/** Gives up the fix that is being drafted, unless the condition holds. */
export function ensure(condition: unknown): asserts condition {
  if (!condition) throw REFUSAL;
}

/** What all the fixes of one script share. */
class Workbench {
  readonly bindings: BindingSafety;
  readonly layout: Layout;
  /** The names that earlier fixes have brought into each function. */
  readonly givenIn = memoize<AnyNode, Set<string>>(() => new Set());
  readonly declared = once(
    () => new Set(this.script.scopes().all.flatMap(({ variables }) => variables.map(({ name }) => name))),
  );
  readonly rewrites = memoize<unknown, Map<AnyNode, Rewrite | undefined>>(() => new Map());

  constructor(private readonly script: Script) {
    this.bindings = new BindingSafety(script.scopes(), script.facts.types(), (name) => this.isOnWindow(name));
    this.layout = new Layout(script.text);
  }

  isOnWindow(name: string): boolean {
    return (
      /^on[a-z]+$/.test(name) ||
      this.script.facts.support.feature('globals', name) !== undefined ||
      globalNamesOf(this.script).properties.has(name)
    );
  }
}

const workbenchOf = memoizeWeakly((script: Script) => new Workbench(script));

/** Drafts a fix. The findings of one construct get the same one, and nothing where it is refused. */
export function rewrite<Subject extends AnyNode>(
  script: Script,
  node: Subject,
  write: (draft: Draft, node: Subject) => void,
): Rewrite | undefined {
  if (script.parsed.grammar === 'broken') return undefined;
  const bench = workbenchOf(script);
  const known = bench.rewrites(write);
  if (known.has(node)) return known.get(node);
  try {
    const draft = new Draft(script, bench);
    write(draft, node);
    known.set(node, draft.finish(node));
  } catch (error) {
    if (error !== REFUSAL) throw error;
    known.set(node, undefined);
  }
  return known.get(node);
}

/**
 * One fix in the making. Any choice of fixes must work together, so each leaves in place what it can, and replaces
 * the span of any code that it copies.
 */
export class Draft {
  readonly text: string;
  readonly scopes: Scopes;
  readonly survey: Survey;
  readonly layout: Layout;
  readonly bindings: BindingSafety;
  mustRunOnce = false;
  readonly #edits: Edit[] = [];
  readonly #unproven: string[] = [];
  readonly #assumptions: Assumption[] = [];
  readonly #names: { home: AnyNode; name: string }[] = [];

  constructor(
    readonly script: Script,
    private readonly bench: Workbench,
  ) {
    this.text = script.text;
    this.scopes = script.scopes();
    this.survey = surveyOf(script.parsed.program);
    this.layout = bench.layout;
    this.bindings = bench.bindings;
  }

  textOf({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  /** The text of an expression, fit to stand after `=` or among arguments. */
  valueText(node: AnyNode): string {
    return node.type === 'SequenceExpression' ? `(${this.textOf(node)})` : this.textOf(node);
  }

  replace({ start, end }: Span, text: string): void {
    // Minified code has no space after a keyword.
    const isJoined = /^[\w$]{2}$/.test(this.text.charAt(start - 1) + text.charAt(0));
    if (text !== '' || start < end) this.#edits.push({ start, end, text: isJoined ? ` ${text}` : text });
  }

  insert(at: number, text: string): void {
    this.replace({ start: at, end: at }, text);
  }

  /** The brackets that keep a looser expression whole in the place of `node`. */
  bracketsFor(node: AnyNode): [string, string] {
    if (takesAnyExpression(node) || this.layout.isBracketed(node)) return ['', ''];
    this.ensureCanOpenWithBracket(node);
    return ['(', ')'];
  }

  /** At the start of a line, a bracket would continue a statement that has no semicolon. */
  ensureCanOpenWithBracket(node: AnyNode): void {
    const statement = statementStartedBy(node);
    ensure(!statement || !isInList(statement) || !this.layout.followsOpenStatement(statement));
  }

  /** Puts statements in front of the one that holds `node`. */
  addBefore(node: AnyNode, statements: readonly string[]): void {
    if (statements.length === 0) return;
    const statement = statementAround(node);
    ensure(statement);
    const gap = this.layout.gapBefore(statement);
    this.insert(statement.start, statements.join(gap) + gap);
  }

  /** Puts statements at the start of a block. */
  addAtStart(block: BlockStatement, statements: readonly string[]): void {
    if (statements.length === 0) return;
    const { at, gap, closing } = this.layout.startOf(block);
    this.insert(at, gap + statements.join(gap) + closing);
  }

  /** A name for a new `var` in the function that holds `place`, from the first stem that is free. */
  newName(place: AnyNode, stems: readonly string[], isReusable = false): string {
    ensure(!this.survey.isDynamic);
    const { program } = this.script.parsed;
    const home = closest(place, isFunction) ?? program;
    const isGlobal = home === program && program.sourceType !== 'module';
    const claimed = [home, ...movedInto(home)];
    const isFree = (name: string): boolean =>
      isBindable(name) &&
      !claimed.some((part) => variableNamesIn(part).has(name)) &&
      (isReusable || !this.bench.givenIn(home).has(name)) &&
      !this.#names.some((given) => given.name === name) &&
      !(isGlobal && this.bench.isOnWindow(name));
    const stem = stems.find(isBindable) ?? 'value';
    let name = [...stems, stem].find(isFree);
    for (let count = this.bench.givenIn(home).size > 100 ? this.bench.givenIn(home).size : 2; !name; count++)
      if (isFree(stem + count)) name = stem + count;
    this.#names.push({ home, name });
    if (isGlobal) this.assume(name, 'unknown');
    return name;
  }

  assume(name: string, is: Assumption['is']): void {
    this.#assumptions.push({ name, is });
  }

  /** Leaves the fix to a person, who is asked to check that this holds. */
  doubt(clause: string): void {
    this.#unproven.push(clause);
  }

  /** What a value certainly is, if that passes the test. The fix then rests on it. */
  typeOf(node: AnyNode | null | undefined, test: (type: Type) => boolean): Type | undefined {
    const type = this.survey.isDynamic ? undefined : this.script.facts.types().of(node);
    if (type?.certainty !== PROVEN || !test(type)) return undefined;
    this.#assumptions.push(...(type.trusts ?? []));
    return type;
  }

  /** The name of a built-in, which the script must not have declared anew. */
  builtIn(name: string): string {
    ensure(!this.bench.declared().has(name));
    return name;
  }

  /** Whether every target has a static method, such as `Object.assign`. */
  hasStatic(owner: string, name: string): boolean {
    return !this.script.facts.support.missing(`.${name}`, `${this.builtIn(owner)}$`);
  }

  finish(subject: Span): Rewrite {
    const written = this.#edits.map(({ text }) => text).join('');
    ensure(this.#edits.every((edit) => this.layout.commentsIn(edit).every((comment) => written.includes(comment))));
    for (const { home, name } of this.#names) this.bench.givenIn(home).add(name);
    return {
      edits: joinTouching(this.#edits),
      subject,
      assumptions: this.#assumptions,
      unproven: this.#unproven,
      mustRunOnce: this.mustRunOnce,
    };
  }
}

/** What the fix of a class may write into one of its methods: the parent's name, and the values of the fields. */
function movedInto({ parent: method }: AnyNode): AnyNode[] {
  const body = method?.type === 'MethodDefinition' ? method.parent : undefined;
  if (body?.type !== 'ClassBody') return [];
  const fields = body.body.filter(({ type }) => type === 'PropertyDefinition');
  return [(body.parent as Class).superClass ?? [], fields].flat();
}

/** Edits that touch become one, in the order in which they were made, so that no reader has to guess it. */
function joinTouching(edits: readonly Edit[]): Edit[] {
  const joined: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const last = joined.at(-1);
    if (last?.end === edit.start) Object.assign(last, { end: edit.end, text: last.text + edit.text });
    else joined.push({ ...edit });
  }
  return joined;
}

function takesAnyExpression(node: AnyNode): boolean {
  const { parent } = node;
  if (parent?.type === 'CallExpression' || parent?.type === 'NewExpression') return parent.callee !== node;
  if (parent?.type === 'MemberExpression') return parent.object !== node;
  if (parent?.type === 'ConditionalExpression') return parent.test !== node;
  return /Statement$|^(VariableDeclarator|Property(Definition)?|ArrayExpression|Assignment\w+|ArrowFunctionExpression|TemplateLiteral|SequenceExpression|SwitchCase)$/.test(
    parent?.type ?? '',
  );
}

/** Whether `.name` can follow it as it stands, and after any fix to it. */
export function isTight(node: AnyNode): boolean {
  if (node.type === 'Literal') return typeof node.value === 'string';
  return /^(Identifier|(This|Member|Call|Array)Expression)$/.test(node.type);
}

/** Whether reading it twice in a row is the same as reading it once. */
export const isRepeatable = ({ type }: AnyNode): boolean => type === 'Identifier' || type === 'ThisExpression';
