import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import { memoize, memoizeWeakly } from '../../core/collections.js';
import { mayBeTest } from '../../policy/groups.js';
import {
  closest,
  isAssigned,
  isFunction,
  lastName,
  propertyNameOf,
  stringValue,
  walk,
} from '../../syntax/javascript.js';
import { runsAtLoad } from './capabilities.js';
import { type Api, Verdicts } from './guards/conditions.js';
import type { GroupScripts } from '../project/group.js';
import { type Answers, Guards } from './guards/guards.js';
import { filesOfModule, moduleLoadedBy, stemOfModule } from './imports.js';
import type { ScriptFacts } from './script-facts.js';

/** A node of one of the group's scripts. */
export interface Place {
  path: string;
  facts: ScriptFacts;
  node: AnyNode;
}

const MOST_STEPS = 3;
/** A name that more files hold is too common to mean one thing. */
const MOST_HOLDERS = 20;
const MOST_WAYS = 20;
/** A larger script is a library or a bundle, and calls nothing of the project's by name. */
const LARGEST_CALLER = 300_000;

/** Follows code back through the group's other scripts, by the names and imports under which they reach it. */
export class Entrances {
  readonly #verdicts = new Verdicts();
  readonly #answers = new Map<string, Promise<Answers | undefined>>();

  constructor(private readonly scripts: GroupScripts) {}

  /** Whether, by one of the names around it, every way to this place passes a test. Names can mislead, so it is no proof. */
  areGuarded(place: Place, api: Api, steps = 0): Promise<boolean> {
    if (steps >= MOST_STEPS) return Promise.resolve(false);
    return this.#verdicts.get(place.node, api, steps, Promise.resolve(false), () => this.#follow(place, api, steps));
  }

  async #follow(place: Place, api: Api, steps: number): Promise<boolean> {
    for await (const ways of this.#waysTo(place)) {
      if (ways.length > 0 && ways.length <= MOST_WAYS && (await this.#allGuarded(ways, api, steps))) return true;
    }
    return false;
  }

  async #allGuarded(ways: readonly Place[], api: Api, steps: number): Promise<boolean> {
    for (const way of ways)
      if (!(await this.#isProtected(way, api)) && !(await this.areGuarded(way, api, steps + 1))) return false;
    return true;
  }

  async #isProtected({ path, facts, node }: Place, api: Api): Promise<boolean> {
    const alone = new Guards(facts);
    if (alone.protects(node, api)) return true;
    const { flags } = alone.questions();
    const key = JSON.stringify([path, flags]);
    if (!this.#answers.has(key)) this.#answers.set(key, this.scripts.answersTo({ flags, missing: [] }, path, true));
    const answers = await this.#answers.get(key);
    return answers !== undefined && new Guards(facts, answers).protects(node, api);
  }

  async *#waysTo(place: Place): AsyncGenerator<Place[]> {
    const runsLater = !runsAtLoad(place.node, place.facts);
    for (const { name, holder, isProperty } of runsLater ? namesAround(place) : []) {
      const mentions = await (isProperty ? this.#readsOfProperty(name) : this.#readsOfGlobal(name));
      yield mentions.filter(
        ({ path, facts, node }) =>
          !(path === place.path && facts.program.end === place.facts.program.end && isWithin(node, holder)),
      );
    }
    const isOffered = runsLater && !isHandedOverAtLoad(place.node);

    yield this.#among(stemOfModule(place.path), (facts, path) =>
      path === place.path
        ? []
        : loadsOf(place.path, path, facts).flatMap((load) => (isOffered ? usesOfLoaded(load, facts) : load)),
    );
  }

  readonly #readsOfProperty = memoize((name: string) => this.#among(name, (facts) => mentionsOf(name, true, facts)));
  readonly #readsOfGlobal = memoize((name: string) => this.#among(name, (facts) => mentionsOf(name, false, facts)));

  readonly #scriptsAt = memoize((path: string) => this.scripts.scriptsAt(path));

  async #among(word: string, find: (facts: ScriptFacts, path: string) => readonly AnyNode[]): Promise<Place[]> {
    const paths = (await this.scripts.holding(word))
      .filter(({ path, source }) => source.text.length <= LARGEST_CALLER && !mayBeTest(path, []))
      .map(({ path }) => path);
    const places: Place[] = [];
    for (const path of paths.length > MOST_HOLDERS ? [] : paths) {
      for (const { facts } of (await this.#scriptsAt(path)).map(({ script }) => script))
        places.push(...find(facts, path).map((node) => ({ path, facts, node })));
    }
    return places;
  }
}

const isWithin = (node: AnyNode, holder: AnyNode): boolean => holder.start <= node.start && node.end <= holder.end;

/** The names that other scripts can see on the functions, classes and objects around a place, from the inside out. */
function namesAround({ node: start, facts }: Place): { name: string; holder: AnyNode; isProperty: boolean }[] {
  const names = [];
  let isInFunction = false;
  for (let holder: AnyNode | undefined = start; holder; holder = holder.parent) {
    isInFunction ||= isFunction(holder);
    if (!isInFunction) continue;
    const { parent } = holder;
    const written = parent?.type === 'AssignmentExpression' && parent.right === holder ? parent.left : undefined;
    const owner = written && rootOf(written);
    const declared = 'id' in holder && holder.type !== 'FunctionExpression' ? holder.id : undefined;
    const property = propertyNameOf(holder);
    if (property) names.push({ name: property, holder, isProperty: true });
    for (const one of [declared, owner]) {
      const variable = one && facts.scopes().variableOf(one);
      if (one?.type === 'Identifier' && (!variable || variable.scope.type === 'global'))
        names.push({ name: one.name, holder, isProperty: false });
    }
  }
  return names.filter(({ name }) => name.length > 2 && !/^(on[a-z]+|window|module|exports|default)$/.test(name));
}

/** Within a call at the top of the file, such as one that adds a listener. */
function isHandedOverAtLoad(node: AnyNode): boolean {
  const statement = closest(node, (one): one is AnyNode => one.parent?.type === 'Program');
  return statement?.type === 'ExpressionStatement' && statement.expression.type === 'CallExpression';
}

const rootOf = (node: AnyNode): AnyNode => (node.type === 'MemberExpression' ? rootOf(node.object) : node);

function mentionsOf(name: string, isProperty: boolean, facts: ScriptFacts): AnyNode[] {
  const globals = (facts.scopes().all[0]?.through ?? [])
    .concat(facts.scopes().outermost(name)?.references ?? [])
    .filter((reference) => reference.identifier.name === name && reference.isRead())
    .map(({ identifier }) => identifier);
  const properties = facts
    .readsOfProperty(name)
    .filter((read) => isProperty || (read.type === 'MemberExpression' && lastName(read.object) === 'window'));
  return [...new Set([...globals, ...properties])].filter((mention) => !isBeingDefined(mention));
}

/** The `Player` of `Player.prototype.play = …`. */
const isBeingDefined = (node: AnyNode): boolean =>
  isAssigned(node) || (node.parent?.type === 'MemberExpression' && isBeingDefined(node.parent));

const stringsIn = memoizeWeakly(({ program }: ScriptFacts): AnyNode[] => {
  const strings: AnyNode[] = [];
  walk(program, (node) => {
    if (node.type === 'Literal' && typeof node.value === 'string') strings.push(node);
  });
  return strings;
});

/** Where a script imports a file, or gives its name to a loader. */
function loadsOf(path: string, importer: string, facts: ScriptFacts): AnyNode[] {
  const names = facts.loads.filter(({ name, isAddress }) =>
    isAddress
      ? posix.basename(name.replace(/\?.*/, '')) === posix.basename(path)
      : filesOfModule(name, importer, [path]).length > 0,
  );
  return names.length === 0
    ? []
    : stringsIn(facts).filter((one) => names.some(({ name }) => name === stringValue(one)));
}

/** The reads of what an import binds. A load that binds nothing is its own use. */
function usesOfLoaded(name: AnyNode, facts: ScriptFacts): AnyNode[] {
  const load = moduleLoadedBy(name.parent) === undefined ? undefined : name.parent;
  const bound =
    load?.type === 'ImportDeclaration'
      ? load.specifiers.map(({ local }) => local)
      : load?.parent?.type === 'VariableDeclarator'
        ? [load.parent.id]
        : [];
  const reads = bound.flatMap((one) => facts.scopes().variableOf(one)?.references ?? []).filter((one) => one.isRead());
  return reads.length > 0 ? reads.map(({ identifier }) => identifier) : [name];
}
