import type {
  AnyNode,
  AssignmentExpression,
  ForOfStatement,
  Identifier,
  Literal,
  MemberExpression,
  Program,
  TaggedTemplateExpression,
} from 'acorn';
import type { Support } from '../../compat/table.js';
import { append, groupBy, memoize, once, words } from '../../core/collections.js';
import { closest, isAssigned, isFunction, keyName, keyValue, lastName, walk } from '../../syntax/javascript.js';
import { asTag, type JsxTag } from '../../syntax/jsx.js';
import { type CallNode, moduleLoadedBy } from './calls.js';
import type { Environment } from './environment.js';
import { isLacked, isSuspect } from './polyfills/keys.js';
import { type Flow, Types } from './types/inference.js';
import { surveyOf } from './survey.js';
import type { Scopes, Variable } from './scopes.js';

const namesIn = memoize(words);

const lack = memoize((support: Support) => memoize((name: string) => isLacked(name, support)));

/** What one walk of a script collects for the API rules. The costly analyses start only when asked for. */
export class ScriptFacts implements Flow {
  readonly identifiers: Identifier[] = [];
  readonly members: MemberExpression[] = [];
  /** Each `new` of something that a target cannot construct. */
  readonly constructions: CallNode[] = [];
  readonly #calls = new Map<string, CallNode[]>();
  /** Object keys and string arguments that may define a missing API. */
  readonly keys: AnyNode[] = [];
  /** The names in front of `.prototype`. */
  readonly prototypes = new Set<string>();
  readonly keyCodeReads: AnyNode[] = [];
  /** The names of the modules that it loads, and the addresses that may be those of scripts. */
  readonly loads: Literal[] = [];
  /** Each `object[key] = …` and `defineProperty(object, key, …)` whose key is not written out. */
  readonly computedWrites: { object: AnyNode; key: AnyNode }[] = [];
  readonly awaitedLoops: ForOfStatement[] = [];
  readonly taggedTemplates: TaggedTemplateExpression[] = [];
  /** Those of JSX. */
  readonly tags: JsxTag[] = [];
  readonly assignments: AssignmentExpression[] = [];
  /** Whether it reads one of the properties by which a browser names itself. */
  namesBrowser = false;
  /** Each assignment to `style` or `responseType`, or to a property of a `style`. */
  readonly settings: AssignmentExpression[] = [];
  readonly #propertyValues = new Map<string, AnyNode[]>();
  readonly isOutput: boolean;
  readonly isCompiled: boolean;
  readonly #keepsNames: boolean;
  readonly #isSuspect: (name: string) => boolean;
  readonly #isLacked: (name: string) => boolean;

  constructor(
    readonly program: Program,
    readonly support: Support,
    readonly scopes: () => Scopes,
    private readonly handlerOf?: string,
    { isOutput = false, keepsNames = false, compiled }: Partial<Environment> = {},
  ) {
    this.isOutput = isOutput;
    this.isCompiled = Boolean(compiled);
    this.#keepsNames = keepsNames;
    this.#isSuspect = (name) => isSuspect(name, support);
    this.#isLacked = lack(support);
  }

  readonly types = once(() => new Types(this.scopes(), this, this.handlerOf));

  /** Whether other scripts can see a variable. */
  isShared({ scope }: Variable): boolean {
    return scope.type === 'global' && !this.#keepsNames;
  }

  propertyValues(name: string): readonly AnyNode[] {
    return this.#propertyValues.get(name) ?? [];
  }

  readsOfProperty(name: string): readonly AnyNode[] {
    return this.#propertyReads().get(name) ?? [];
  }

  readonly #propertyReads = once(() => {
    const reads = new Map<string | undefined, AnyNode[]>();
    walk(this.program, (node) => {
      if (node.type === 'MemberExpression' && !isAssigned(node)) append(reads, keyName(node), node);
    });
    return reads;
  });

  /** The calls and `new`s of a function or method of this name. */
  callsTo(name: string): readonly CallNode[] {
    return this.#calls.get(name) ?? [];
  }

  /** The same for several names, with spaces between them. */
  callsToAny(names: string): CallNode[] {
    return namesIn(names).flatMap((name) => this.callsTo(name));
  }

  calls(): CallNode[] {
    return [...this.#calls.values()].flat();
  }

  extendsThis(): boolean {
    return surveyOf(this.program).extendsThis;
  }

  returnedIn(owner: AnyNode): readonly AnyNode[] {
    return this.#returnedByOwner().get(owner) ?? [];
  }

  readonly #returned: AnyNode[] = [];
  readonly #returnedByOwner = once(() =>
    groupBy(this.#returned, (value): AnyNode | undefined => closest(value, isFunction)),
  );

  visit(node: AnyNode): void {
    const { parent } = node;
    switch (node.type) {
      case 'Identifier': {
        const isKey =
          (parent?.type === 'MemberExpression' && parent.property === node) ||
          (parent?.type === 'Property' && parent.key === node);
        if ((!isKey || parent.computed) && this.support.missing('globals', node.name)) this.identifiers.push(node);
        return;
      }
      case 'MemberExpression': {
        const name = keyName(node);
        if (parent?.type === 'AssignmentExpression' && parent.left === node) this.#visitWrite(node, parent);
        if (name === undefined) return;
        if (this.#isSuspect(name) && (isAssigned(node) || this.#isLacked(name))) this.members.push(node);
        if (name === 'prototype') this.prototypes.add(lastName(node.object) ?? '');
        this.namesBrowser ||= BROWSER_NAMES.has(name);
        if (name === 'keyCode' || name === 'which') this.keyCodeReads.push(node);
        return;
      }
      case 'Literal':
        if (typeof node.value !== 'string') return;
        if (ADDRESS.test(node.value) || moduleLoadedBy(parent) || isAmdDependency(node)) this.loads.push(node);
        return;
      case 'ForOfStatement':
        return void (node.await && this.awaitedLoops.push(node));
      case 'AssignmentExpression':
        return void this.assignments.push(node);
      case 'MethodDefinition':
      case 'PropertyDefinition': {
        const value = 'typeAnnotation' in node && node.typeAnnotation ? node : node.value;
        if (value) append(this.#propertyValues, keyName(node) ?? '', value);
        return;
      }
      case 'ReturnStatement':
        if (node.argument) this.#returned.push(node.argument);
        return;
      case 'Property': {
        const name = keyName(node) ?? '';
        append(this.#propertyValues, name, node.value);
        if (this.#isSuspect(name)) this.keys.push(node);
        return;
      }
      case 'CallExpression':
      case 'NewExpression': {
        const name = lastName(node.callee) ?? '';
        append(this.#calls, name, node);
        if (node.type === 'NewExpression' && this.support.missing('constructors', name)) this.constructions.push(node);
        const [object, key, value] = node.arguments;
        if (name === 'defineProperty' && object && key && key.type !== 'Literal')
          this.computedWrites.push({ object, key });
        if (key && value && this.#isSuspect(keyValue(key) ?? '')) this.keys.push(key);
        return;
      }
      case 'TaggedTemplateExpression':
        return void this.taggedTemplates.push(node);
      default: {
        const tag = asTag(node);
        if (tag) this.tags.push(tag);
      }
    }
  }

  #visitWrite(member: MemberExpression, assignment: AssignmentExpression): void {
    const name = keyName(member);
    if (name !== undefined) append(this.#propertyValues, name, assignment.right);
    else if (member.property.type !== 'Literal')
      this.computedWrites.push({ object: member.object, key: member.property });
    if (name === 'style' || name === 'responseType' || lastName(member.object) === 'style')
      this.settings.push(assignment);
  }
}

const ADDRESS = /^[^\s?]{1,300}\.m?js($|\?)|<script\s[^>]*src=/;
const BROWSER_NAMES = new Set(
  words('userAgent appVersion appName vendor platform documentMode MSInputMethodContext MSStream'),
);

function isAmdDependency({ parent: list }: AnyNode): boolean {
  const call = list?.type === 'ArrayExpression' ? list.parent : undefined;
  return call?.type === 'CallExpression' && /^(define|require|requirejs)$/.test(lastName(call.callee) ?? '');
}
