import type { AnyNode } from 'acorn';
import type { Target } from '../../../compat/browsers.js';
import { words } from '../../../core/collections.js';
import { keyName, lastName, stringValue } from '../../../syntax/javascript.js';
import { CallSite } from '../call-site.js';
import { apiKey, type Provision } from '../polyfills/keys.js';
import { isElement, isTelling, type Kind, lineageOf, OWN } from '../types/built-ins.js';
import type { ScriptFacts } from '../script-facts.js';

/** Globals with names so plain that a script outside the group, or an element's id, may be what is meant. */
const PLAIN_NAMES = new Set(
  words(`Animation Cache Client Clients Clipboard Credential Highlight Iterator Lock Navigation
  Permissions Report Sanitizer Scheduler Viewport`),
);

export const isPlainName = (name: string): boolean =>
  PLAIN_NAMES.has(name) || (/^[a-z]+$/.test(name) && name !== 'fetch');

/** What a script can learn of a target by asking for a name. */
export class Presence {
  /** The APIs that were taken to be missing. A polyfill for one would make its test pass. */
  readonly assumed = new Map<string, Provision>();

  constructor(
    private readonly facts: ScriptFacts,
    private readonly polyfilled: ReadonlySet<string> = new Set(),
  ) {}

  /** Whether an expression is sure to be true, or sure to be false, on a target. */
  of(node: AnyNode, target: Target): boolean | undefined {
    const name = lastName(node);
    if (name === undefined) return undefined;
    if (node.type !== 'MemberExpression' && !this.facts.scopes().isGlobal(node)) return undefined;
    const kind = node.type === 'MemberExpression' ? this.facts.kinds().of(node.object) : 'Window';
    if (kind === 'Window' && /^(window|document|navigator|Deno|Bun)$/.test(name)) return /^[a-z]/.test(name);
    // On an unknown object, only a method that few others have is a test of the browser.
    const has = kind ? this.#has(kind, name, target) : isTelling(name) ? this.#hasAnywhere(name, target) : undefined;
    // A property that exists may still be false, unless it is one that the script calls.
    const isFunctionOrObject =
      kind === 'Window'
        ? /^[A-Z]|^(fetch|addEventListener)$/.test(name)
        : kind?.endsWith('$') || name === 'addEventListener';
    return has && !isFunctionOrObject && !this.#isCalledOn(kind, name) ? undefined : has;
  }

  /** A namesake on another object says nothing: jQuery has a method `scrollTop`. */
  #isCalledOn(kind: Kind | undefined, name: string): boolean {
    return this.facts.callsTo(name).some((call) => new CallSite(call, this.facts).receiver() === kind);
  }

  /** The result of `'name' in object`. */
  within(object: AnyNode | undefined, name: string | undefined, target: Target): boolean | undefined {
    if (name === undefined) return undefined;
    const kind = this.facts.kinds().of(object);
    if (kind) return this.#has(kind, name, target);
    return /[a-z][A-Z]/.test(name) ? this.#hasAnywhere(name, target) : undefined;
  }

  /** Whether a function is given as the handler of events that the target never fires. */
  isNeverCalledBack(handler: AnyNode, target: Target): boolean {
    const types = this.#eventsOf(handler);
    return types.length > 0 && types.every((type) => this.facts.support.lacksOn(target, 'events', type));
  }

  #eventsOf(handler: AnyNode): string[] {
    const { parent } = handler;
    if (
      parent?.type === 'AssignmentExpression' &&
      parent.right === handler &&
      parent.left.type === 'MemberExpression'
    ) {
      const type = /^on([a-z]+)$/.exec(keyName(parent.left) ?? '')?.[1];
      return type && this.#isDomEvent(type, parent.left.object) ? [type] : [];
    }
    if (parent?.type !== 'CallExpression' || parent.callee === handler) return [];
    const { callee } = parent;
    if (!/^(addEventListener|on|one|bind|addEvent|addListener|listen)$/.test(lastName(callee) ?? '')) return [];
    const [names = ''] = parent.arguments.flatMap((one) => (one.start < handler.start && stringValue(one)) || []);
    const types = words(names).map((name) => name.replace(/\..*/, ''));
    const receiver = callee.type === 'MemberExpression' ? callee.object : undefined;
    return types.every((type) => this.#isDomEvent(type, receiver)) ? types : [];
  }

  /** Libraries fire events of their own, with names such as `toggle` and `close`. */
  #isDomEvent(type: string, receiver: AnyNode | undefined): boolean {
    return (
      /^(touch|pointer|gesture|device|orientation|gamepad)./.test(type) ||
      /^(Window|Document)$/.test(this.facts.kinds().of(receiver) ?? '')
    );
  }

  #has(kind: Kind, name: string, target: Target): boolean | undefined {
    const { support } = this.facts;
    if (kind === OWN) return undefined;
    if (/^on[a-z]+$/.test(name)) return support.lacksOn(target, 'events', name.slice(2)) ? false : undefined;
    if (kind === 'Window' && isPlainName(name) && name !== 'caches') return undefined;
    const owner = lineageOf(kind).find((one) => support.feature(`.${name}`, one));
    const lacks =
      (kind === 'Window' ? support.lacksOn(target, 'globals', name) : undefined) ??
      (owner ? support.lacksOn(target, `.${name}`, owner) : undefined);
    if (lacks !== undefined) return lacks ? this.#absent(name, lineageOf(kind)) : true;
    return isElement(kind) ? this.#hasAnywhere(name, target) : undefined;
  }

  #hasAnywhere(name: string, target: Target): false | undefined {
    return this.facts.support.lacksOn(target, 'on-any', name)
      ? this.#absent(name, this.facts.support.names(`.${name}`))
      : undefined;
  }

  #absent(name: string, owners: readonly Kind[]): false | undefined {
    const keys = owners.map((owner) => apiKey(owner, name));
    this.assumed.set(keys.join(), { name, keys });
    return this.polyfilled.has(keys.join()) ? undefined : false;
  }
}
