// Follows a command line as the shell would, without running it: which programs start, where, and after what.
import type { AndOr, Command, If, ParsedScript, Pipeline, Redirection, Statement, SyntaxNode, Word } from 'unbash';
import { parse } from 'unbash';
import { own } from '../../core/collections.js';
import { baseName, childrenOf } from '../../syntax/shell.js';
import { itemsFrom, type Launch, launchesOf } from './launchers.js';
import { type Argument, pathOf, type Run, spelled, textsOf, UNKNOWN } from './run.js';
import { expandWord } from './words.js';

export interface CommandLine {
  /** In the order in which they start. */
  runs: Run[];
  /** Those that have certainly succeeded if the line has. */
  implied: ReadonlySet<Run>;
}

export interface Surroundings {
  folder: string;
  /** The top of the repository. */
  root: string;
  environment: Readonly<Record<string, string | undefined>>;
  /** What another command stands for, such as an alias of git's. */
  aliasOf?(run: Run): Promise<Launch | undefined>;
}

/** The runs that have succeeded on every way to a place. Nothing where no way leads there. */
type Succeeded = ReadonlySet<Run> | undefined;
type Ending = [ifSuccess: Succeeded, ifFailure: Succeeded];

function meet(...ways: Succeeded[]): Succeeded {
  const [first, ...others] = ways.filter((way) => way !== undefined);
  return first && new Set([...first].filter((run) => others.every((way) => way.has(run))));
}

const MAX_DEPTH = 10;
const MAX_ROUNDS = 20;
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

/** What a subshell inherits, and does not hand back. */
interface Shell {
  folder?: string;
  earlierFolders: (string | undefined)[];
  variables: Map<string, Argument>;
  functions: Map<string, SyntaxNode>;
  options: Set<string>;
  /** The ways on which it has ended with success already. */
  exits: Succeeded[];
}

export async function readCommandLine(line: string, surroundings: Surroundings): Promise<CommandLine> {
  const reader = new Reader(surroundings);
  const [implied = new Set<Run>()] = await reader.inSubshell(() => reader.visit(parse(line), new Set()));
  return { runs: reader.runs, implied };
}

class Reader {
  readonly runs: Run[] = [];
  #shell: Shell;
  #depth = 0;
  #pipedFrom: Run | undefined;
  readonly #outputs = new Map<ParsedScript | undefined, Argument | undefined>();

  constructor(private readonly surroundings: Surroundings) {
    const { folder } = surroundings;
    this.#shell = {
      folder,
      earlierFolders: [],
      variables: new Map(),
      functions: new Map(),
      options: new Set(),
      exits: [],
    };
  }

  async inSubshell(work: () => Promise<Ending>): Promise<Ending> {
    const outer = this.#shell;
    const inner = (this.#shell = {
      folder: outer.folder,
      earlierFolders: [...outer.earlierFolders],
      variables: new Map(outer.variables),
      functions: new Map(outer.functions),
      options: new Set(outer.options),
      exits: [],
    });
    const [ifSuccess] = await work();
    this.#shell = outer;
    return [meet(ifSuccess, ...inner.exits), new Set()];
  }

  /** A line that does not parse is followed as far as the parser recovers. */
  async visit(node: SyntaxNode, before: Succeeded): Promise<Ending> {
    switch (node.type) {
      case 'Script':
      case 'CompoundList':
        return this.#inTurn(node.commands, before);
      case 'AndOr':
        return this.#chain(node, before);
      case 'Pipeline':
        return this.#pipeline(node, before);
      case 'Command':
        return this.#command(node, before);
      case 'If':
        return this.#choice(node, before);
      case 'BraceGroup':
        return this.visit(node.body, before);
      case 'Subshell':
        return [(await this.inSubshell(() => this.visit(node.body, before)))[0], before];
      case 'Redirected':
        await this.#substitute(node.redirects, before);
        this.runs.push({ ...this.#runOf([], before), ...this.#redirected(node.redirects) });
        return this.visit(node.command, before);
      case 'Function':
        this.#shell.functions.set(node.name.value, node.body);
        return [before, undefined];
      case 'For':
        await this.#substitute(node.wordlist ?? [], before);
        for (const item of node.wordlist?.flatMap(this.#expand).slice(0, MAX_ROUNDS) ?? [{ text: UNKNOWN }]) {
          this.#shell.variables.set(node.name.value, item);
          await this.visit(node.body, before);
        }
        return [before, before];
      case 'CommandExpansion':
      case 'ProcessSubstitution': {
        const { script } = node;
        const first = this.runs.length;
        if (script) await this.inSubshell(() => this.visit(script, before));
        this.#outputs.set(script, this.runs.length > first ? this.#outputOf(this.runs.at(-1) as Run) : undefined);
        return [before, before];
      }
      default:
        for (const child of childrenOf(node)) await this.visit(child, before);
        return [before, before];
    }
  }

  async #inTurn(statements: readonly Statement[], before: Succeeded): Promise<Ending> {
    let ending: Ending = [before, undefined];
    let reached = before;
    for (const { command, background } of statements) {
      ending = await this.visit(command, reached);
      if (background) ending = [reached, undefined];
      // Under `set -e`, a failure in front of `&&` does not end the shell.
      const isFatal = this.#shell.options.has('errexit') && command.type !== 'AndOr';
      reached = isFatal ? ending[0] : meet(...ending);
    }
    return ending;
  }

  async #chain({ commands, operators }: AndOr, before: Succeeded): Promise<Ending> {
    let [ifSuccess, ifFailure]: Ending = [before, undefined];
    for (const [at, command] of commands.entries()) {
      const isOr = operators[at - 1] === '||';
      const next = await this.visit(command, isOr ? ifFailure : ifSuccess);
      [ifSuccess, ifFailure] = isOr ? [meet(ifSuccess, next[0]), next[1]] : [next[0], meet(ifFailure, next[1])];
    }
    return [ifSuccess, ifFailure];
  }

  async #pipeline({ commands, prefixes }: Pipeline, before: Succeeded): Promise<Ending> {
    const outer = this.#pipedFrom;
    const successes: Succeeded[] = [];
    for (const command of commands) {
      const first = this.runs.length;
      const visit = (): Promise<Ending> => this.visit(command, before);
      successes.push((await (commands.length > 1 ? this.inSubshell(visit) : visit()))[0]);
      this.#pipedFrom = this.runs.slice(first).at(-1);
    }
    this.#pipedFrom = outer;
    const all = new Set(successes.flatMap((runs) => [...(runs ?? [])]));
    const ifSuccess = this.#shell.options.has('pipefail') ? all : successes.at(-1);
    const isNegated = prefixes.filter(({ type }) => type === 'Negation').length % 2 === 1;
    return isNegated ? [before, ifSuccess] : [ifSuccess, before];
  }

  async #choice(node: If, before: Succeeded): Promise<Ending> {
    const endings: Ending[] = [];
    let reached = before;
    for (const { clause, then } of [node, ...node.elif]) {
      const [ifSuccess, ifFailure] = await this.visit(clause, reached);
      endings.push(await this.visit(then, ifSuccess));
      reached = ifFailure;
    }
    endings.push(node.else ? await this.visit(node.else, reached) : [reached, undefined]);
    return [meet(...endings.map(([one]) => one)), meet(...endings.map(([, one]) => one))];
  }

  /** Follows the command substitutions in these, which run first. */
  async #substitute(nodes: readonly SyntaxNode[], before: Succeeded): Promise<void> {
    for (const node of nodes) if (node.type !== 'Word' || node.parts) await this.visit(node, before);
  }

  readonly #expand = (word: Pick<Word, 'text' | 'value' | 'parts'>): Argument[] =>
    expandWord(word, {
      output: (script) => this.#outputs.get(script),
      variable: (name) => {
        const text = name === 'PWD' ? this.#shell.folder : own(this.surroundings.environment, name);
        return this.#shell.variables.get(name) ?? (text === undefined ? undefined : { text });
      },
    });

  #outputOf(run: Run): Argument | undefined {
    const { root, environment } = this.surroundings;
    const line = spelled(run);
    if (line === 'pwd') return run.folder === undefined ? undefined : { text: run.folder };
    if (line === 'git rev-parse --show-toplevel') return { text: root };
    if (/^git (branch --show-current|(rev-parse --abbrev-ref|symbolic-ref --short) HEAD)$/.test(line))
      return { text: 'HEAD' };
    if (/^mktemp( -\w+)*$/.test(line)) return { text: `${environment.TMPDIR ?? '/tmp'}/tmp.XXXXXX` };
    if (run.program === 'cat' && run.stdin !== undefined) return { text: run.stdin };
    const [only, another] = itemsFrom(run) ?? [];
    return another ? undefined : only;
  }

  #redirected(redirects: readonly Redirection[]): Pick<Run, 'inputs' | 'outputs' | 'stdin'> {
    const filesOf = (operator: RegExp): Argument[] =>
      redirects.flatMap((one) =>
        one.type === 'Redirect' && one.target && operator.test(one.operator) ? this.#expand(one.target) : [],
      );
    const given = redirects.findLast(({ type }) => type !== 'Redirect');
    const word =
      given?.type === 'HereDoc' ? { text: '', value: given.body.text, parts: given.body.parts } : given?.target;
    return {
      inputs: filesOf(/^<>?$/),
      outputs: filesOf(/^(>>?|>\||&>>?)$/),
      stdin: word && textsOf(this.#expand(word)).join(' '),
    };
  }

  #runOf(words: readonly Argument[], before: Succeeded, variables: Run['variables'] = {}): Run {
    const start = words.findIndex(({ text }) => !ASSIGNMENT.test(text));
    const [name, ...args] = start === -1 ? [] : words.slice(start);
    const assigned = textsOf(start === -1 ? words : words.slice(0, start)).map((text) =>
      ASSIGNMENT.exec(text)?.slice(1),
    );
    const inShell = [...this.#shell.variables].map(([key, { text }]) => [key, text]);
    return {
      program: baseName(name?.text ?? ''),
      args,
      folder: this.#shell.folder,
      variables: { ...Object.fromEntries(inShell), ...variables, ...Object.fromEntries(assigned as string[][]) },
      inputs: [],
      outputs: [],
      pipedFrom: this.#pipedFrom,
      after: before ?? new Set(),
    };
  }

  async #command(node: Command, before: Succeeded): Promise<Ending> {
    await this.#substitute(childrenOf(node), before);
    const assignments = [...node.prefix, ...node.args].flatMap((one): [string, Argument][] => {
      if (one.type !== 'Assignment') return [];
      const [value, another] = one.value.type === 'Word' && !one.append ? this.#expand(one.value) : [{ text: UNKNOWN }];
      return [[one.name, another ? { text: UNKNOWN } : (value ?? { text: '' })]];
    });
    const words = [node.name, ...node.args].flatMap((one) => (one?.type === 'Word' ? this.#expand(one) : []));
    const variables = Object.fromEntries(assignments.map(([name, { text }]) => [name, text]));
    const run = { ...this.#runOf(words, before, variables), ...this.#redirected(node.redirects) };
    if (/^(|export|local|declare|readonly)$/.test(run.program))
      for (const [name, value] of assignments) this.#shell.variables.set(name, value);
    const ending = await this.#start(run);
    return before ? ending : [undefined, undefined];
  }

  async #start(run: Run): Promise<Ending> {
    const { program, args, after } = run;
    this.runs.push(run);
    const withItself = (runs: Succeeded): Succeeded => runs && new Set([...runs, run]);
    const builtIn = this.#builtIn(run);
    if (builtIn || this.#depth >= MAX_DEPTH) return builtIn ?? [withItself(after), after];
    this.#depth++;
    const body = this.#shell.functions.get(program);
    const alias = body ? undefined : await this.surroundings.aliasOf?.(run);
    const launches = body ? [] : alias ? [alias] : launchesOf(run);
    // `find` and an interpreter do work of their own too, and say little of what they start by their exit code.
    const isOwnWork = program === 'find' || launches.some(({ is }) => is === 'code');
    run.isLauncher = body !== undefined || (launches.length > 0 && !isOwnWork);
    let ifSuccess: Succeeded = after;
    if (body) {
      this.#setParameters([{ text: program }, ...args]);
      [ifSuccess] = await this.visit(body, after);
    }
    for (const launch of launches) [ifSuccess] = await this.#launch(launch, run);
    this.#depth--;
    return [withItself(isOwnWork ? after : ifSuccess), after];
  }

  #setParameters(parameters: readonly Argument[]): void {
    for (const [at, value] of parameters.entries()) this.#shell.variables.set(String(at), value);
    for (const all of ['@', '*']) this.#shell.variables.set(all, { text: textsOf(parameters.slice(1)).join(' ') });
  }

  async #launch(launch: Launch, parent: Run): Promise<Ending> {
    const { after, variables, stdin, folder } = parent;
    if (launch.is === 'code') {
      for (const inner of (await import('./inline-code.js')).launchesInCode(launch)) await this.#launch(inner, parent);
      return [after, after];
    }
    if (launch.is === 'words') {
      const run = this.#runOf(launch.words, after, variables);
      return this.#start({ ...run, stdin, folder: pathOf(launch.folder ?? '.', folder) });
    }
    const visit = (): Promise<Ending> => this.visit(parse(launch.text), after);
    if (launch.isSameShell) return visit();
    return this.inSubshell(() => {
      Object.assign(this.#shell, { folder, options: new Set(launch.options) });
      for (const [name, text] of Object.entries(variables)) this.#shell.variables.set(name, { text });
      this.#setParameters(launch.parameters ?? []);
      return visit();
    });
  }

  /** Those that change the shell, or whose ending is known. A `cd` is taken to succeed. */
  #builtIn({ program, args, after, pipedFrom }: Run): Ending | undefined {
    const shell = this.#shell;
    const texts = textsOf(args);
    const [operand] = args.filter(({ text }) => !/^-./.test(text));
    switch (program) {
      case 'cd':
      case 'pushd':
      case 'popd': {
        const goesBack = program === 'popd' || operand?.text === '-';
        const place = operand?.glob ? undefined : (operand?.text ?? this.surroundings.environment.HOME);
        const next = goesBack ? shell.earlierFolders.pop() : pathOf(place, shell.folder);
        if (program !== 'popd') shell.earlierFolders.push(shell.folder);
        shell.folder = next;
        return [after, after];
      }
      case 'set':
        for (const [at, text] of texts.entries()) {
          const named = [/^[-+]\w*e/.test(text) && 'errexit', /^[-+]\w*o$/.test(text) && texts[at + 1]];
          for (const name of named) if (name) shell.options[text.startsWith('-') ? 'add' : 'delete'](name);
        }
        return [after, undefined];
      case 'read':
        for (const name of texts) shell.variables.set(name, itemsFrom(pipedFrom)?.[0] ?? { text: UNKNOWN });
        return [after, after];
      case 'exit':
        if (!(Number(operand?.text) > 0)) shell.exits.push(after);
        return [undefined, undefined];
      case 'true':
      case ':':
        return [after, undefined];
      case 'false':
        return [undefined, after];
      default:
        return undefined;
    }
  }
}
