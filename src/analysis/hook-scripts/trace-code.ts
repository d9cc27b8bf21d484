import { type Span, spanOf } from '../../core/rule.js';
import type { Code } from './code.js';
import { Recorder } from './recorder.js';
import { CALL_DEPTH, emptyTrace, flatten, looksLikeToolName, type Print, type Trace, UNKNOWN } from './trace.js';
import { constant, NOT_KNOWN, textOf, toJson, type Value } from './values.js';

type Call = Extract<Code, { is: 'call' }>;
type FunctionCode = Extract<Code, { is: 'function' }>;

const EXITS = /^(sys\.exit|exit|quit|os\._exit|SystemExit|process\.exit|Deno\.exit)$/;
const STDOUT = /^(print|console\.(log|info|debug)|(sys|process)\.stdout\.write)$/;
const STDERR = /^(console\.(error|warn)|(sys|process)\.stderr\.write)$/;
const ENVIRONMENT = /^(os\.environ|process\.env|Bun\.env|Deno\.env)$/;

/** Runs a Python or JavaScript hook in the mind: every branch once, and helper functions where they are called. */
export function traceCode(program: readonly Code[], modules?: ReadonlyMap<string, Code[]>): Trace {
  return new Interpreter(modules).run(program);
}

interface Frame {
  /** `sys.exit(main())` makes each `return` of `main` an exit. */
  returnsExit: boolean;
  results: Value[];
}

class Interpreter {
  readonly #trace = emptyTrace();
  #variables = new Map<string, Value>();
  readonly #recorder = new Recorder(this.#trace.steps);
  readonly #frames: Frame[] = [];
  readonly #uncalled = new Set<FunctionCode>();
  readonly #called = new Set<FunctionCode>();

  readonly #fromModules = new Set<FunctionCode>();
  readonly #loaded = new Map<string, Value>();

  #isUnreached = false;

  constructor(private readonly modules?: ReadonlyMap<string, Code[]>) {}

  run(program: readonly Code[]): Trace {
    for (const code of program) this.#evaluate(code);
    // Methods and other functions that were not followed may still decide the outcome.
    this.#isUnreached = true;
    const unreached = this.#recorder.collect(() => {
      for (const code of this.#uncalled) if (!this.#called.has(code)) this.#enter(code, []);
    });
    this.#trace.isPartial ||=
      this.#recorder.isSpent || flatten(unreached).some(({ type }) => type === 'exit' || type === 'print');
    return this.#trace;
  }

  #evaluate(code: Code | undefined): Value {
    if (!code || this.#recorder.isSpent) return NOT_KNOWN;
    this.#recorder.spend(1);
    switch (code.is) {
      case 'constant':
        if (looksLikeToolName(code.value)) this.#trace.names.push({ ...this.#at(code), name: code.value });
        return constant(code.value);
      case 'concatenation': {
        const parts = code.parts.map((part) => this.#evaluate(part));
        return parts.some((part) => part.is === 'constant' && typeof part.value === 'string')
          ? constant(parts.map(textOf).join('').slice(0, 20_000))
          : NOT_KNOWN;
      }
      case 'name':
        return this.#variables.get(code.name) ?? { is: 'library', path: code.name };
      case 'member':
        return this.#member(this.#evaluate(code.object), this.#evaluate(code.key), code);
      case 'call':
        return this.#call(code);
      case 'object':
        return {
          is: 'object',
          entries: new Map(code.entries.map(([key, value]) => [key ?? UNKNOWN, this.#evaluate(value)])),
        };
      case 'function':
        (this.#recorder.site ? this.#fromModules : this.#uncalled).add(code);
        return { is: 'function', code };
      case 'assignment':
        return this.#assign(code.target, code.value, code);
      case 'import':
        this.#variables.set(
          code.name,
          (code.isLocal ? this.#import(code.path, code) : undefined) ?? {
            is: 'library',
            path: code.path,
            isLocal: code.isLocal,
          },
        );
        return NOT_KNOWN;
      case 'branch':
        this.#branch(code.isTrouble ?? false, () => code.body.forEach((part) => this.#evaluate(part)));
        return NOT_KNOWN;
      case 'return': {
        const frame = this.#frames.at(-1);
        if (frame?.returnsExit) this.#exit(code.value, code);
        else {
          const value = this.#evaluate(code.value);
          frame?.results.push(value);
          if (this.#isUnreached && this.#frames.length === 1 && value.is === 'object')
            this.#trace.results.push({ ...this.#at(code), text: toJson(value) });
        }
        this.#recorder.add({ type: 'return' });
        return NOT_KNOWN;
      }
      case 'fallback': {
        const [first] = code.parts.map((part) => this.#evaluate(part));
        return first?.is === 'input' || first?.is === 'stdin' ? first : NOT_KNOWN;
      }
      default:
        for (const part of code.parts) this.#evaluate(part);
        return NOT_KNOWN;
    }
  }

  #at(code: Span): Span {
    return this.#recorder.site ?? spanOf(code);
  }

  /** A module of the repository, or one of its names. Its globals join this script's, where its functions find them. */
  #import(path: string, at: Span): Value | undefined {
    if (this.#recorder.site) return undefined;
    const parent = path.slice(0, Math.max(0, path.lastIndexOf('.')));
    this.#trace.loads.push(path, parent);
    const name = this.modules?.has(path) ? path : parent;
    const program = this.modules?.get(name);
    if (!program) return undefined;
    if (!this.#loaded.has(name)) {
      const own = this.#variables;
      const entries = (this.#variables = new Map<string, Value>());
      this.#recorder.within(at, () => program.forEach((code) => this.#evaluate(code)));
      for (const [key, value] of entries) if (!own.has(key)) own.set(key, value);
      this.#variables = own;
      this.#loaded.set(name, { is: 'object', entries });
    }
    const module = this.#loaded.get(name);
    // What the module exports in a way that was not followed stays unknown code.
    this.#trace.isPartial ||= /\.default$/.test(path);
    return name === path
      ? module
      : module?.is === 'object'
        ? module.entries.get(path.slice(name.length + 1))
        : undefined;
  }

  #branch(isTrouble: boolean, visit: () => void): void {
    this.#recorder.branch(isTrouble, this.#variables, NOT_KNOWN, visit);
  }

  #member(object: Value, key: Value, at: Span): Value {
    const name = textOf(key);
    if (object.is === 'object') return object.entries.get(name) ?? NOT_KNOWN;
    if (object.is === 'library' && ENVIRONMENT.test(object.path) && name !== 'get') {
      if (!this.#recorder.site) this.#trace.variables.push({ ...spanOf(at), name });
      return NOT_KNOWN;
    }
    // Wherever it came from, what has a `tool_input` is the hook's input.
    const parent =
      object.is === 'input'
        ? object.path
        : /^(tool_input|tool_name|hook_event_name|stop_hook_active)$/.test(name)
          ? ''
          : undefined;
    if (parent !== undefined) {
      const path = parent === '' ? name : `${parent}.${name}`;
      this.#trace.fields.push({ ...this.#at(at), path, isInLibrary: this.#recorder.site !== undefined });
      return { is: 'input', path };
    }
    if (object.is !== 'library') return NOT_KNOWN;
    if (name === 'stdin') this.#trace.readsStdin = true;
    return { ...object, path: `${object.path}.${name}` };
  }

  #assign(target: Code, valueCode: Code, at: Span): Value {
    if (target.is === 'member' && target.key.is === 'constant' && target.key.value === 'exitCode')
      return this.#exit(valueCode, at);
    const value = this.#evaluate(valueCode);
    if (target.is === 'name') this.#variables.set(target.name, value);
    if (target.is === 'member') {
      const object = this.#evaluate(target.object);
      if (object.is === 'object') object.entries.set(textOf(this.#evaluate(target.key)), value);
    }
    return value;
  }

  #exit(argument: Code | undefined, at: Span): Value {
    const callee =
      argument?.is === 'call' && argument.callee.is === 'name' ? this.#evaluate(argument.callee) : undefined;
    if (argument?.is === 'call' && callee?.is === 'function' && this.#frames.length < CALL_DEPTH) {
      this.#enter(
        callee.code,
        argument.args.map((part) => this.#evaluate(part)),
        {},
        true,
      );
      this.#recorder.add({ type: 'exit', ...this.#at(at), code: 0 });
      return NOT_KNOWN;
    }
    const value = argument ? this.#evaluate(argument) : constant(0);
    const given = value.is === 'constant' ? (value.value ?? 0) : undefined;
    // Python prints a string to stderr and exits with 1.
    if (typeof given === 'string')
      this.#recorder.add({ type: 'print', ...this.#at(at), stream: 'stderr', text: given });
    const code = given === undefined ? undefined : typeof given === 'string' ? 1 : Number(given);
    this.#recorder.add({
      type: 'exit',
      ...this.#at(at),
      code,
      literal:
        argument?.is === 'constant' && typeof given === 'number' && !this.#recorder.site ? spanOf(argument) : undefined,
    });
    return NOT_KNOWN;
  }

  #call(call: Call): Value {
    const method =
      call.callee.is === 'member' && call.callee.key.is === 'constant' ? String(call.callee.key.value) : undefined;
    const receiver = call.callee.is === 'member' ? this.#evaluate(call.callee.object) : undefined;
    if (receiver && method === 'get') return this.#member(receiver, this.#evaluate(call.args[0]), call);
    const callee = !receiver
      ? this.#evaluate(call.callee)
      : receiver.is === 'input'
        ? NOT_KNOWN
        : this.#member(receiver, constant(method ?? UNKNOWN), call);
    const path = callee.is === 'library' ? callee.path : '';
    if (EXITS.test(path)) return this.#exit(call.args[0], call);

    const args = call.args.map((argument) => this.#evaluate(argument));
    const named = Object.fromEntries(Object.entries(call.named).map(([name, value]) => [name, this.#evaluate(value)]));
    if (callee.is === 'function')
      return this.#recorder.within(this.#fromModules.has(callee.code) ? call : undefined, () =>
        this.#enter(callee.code, args, named),
      );
    const prefix = args[0]?.is === 'constant' ? String(args[0].value) : '';
    if (
      receiver?.is === 'input' &&
      receiver.path === 'tool_input.file_path' &&
      /^starts[wW]ith$/.test(method ?? '') &&
      /^\.?[\w-]+\//.test(prefix)
    )
      this.#trace.relativePatterns.push({ ...this.#at(call), pattern: prefix });
    // A name that a followed module does not plainly define may do anything.
    this.#trace.isPartial ||= callee.is === 'unknown' && [...this.#loaded.values()].includes(receiver as Value);
    if (STDOUT.test(path) || STDERR.test(path))
      return this.#print(call, STDERR.test(path) ? 'stderr' : streamOf(named.file), args.map(textOf).join(' '));
    if (path === 'json.dump') return this.#print(call, streamOf(args[1] ?? named.fp), toJson(args[0]));
    if (/^(json\.dumps|JSON\.stringify)$/.test(path)) return constant(toJson(args[0]));

    const [first = NOT_KNOWN] = args;
    const isStdin = (value: Value | undefined): boolean =>
      value?.is === 'stdin' || (value?.is === 'library' && /\.stdin(\.buffer)?$/.test(value.path));
    if (/^(json\.loads?|JSON\.parse)$/.test(path)) return isStdin(first) ? { is: 'input', path: '' } : NOT_KNOWN;
    if (path === 'os.getenv') return this.#member({ is: 'library', path: 'os.environ' }, first, call);
    const required =
      path === 'require' && textOf(first).startsWith('.') ? this.#import(textOf(first), call) : undefined;
    if (required) return required;
    if (path === 'require')
      return { is: 'library', path: textOf(first).replace(/^node:/, ''), isLocal: /^[.\d]/.test(textOf(first)) };
    if (
      (isStdin(receiver) && /^(read|text|strip|trim|toString|decode)$/.test(method ?? '')) ||
      (/(readFileSync|^open)$/.test(path) && /^(0|\/dev\/stdin)$/.test(textOf(first))) ||
      path === 'input'
    ) {
      this.#trace.readsStdin = true;
      return { is: 'stdin' };
    }
    if (receiver?.is === 'constant' && /^(format|strip|trim)$/.test(method ?? ''))
      return method === 'format'
        ? constant(
            textOf(receiver).replace(/\{\{|\}\}|\{[^{}]*\}/g, (match) =>
              match === '{{' ? '{' : match === '}}' ? '}' : UNKNOWN,
            ),
          )
        : receiver;

    // What is handed to unread code may come back changed.
    for (const value of [receiver, ...args]) if (value?.is === 'object') value.entries.set(UNKNOWN, NOT_KNOWN);
    if (
      (callee.is === 'library' && callee.isLocal) ||
      /^(logging|logger|subprocess|os\.system|child_process)\b/.test(path)
    )
      this.#recorder.add({ type: 'opaque' });
    this.#trace.isPartial ||= callee.is === 'library' && callee.isLocal === true;
    for (const value of args) {
      if (value.is === 'function')
        this.#branch(method === 'catch' || textOf(first) === 'error' || textOf(first) === 'uncaughtException', () =>
          this.#enter(value.code, []),
        );
    }
    return NOT_KNOWN;
  }

  #print(at: Span, stream: Print['stream'] | undefined, text: string): Value {
    this.#recorder.add(stream ? { type: 'print', ...this.#at(at), stream, text } : { type: 'opaque' });
    return NOT_KNOWN;
  }

  #enter(code: FunctionCode, args: Value[], named: Record<string, Value> = {}, returnsExit = false): Value {
    if (this.#frames.length >= CALL_DEPTH) {
      this.#recorder.add({ type: 'opaque' });
      return NOT_KNOWN;
    }
    this.#called.add(code);
    const outer = this.#variables;
    this.#recorder.spend(outer.size >> 4);
    this.#variables = new Map(outer);
    code.params.forEach(([name, fallback], index) =>
      this.#variables.set(
        name,
        args[index] ?? (Object.hasOwn(named, name) ? named[name] : undefined) ?? this.#evaluate(fallback),
      ),
    );
    const frame: Frame = { returnsExit, results: [] };
    this.#frames.push(frame);
    this.#recorder.call(() => code.body.forEach((part) => this.#evaluate(part)));
    this.#frames.pop();
    // It may have assigned to a variable outside, or only to a local of that name.
    for (const [name, value] of outer) {
      if (
        value.is === 'constant' &&
        this.#variables.get(name) !== value &&
        !code.params.some(([param]) => param === name)
      )
        outer.set(name, NOT_KNOWN);
    }
    this.#variables = outer;
    const [result = NOT_KNOWN, another] = frame.results;
    return another ? (frame.results.find(({ is }) => is === 'input' || is === 'stdin') ?? NOT_KNOWN) : result;
  }
}

function streamOf(file: Value | undefined): Print['stream'] | undefined {
  if (!file) return 'stdout';
  return file.is === 'library' && /std(out|err)$/.test(file.path)
    ? (file.path.slice(-6) as Print['stream'])
    : undefined;
}
