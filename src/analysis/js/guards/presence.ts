import type { AnyNode } from 'acorn';
import { isForeignTo, type Target } from '../../../compat/browsers.js';
import { callOf, keyName, lastName, stringValue, walk } from '../../../syntax/javascript.js';
import { CallSite } from '../call-site.js';
import { isUnconditional } from '../calls.js';
import { apiKey, isSuspect } from '../polyfills/keys.js';
import { patternFeatures } from '../regex.js';
import { isElement, isOwn, isPlainName, lineageOf, type TypeName } from '../types/built-ins.js';
import { isTelling } from '../types/telling.js';
import type { GuardContext } from './context.js';
import { type Guard, OPEN } from './graph.js';

/** How a member is asked for: by its truth, by whether it exists, or by whether it is a function. */
export type Asking = 'truth' | 'existence' | 'function';

/** Reads the tests that ask the browser for an API, and answers them from the compatibility data. */
export class Presence {
  constructor(
    private readonly context: GuardContext,
    /** The argument that a helper's parameter stands for, or else the node itself. */
    private readonly bound: (node: AnyNode) => AnyNode,
  ) {}

  /** What keeps a browser from finding a global or a member there, or from finding it missing. */
  excludes(node: AnyNode, outcome: boolean, how: Asking): Guard {
    const { facts, graph } = this.context;
    if (node.type === 'Identifier' && facts.scopes().isGlobal(node))
      return this.excludesMember(node, undefined, node.name, outcome, how);
    if (node.type !== 'MemberExpression') return OPEN;
    const name = keyName(node) ?? stringValue(this.bound(node.property));
    if (name !== undefined && lastName(node.object) === 'Modernizr' && outcome)
      return this.context.evidence(node, { kind: 'feature-test', about: name });
    const owner = outcome && node.optional ? this.excludes(this.bound(node.object), true, 'truth') : OPEN;
    return graph.any([this.excludesMember(node, node.object, name, outcome, how), owner]);
  }

  /** `object` is absent for a global. */
  excludesMember(test: AnyNode, object: AnyNode | undefined, name = '', outcome: boolean, how: Asking): Guard {
    const { context } = this;
    const { support } = context.facts;
    const type = object ? context.facts.types().nameOf(this.bound(object)) : 'Window';
    // Without `?.`, to ask a missing global for a member is a crash and no test.
    const throwsOn = (target: Target): boolean =>
      object?.type === 'Identifier' && type === `${object.name}$` && !!support.lacksOn(target, 'globals', object.name);
    const targets = support.targets.filter((one) => this.#has(one, type, name, how) === !outcome && !throwsOn(one));
    const [, vendor, twin] = /^(ms|moz|webkit)([A-Z].*)/.exec(name) ?? [];
    if (vendor && targets.length === 0) {
      // Other engines have taken up `webkit` names. A target's own prefix stands in for that one API only.
      const isOut = (target: Target): boolean => isForeignTo(target, `-${vendor}-`) === outcome;
      const out = outcome && vendor === 'webkit' ? [] : support.targets.filter(isOut);
      return context.evidence(test, { kind: 'browser-test', about: outcome ? undefined : twin }, out);
    }
    if (!outcome) {
      const isTrue = targets.length > 0 && (how !== 'truth' || this.#isTruthy(type, name));
      return isTrue ? context.evidence(test, { kind: 'feature-test' }, targets) : OPEN;
    }
    const keys = (type ? lineageOf(type) : support.names(`.${name}`)).map((owner) => apiKey(owner, name));
    const on = !type && how !== 'truth' ? '*' : object && context.textOf(object);
    const isWorthAsking = on && (isSuspect(name, support) || name === 'scrollBehavior');
    return context.graph.any([
      context.evidence(test, { kind: 'feature-test', unless: { name, keys } }, targets),
      isWorthAsking ? context.evidence(test, { kind: 'feature-test', about: name, on }) : OPEN,
    ]);
  }

  /** What certainly throws in a block, up to an offset. */
  throwsIn(block: AnyNode, end: number): Guard {
    const { context } = this;
    const guards: Guard[] = [];
    walk(block, (node) => {
      const call = callOf(node);
      const isUsed = call ?? (node.parent?.type === 'MemberExpression' && node.parent.object === node);
      if (!isUsed || node.end > end || !isUnconditional(node, block)) return;
      guards.push(this.excludes(node, true, call?.type === 'NewExpression' ? 'function' : 'existence'));
      for (const { form, detail = form } of call && lastName(node) === 'RegExp'
        ? patternFeatures(call, context.facts.scopes)
        : []) {
        const targets = context.facts.support.missing('details', detail)?.map(({ target }) => target) ?? [];
        guards.push(context.evidence(node, { kind: 'feature-test' }, targets));
      }
    });
    return context.graph.any(guards);
  }

  /** Nothing where the data does not tell, or the name could mean anything. */
  #has(target: Target, type: TypeName | undefined, name: string, how: Asking): boolean | undefined {
    const { support } = this.context.facts;
    const lacksEverywhere = (): false | undefined => (support.lacksOn(target, 'on-any', name) ? false : undefined);
    // On an unknown object, only a method that few others have is a test of the browser.
    if (type === undefined) return isTelling(name) ? lacksEverywhere() : undefined;
    if (isOwn(type)) return undefined;
    if (/^on[a-z]+$/.test(name)) return support.lacksOn(target, 'events', name.slice(2)) ? false : undefined;
    if (type === 'Window') {
      if (/^(window|self|document|navigator)$/.test(name)) return true;
      // A bundler may supply `process`, so only a script that runs as it is can tell Node by that.
      if (/^(Deno|Bun)$/.test(name) || (name === 'process' && !this.context.piece.script.environment.compiled))
        return false;
      if (isPlainName(name) && name !== 'caches') return undefined;
      if (how === 'function' && support.lacksOn(target, 'constructors', name)) return false;
    }
    const owner = lineageOf(type).find((one) => support.feature(`.${name}`, one));
    const lacks =
      (type === 'Window' ? support.lacksOn(target, 'globals', name) : undefined) ??
      (owner ? support.lacksOn(target, `.${name}`, owner) : undefined);
    if (lacks !== undefined) return !lacks;
    return isElement(type) ? lacksEverywhere() : undefined;
  }

  /** A property that exists may still be false, unless it is an object, or a function that the script calls. */
  #isTruthy(type: TypeName | undefined, name: string): boolean {
    const { facts } = this.context;
    const isObject =
      type === 'Window' ? /^[A-Z]|^(fetch|window|self|document|navigator)$/.test(name) : type?.endsWith('$');
    const isCalled = (): boolean => facts.callsTo(name).some((call) => new CallSite(call, facts).receiver() === type);
    return isObject || name === 'addEventListener' || isCalled();
  }
}
