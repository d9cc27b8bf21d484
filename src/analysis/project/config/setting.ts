import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import { memoize, memoizeWeakly } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import { closest, isFunction, keyName, lastName } from '../../../syntax/javascript.js';
import { onlyValue } from '../../js/scopes.js';
import { type ConfigModule, loadedBy, modulesOf, nodesOf } from './module.js';
import { Evaluation, isPresent, ROOT, type Term, textsOf, truthOf } from './terms.js';

export interface Place {
  path: string;
  line: number;
}

const placeOf = ({ node, module: { source } }: Pick<Term, 'node' | 'module'>): Place => ({
  path: source.path,
  line: source.position(node.start).line,
});

/** All that one setting of a configuration may be. */
export class Setting {
  readonly #terms: readonly Term[];

  constructor(terms: readonly Term[] = []) {
    this.#terms = terms.flatMap((term) =>
      term.is === 'module' ? [term, ...new Evaluation().exportOf(term.module)] : term,
    );
  }

  static of(node: AnyNode | undefined, module: ConfigModule): Setting {
    return new Setting(new Evaluation().of(node, module));
  }

  static anyOf(settings: readonly Setting[]): Setting {
    return new Setting(settings.flatMap((one) => one.#terms));
  }

  get #present(): Term[] {
    return this.#terms.filter((term) => isPresent(term) && term.is !== 'module');
  }

  get isSet(): boolean {
    return this.#present.length > 0;
  }

  /** Whether it is written out, or absent for certain. */
  get isKnown(): boolean {
    return this.#present.every(({ is }) => is === 'value');
  }

  get place(): Place | undefined {
    return this.#present[0] && placeOf(this.#present[0]);
  }

  get truth(): boolean | undefined {
    return truthOf(this.#present);
  }

  get(...keys: string[]): Setting {
    const evaluation = new Evaluation();
    return new Setting(keys.reduce((terms, key) => evaluation.member(terms, key), this.#terms));
  }

  /** This one if it is set. */
  or(other: Setting): Setting {
    return this.isSet ? this : other;
  }

  /** Each thing that it may be, by itself. */
  choices(): Setting[] {
    return this.#present.map((term) => new Setting([term]));
  }

  items(): Setting[] {
    return new Evaluation().items(this.#present).map((terms) => new Setting(terms));
  }

  entries(): [string, Setting][] {
    const keysOf = ({ is, node, module }: Term): string[] =>
      (is === 'value' && node.type === 'ObjectExpression' ? node.properties : []).flatMap((property) =>
        property.type === 'Property'
          ? (keyName(property) ?? [])
          : Setting.of(property.argument, module)
              .entries()
              .map(([key]) => key),
      );
    return [...new Set(this.#present.flatMap(keysOf))].map((key) => [key, this.get(key)]);
  }

  /** Its texts and numbers, also those in a list. */
  texts(): string[] {
    return this.items().flatMap((item) => item.#present.flatMap((term) => textsOf([term]) ?? []));
  }

  get pattern(): RegExp | undefined {
    return this.#present.map(({ value }) => value).find((value) => value instanceof RegExp);
  }

  /** The name of a plugin, whether it is written, required or called. */
  get name(): string | undefined {
    return this.#present.map(({ value }) => value).find((value) => typeof value === 'string');
  }

  /** Its texts as paths in the repository, also those in lists and objects. */
  paths(folder: string): string[] {
    const inner = this.items().flatMap((item) =>
      item.entries().flatMap(([, value]) => value.get('import').or(value).texts()),
    );
    return [...this.texts(), ...inner].map((text) =>
      posix.join(text.startsWith(ROOT) ? '.' : folder || '.', text.replace(ROOT, '.')).replace(/^\.\/?$|\/$/, ''),
    );
  }
}

export interface Call {
  /** The function's own name. */
  name: string;
  arguments: Setting[];
  place: Place;
  /** What a callback that it gets writes into its parameter. */
  written: Setting;
}

/** A parameter is followed through every call of its function, so that is done once and not for each of its methods. */
const mayHoldPackage = memoizeWeakly((module: ConfigModule) =>
  memoize((name: AnyNode) =>
    new Evaluation()
      .of(name, module)
      .some(({ is, node }) => is === 'package' || is === 'module' || node.type === 'ObjectExpression'),
  ),
);

function mayBeOfPackage(callee: AnyNode, module: ConfigModule): boolean {
  if (isFunction(onlyValue(module.tree?.scopes.variableOf(callee)))) return false;
  let root = callee;
  while (root.type === 'MemberExpression' || root.type === 'CallExpression')
    root = 'object' in root ? root.object : root.callee;
  const variable = module.tree?.scopes.variableOf(root);
  const first = variable?.defs[0]?.type === 'Parameter' ? variable.references[0]?.identifier : undefined;
  return !first || mayHoldPackage(module)(first);
}

/** A tool's configuration, with the files of the repository that it loads. */
export class Config {
  readonly path: string;
  readonly root: Setting;

  private constructor(private readonly modules: readonly [ConfigModule, ...ConfigModule[]]) {
    const [first] = modules;
    const terms = new Evaluation().exportOf(first);
    this.path = first.source.path;
    this.root = new Setting(
      terms.some(isPresent) ? terms : [{ is: 'unknown', node: { start: 0 } as AnyNode, module: first }],
    );
  }

  static async read(files: Files, path: string): Promise<Config | undefined> {
    const [first, ...others] = await modulesOf(files, path);
    return first && new Config([first, ...others]);
  }

  get place(): Place {
    return { path: this.path, line: 1 };
  }

  get paths(): string[] {
    return this.modules.map(({ source }) => source.path);
  }

  loads(name: RegExp): boolean {
    return this.modules.flatMap(loadedBy).some((one) => name.test(one));
  }

  /** The calls of what a package exports, also along a chain. */
  calls(name: RegExp): Call[] {
    return (this.loads(name) ? this.modules : []).flatMap((module) =>
      [...nodesOf(module, 'CallExpression'), ...nodesOf(module, 'NewExpression')].flatMap((call): Call | [] => {
        const isOfPackage =
          mayBeOfPackage(call.callee, module) &&
          new Evaluation()
            .of(call.callee, module)
            .some(({ is, value }) => is === 'package' && name.test(String(value)));
        const [parameter] = (call.arguments as AnyNode[]).find(isFunction)?.params ?? [];
        const references = (parameter && module.tree?.scopes.variableOf(parameter)?.references) ?? [];
        return isOfPackage
          ? {
              name: lastName(call.callee) ?? '',
              arguments: call.arguments.map((one) => Setting.of(one, module)),
              place: placeOf({ node: 'property' in call.callee ? call.callee.property : call, module }),
              written: new Setting(references.map(({ identifier: node }) => ({ is: 'name', node, module }))),
            }
          : [];
      }),
    );
  }

  /** The values of a key, in whichever object. */
  anywhere(key: string): Setting {
    return Setting.anyOf(
      this.modules.flatMap((module) =>
        nodesOf(module, 'Property').flatMap((one) =>
          keyName(one) === key && one.parent?.type === 'ObjectExpression' ? Setting.of(one.value, module) : [],
        ),
      ),
    );
  }

  /** Each text that matches, with the object in which it stands. */
  mentions(pattern: RegExp): { text: string; place: Place; object: Setting }[] {
    const isObject = (node: AnyNode): node is AnyNode => node.type === 'ObjectExpression';
    return this.modules.flatMap((module) =>
      nodesOf(module, 'Literal').flatMap((node) =>
        typeof node.value === 'string' && pattern.test(node.value)
          ? { text: node.value, place: placeOf({ node, module }), object: Setting.of(closest(node, isObject), module) }
          : [],
      ),
    );
  }
}
