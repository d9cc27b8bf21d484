import type { AndOr, Command, Function as ShellFunction, Statement, SyntaxNode, Word } from 'unbash';
import type { Span } from '../../core/rule.js';
import { baseName, childrenOf, commandsIn, parseShell, wordsOf, wrapperLength } from '../../syntax/shell.js';
import { outputOfFilter, parseJqCall, pathsInFilter } from './jq.js';
import { Recorder } from './recorder.js';
import { alwaysSucceeds, isProbe, printedBy, probedIn, SILENT } from './shell-commands.js';
import { fallibleSearchIn, optionsSetBy, postIncremented } from './shell-errexit.js';
import { type Flow, redirected, WHOLE_SCRIPT } from './shell-flow.js';
import { FilePathPatterns } from './shell-patterns.js';
import { type RegexUse, RegexUses } from './shell-regexes.js';
import { expand, type Expander, OWN_FOLDER, STDIN } from './shell-words.js';
import { stdinUseOf } from './stdin.js';
import { CALL_DEPTH, emptyTrace, type Libraries, looksLikeToolName, type Trace, UNKNOWN } from './trace.js';

/** A program that the script starts. */
export interface Run {
  /** Expanded, and without wrappers such as `env`. */
  words: string[];
  /** The same words as written. */
  written: string[];
  /** The folder after any `cd`. */
  folder: string;
  status: Flow['status'];
  /** Whether its output reaches the hook's own streams. */
  isRedirected: boolean;
  /** Whether its stdout is the hook's. */
  isHeard?: boolean;
  /** The text of a heredoc that is its stdin. */
  heredoc?: string;
  /** Absent in a sourced file. */
  at?: Span;
}

export interface ShellTrace extends Trace {
  runs: Run[];
  /** The words that it asks about with `test` or `[`. */
  tested: Set<string>;
  /** The variables that it sets, for the programs that it starts. */
  assigned: Set<string>;
  regexes: RegexUse[];
  /** The commands at which `set -e` ends it in the normal course. */
  fallible: (Span & { cause: 'increment' | 'search' })[];
  /** Each `exit 2` that ends only a subshell. */
  lostExits: Span[];
}

export const emptyShellTrace = (): ShellTrace => ({
  ...emptyTrace(),
  runs: [],
  tested: new Set(),
  assigned: new Set(),
  regexes: [],
  fallible: [],
  lostExits: [],
});

export const isShellTrace = (trace: Trace): trace is ShellTrace => 'runs' in trace;

const spanOf = ({ pos, end }: { pos: number; end: number }): Span => ({ start: pos, end });

/** Nothing where the script does not parse. */
export function traceShell(text: string, libraries?: Libraries): ShellTrace | undefined {
  const script = parseShell(text);
  return script && new ShellTracer(text, libraries).run(script);
}

class ShellTracer {
  readonly #trace = emptyShellTrace();
  readonly #regexes = new RegexUses();
  readonly #variables = new Map([
    ['#folder', '.'],
    ['#stdin', 'fresh'],
  ]);
  readonly #patterns: FilePathPatterns;
  readonly #fromLibraries = new Set<ShellFunction>();
  readonly #recorder = new Recorder(this.#trace.steps);
  #isPipe = true;
  readonly #functions = new Map<string, ShellFunction>();
  #depth = 0;

  readonly #expander: Expander = {
    variables: this.#variables,
    onUnset: (name, at, hasDefault) =>
      void (this.#recorder.site ?? this.#trace.variables.push({ ...at, name, hasDefault })),
    capture: (script) => {
      const [folder = UNKNOWN, isPipe] = [this.#variables.get('#folder'), this.#isPipe];
      const steps = this.#recorder.collect(() =>
        this.#visit(script, { ...WHOLE_SCRIPT, isPipe, status: 'unknown', inSubshell: true, isCaptured: true }),
      );
      // `$(cd "$(dirname "$0")" && pwd)` names a folder, and changes none.
      const reached = this.#variables.get('#folder') ?? UNKNOWN;
      this.#variables.set('#folder', folder);
      this.#isPipe = isPipe;
      if (reached.startsWith(OWN_FOLDER) && reached !== folder && commandsIn(script).at(-1)?.name?.value === 'pwd')
        return reached;
      const [only, another] = steps;
      return only?.type === 'print' && only.stream === 'stdout' && !another ? only.text.replace(/\n+$/, '') : UNKNOWN;
    },
  };

  /** What becomes of the exit code of a command that is not the last. */
  readonly #earlierStatus: Run['status'];

  constructor(
    private readonly text: string,
    private readonly libraries?: Libraries,
  ) {
    this.#earlierStatus = /\$\?|set -\w*e|PIPESTATUS|pipefail/.test(text) ? 'unknown' : 'lost';
    this.#patterns = new FilePathPatterns(text);
  }

  run(script: SyntaxNode): ShellTrace {
    this.#setOptions(/^#!.*/.exec(this.text)?.[0].split(/\s+/) ?? []);
    this.#visit(script, WHOLE_SCRIPT);
    const trace = this.#trace;
    return {
      ...trace,
      regexes: this.#regexes.all,
      isPartial: trace.isPartial || this.#recorder.isSpent,
      variables: trace.variables.filter(({ name }) => !trace.assigned.has(name)),
    };
  }

  #visit(node: SyntaxNode, flow: Flow): void {
    this.#recorder.spend(1);
    if (this.#recorder.isSpent) return;
    this.#isPipe = flow.isPipe;
    if ((node.type === 'Case' || node.type === 'TestBinary') && !this.#recorder.site)
      this.#trace.relativePatterns.push(...this.#patterns.relativeIn(node));
    if (node.type === 'TestBinary' && node.operator === '=~' && !this.#recorder.site)
      this.#regexes.noteTest(node, this.#peek(node.right));
    switch (node.type) {
      case 'Script':
      case 'CompoundList':
        return this.#sequence(node.commands, flow);
      case 'Command':
        return this.#command(node, redirected(flow, node.redirects, this.#expander));
      case 'Redirected':
        return this.#visit(node.command, redirected(flow, node.redirects, this.#expander));
      case 'Function':
        if (this.#recorder.site) this.#fromLibraries.add(node);
        return void this.#functions.set(node.name.value, node);
      case 'AndOr':
        return this.#andOr(node, 0, flow);
      case 'Pipeline':
        return this.#pipeline(
          node.commands,
          node.prefixes.length > 0 ? { ...flow, status: 'unknown', isTested: true } : flow,
        );
      case 'If':
        for (const { clause, then } of [node, ...node.elif]) {
          this.#visit(clause, { ...flow, status: 'unknown', isTested: true });
          const isNegated = /^\s*!/.test(this.#recorder.site ? '' : this.text.slice(clause.pos, clause.end));
          this.#branch(isProbe(clause) && isNegated, () => this.#visit(then, flow), clause);
        }
        return (
          node.else && this.#branch(isProbe(node.clause), () => node.else && this.#visit(node.else, flow), node.clause)
        );
      case 'For':
      case 'While':
      case 'CaseItem':
        if (node.type === 'For') this.#setList(node.name.value, node.wordlist ?? []);
        return this.#branch(false, () =>
          childrenOf(node).forEach((child) =>
            this.#visit(child, {
              ...flow,
              status: 'unknown',
              isTested: flow.isTested || (node.type === 'While' && child === node.clause),
            }),
          ),
        );
      case 'Subshell':
        return this.#visit(node.body, {
          ...flow,
          inSubshell: flow.inSubshell || flow.status !== 'kept',
          isCutOff: flow.isCutOff || flow.status === 'lost',
        });
      case 'ArithmeticCommand':
        if (this.#endsOnFailure(flow) && this.#variables.get(postIncremented(node) ?? '') === '0')
          this.#trace.fallible.push({ ...spanOf(node), cause: 'increment' });
        return void node.body.replace(/[A-Za-z_]\w*/g, (name) => (this.#set(name, UNKNOWN), name));
      case 'Word':
        return void this.#trace.tested.add(this.#expand(node));
      default:
        for (const child of childrenOf(node)) this.#visit(child, flow);
    }
  }

  #sequence(statements: readonly Statement[], flow: Flow): void {
    statements.forEach((statement, index) => {
      const isLast = index === statements.length - 1;
      this.#visit(statement.command, isLast && !statement.background ? flow : { ...flow, status: this.#earlierStatus });
    });
  }

  /** In `a && b && c || d`, `b` and `c` are one branch and `d` another. */
  #andOr(node: AndOr, from: number, flow: Flow): void {
    const { commands, operators } = node;
    const run = (index: number): void => {
      const swallows = alwaysSucceeds(commands[operators.indexOf('||', index) + 1]);
      const command = commands[index];
      const status = operators.includes('||', index) ? (swallows ? 'lost' : 'unknown') : flow.status;
      if (command) this.#visit(command, { ...flow, status, isTested: flow.isTested || index < commands.length - 1 });
    };
    run(from);
    for (let start = from + 1; start < commands.length;) {
      let end = start + 1;
      while (operators[end - 1] === '&&') end++;
      const previous = commands[start - 1];
      const indexes = Array.from({ length: end - start }, (_, offset) => start + offset);
      this.#branch(
        operators[start - 1] === '||' && previous !== undefined && isProbe(previous),
        () => indexes.forEach(run),
        previous,
      );
      start = end;
    }
  }

  #pipeline(commands: readonly SyntaxNode[], flow: Flow): void {
    let { input } = flow;
    commands.forEach((command, index) => {
      if (index === commands.length - 1)
        return this.#visit(command, {
          ...flow,
          input,
          isPipe: flow.isPipe && index === 0,
          inSubshell: flow.inSubshell || (index > 0 && flow.status !== 'kept'),
          isCutOff: flow.isCutOff || (index > 0 && flow.status === 'lost'),
        });
      const status = this.#earlierStatus;
      const [only, another] = this.#recorder.collect(() =>
        this.#visit(command, {
          ...flow,
          stdout: 'stdout',
          input,
          isPipe: flow.isPipe && index === 0,
          status,
          inSubshell: true,
          isCaptured: true,
        }),
      );
      input = only?.type === 'print' && !another ? only.text.replace(/\n$/, '') : UNKNOWN;
    });
  }

  #command(command: Command, flow: Flow): void {
    for (const part of [...command.prefix, ...command.args]) {
      if (part.type !== 'Assignment') continue;
      this.#patterns.noteAssignment(part.name, part.value.type === 'Word' ? part.value.text : '');
      const search =
        !command.name &&
        this.#endsOnFailure(flow) &&
        fallibleSearchIn(part, this.text, this.#variables.get('#pipefail') === 'on');
      if (search) this.#trace.fallible.push({ ...spanOf(part), cause: 'search' });
      if (part.value.type === 'ArrayValue') this.#setList(part.name, part.value.elements);
      else this.#set(part.name, part.append || part.index ? UNKNOWN : this.#expand(part.value));
    }
    const all = wordsOf(command);
    const expanded = all.map((word) => this.#expand(word));
    const skipped = wrapperLength(expanded);
    const words = expanded.slice(skipped);
    const written = all.slice(skipped);
    const [name, ...args] = words;
    const at = this.#recorder.site ?? spanOf(command);
    const print = (text: string): void =>
      void (flow.stdout && this.#recorder.add({ type: 'print', ...at, stream: flow.stdout, text }));
    if (name === undefined) {
      // `exec 1>&2` moves the streams of all that follows.
      this.#trace.isPartial ||= expanded[0] === 'exec';
      return;
    }

    const helper = this.#functions.get(name);
    if (helper)
      return this.#recorder.within(this.#fromLibraries.has(helper) ? at : undefined, () =>
        this.#callFunction(helper, args, flow),
      );
    if (/^(source|\.)$/.test(name) && this.#source(args[0] ?? '', at, flow)) return;
    if (name === 'set') this.#setOptions(args);
    if (!this.#recorder.site) this.#regexes.noteCommand(words, written);
    if (name === 'exit') {
      const [code = UNKNOWN] = args;
      if (code === '2' && flow.isCutOff && !flow.isCaptured) this.#trace.lostExits.push(at);
      const literal = written[1]?.text === code && !this.#recorder.site ? spanOf(written[1]) : undefined;
      return void this.#recorder.add({
        type: 'exit',
        ...at,
        literal,
        code: /^\d{1,3}$/.test(code) && !flow.inSubshell ? Number(code) : undefined,
      });
    }
    if (name === 'return') {
      this.#trace.isPartial ||= args[0] === '2';
      return void this.#recorder.add({ type: 'return' });
    }
    const printed = printedBy(name, args);
    if (printed !== undefined) return print(printed);
    if (name === 'cat' && args.every((word) => word === '-')) {
      // `cat > /dev/null` only empties the pipe, and loses nothing where it is empty already.
      this.#read(flow, at, flow.stdout !== undefined);
      return print(flow.input);
    }
    if (name === 'cd')
      this.#variables.set(
        '#folder',
        /^[\w.]/.test(args[0] ?? '') ? `${this.#variables.get('#folder')}/${args[0]}` : (args[0] ?? UNKNOWN),
      );
    if (name === 'read' || name === 'mapfile') for (const word of args) this.#set(word, UNKNOWN);
    if (name === '[' || name === 'test' || name === 'command') for (const word of args) this.#trace.tested.add(word);
    if (/^(source|\.|eval|trap)$/.test(name) || expanded[0] === 'exec') this.#trace.isPartial = true;
    const use = stdinUseOf(words);
    if (use === 'passes') this.#trace.passesStdin ||= flow.input === STDIN;
    else if (use) this.#read(flow, at, use === 'drains' && !written.some(({ text }) => /\$\{?[@*]|\[@\]/.test(text)));
    if (SILENT.has(name)) return;

    if (baseName(name) === 'jq') {
      const { index, readsPipe } = parseJqCall(args);
      const filter = args[index] ?? '';
      const paths = pathsInFilter(filter).filter(
        (path) => (readsPipe && flow.input === STDIN) || /^(tool_input|tool_name|hook_event_name)/.test(path),
      );
      this.#trace.fields.push(
        ...paths.map((path) => ({
          ...(this.#recorder.site ?? spanOf(written[index + 1] ?? command)),
          path,
          isInLibrary: this.#recorder.site !== undefined,
        })),
      );
      const output = outputOfFilter(filter);
      if (output) return print(output);
    }
    const isRedirected = flow.stdout !== 'stdout' || flow.stderr !== 'stderr';
    this.#trace.runs.push({
      words,
      written: written.map(({ text }) => text),
      folder: this.#variables.get('#folder') ?? UNKNOWN,
      status: flow.status,
      isRedirected,
      isHeard: flow.stdout === 'stdout' && !flow.isCaptured,
      heredoc: command.redirects.some((one) => one.type === 'HereDoc' && !one.descriptor) ? flow.input : undefined,
      at: this.#recorder.site ? undefined : at,
    });
    const isQuiet =
      /^(grep|command|which|type|hash|jq)$/.test(name) &&
      (flow.status === 'unknown' || args.some((word) => /^-\w*q/.test(word))) &&
      !flow.inSubshell;
    if (flow.stdout && !isQuiet) this.#recorder.add({ type: 'opaque' });
  }

  #read({ input, isPipe }: Flow, at: Span, drains: boolean): void {
    this.#trace.readsStdin ||= input === STDIN;
    if (!isPipe || !drains) return;
    if (this.#variables.get('#stdin') === 'drained') this.#trace.lateReads.push(at);
    this.#variables.set('#stdin', 'drained');
  }

  /** Runs a sourced file in place, if its text is at hand. */
  #source(name: string, at: Span, flow: Flow): boolean {
    if (!this.#recorder.site) this.#trace.loads.push(name);
    const text = this.#recorder.site ? undefined : this.libraries?.get(name);
    const script = text === undefined ? undefined : parseShell(text);
    if (!script) return false;
    this.#recorder.call(() => this.#recorder.within(at, () => this.#visit(script, flow)));
    return true;
  }

  #callFunction({ body }: ShellFunction, args: string[], flow: Flow): void {
    if (this.#depth >= CALL_DEPTH) return void (this.#trace.isPartial = true);
    const parameters = new Map([
      ...Array.from({ length: 9 }, (_, index): [string, string] => [String(index + 1), args[index] ?? '']),
      ['*', args.join(' ')],
      ['@', args.join(' ')],
    ]);
    const saved = [...parameters.keys()].map((name) => [name, this.#variables.get(name)] as const);
    for (const [name, value] of parameters) this.#variables.set(name, value);
    this.#depth++;
    this.#recorder.call(() => this.#visit(body, flow));
    this.#depth--;
    for (const [name, value] of saved)
      void (value === undefined ? this.#variables.delete(name) : this.#variables.set(name, value));
  }

  #branch(isTrouble: boolean, visit: () => void, condition?: SyntaxNode): void {
    this.#recorder.branch(
      isTrouble,
      this.#variables,
      UNKNOWN,
      visit,
      isTrouble && condition ? probedIn(condition) : undefined,
    );
  }

  #setOptions(args: readonly string[]): void {
    for (const [option, isOn] of optionsSetBy(args)) this.#variables.set(`#${option}`, isOn ? 'on' : 'off');
  }

  #endsOnFailure({ isTested, inSubshell }: Flow): boolean {
    return this.#variables.get('#errexit') === 'on' && !isTested && !inSubshell && !this.#recorder.site;
  }

  #setList(name: string, words: readonly Word[]): void {
    this.#set(name, UNKNOWN);
    if (!this.#recorder.site)
      this.#regexes.noteList(
        name,
        words,
        words.map((word) => this.#peek(word)),
      );
  }

  #set(name: string, value: string): void {
    // `NAME=${NAME:-}` only restates what the environment gave.
    const isRestated = this.#trace.variables.at(-1)?.name === name && value === UNKNOWN;
    if (!isRestated) this.#trace.assigned.add(name);
    this.#variables.set(name, value);
    this.#regexes.forget(name);
  }

  #expand(word: Word): string {
    if (looksLikeToolName(word.value))
      this.#trace.names.push({ ...(this.#recorder.site ?? spanOf(word)), name: word.value });
    return expand(word, this.#expander);
  }

  /** A word's text, without running what it holds. */
  #peek(word: Word): string {
    return expand(word, { variables: this.#variables, onUnset: () => undefined, capture: () => UNKNOWN });
  }
}
