// What the types that a source states say of a value.
import { PARENTS } from '../../../compat/scripts.js';
import { own } from '../../../core/collections.js';
import type { Stated, TypeScope } from '../../../syntax/stated-types.js';
import { OWN } from './built-ins.js';
import { frameworkType, isFramework } from './frameworks.js';
import { typeNamed } from './results.js';
import { byStatement, follow } from './steps.js';
import { EVIDENT, evident, holding, isBuiltIn, NULL, tupleOf, type Type, union, UNKNOWN } from './type.js';

type Arguments = readonly (Type | undefined)[];
type Bindings = ReadonlyMap<string, Type | undefined>;

const MAX_DEPTH = 12;

const ALIASES: [pattern: RegExp, name: string][] = [
  [/^Readonly(Array|Map|Set)$|^(NodeList|HTMLCollection)Of$/, '$1$2'],
  [/^((Iterable|Array|Map|Set)Iterator|IteratorObject|Generator)$/, 'Iterator'],
];

/** A type of TypeScript's own library. */
function libraryType(written: string, [first, second]: Arguments): Type | undefined {
  if (/^(Readonly|Partial|Required|NonNullable|Pick|Omit)$/.test(written)) return first;
  if (written === 'Awaited') return follow(first, 'await');
  if (written === 'Record') return { ...holding(OWN, second), member: () => second };
  if (/^((Async)?Iterable|ArrayLike)$/.test(written)) return { ...UNKNOWN, item: first };
  if (/^RegExp(Match|Exec)Array$/.test(written)) return holding('Array', evident('String'));
  const name = ALIASES.reduce((text, [pattern, alias]) => text.replace(pattern, alias), written);
  const type = Object.hasOwn(PARENTS, name) ? typeNamed(name, EVIDENT) : undefined;
  return type && { ...type, item: /^(Weak)?Map$/.test(name) ? tupleOf(first, second) : (first ?? type.item) };
}

function intersection(parts: Arguments): Type {
  const known = parts.filter((part) => part !== undefined);
  const isOwn = parts.every((part) => part?.name === OWN);
  const leads = known.flatMap((part) => part.leads ?? []);
  return {
    ...(known.find(isBuiltIn) ?? (isOwn ? known[0] : UNKNOWN) ?? UNKNOWN),
    member: (name) => known.reduce<Type | undefined>((found, part) => found ?? part.member?.(name), undefined),
    leads: leads.length > 0 ? leads : undefined,
  };
}

/** The types of one module. One that it imports is a lead. */
export class StatedTypes {
  readonly #plain = new Map<string, Type | undefined>();
  #depth = 0;

  constructor(private readonly scope: TypeScope) {}

  of(stated: Stated | undefined, bindings: Bindings = new Map()): Type | undefined {
    const inner = (one: Stated | undefined): Type | undefined => this.of(one, bindings);
    switch (stated?.is) {
      case 'named':
        return bindings.has(stated.name) ? bindings.get(stated.name) : this.named(stated.name, stated.args.map(inner));
      case 'object': {
        const member = (name: string): Type | undefined => {
          const type = own(stated.members, name) ?? stated.index;
          return type && (inner(type) ?? UNKNOWN);
        };
        // `{}` stands for any value at all.
        const isEmpty = !stated.index && Object.keys(stated.members).length === 0;
        return { ...(isEmpty ? UNKNOWN : holding(OWN, inner(stated.index))), member };
      }
      case 'function':
        return { ...UNKNOWN, parameter: (index) => inner(stated.params[index]), result: () => inner(stated.result) };
      case 'tuple':
        return tupleOf(...stated.parts.map(inner));
      case 'union':
        return union(stated.parts.map(inner));
      case 'intersection':
        return intersection(stated.parts.map(inner));
      case 'member':
        return byStatement(
          inner(stated.of),
          /^\d*$/.test(stated.name ?? '') ? `[${stated.name ?? ''}]` : `.${stated.name}`,
        );
      default:
        return stated?.is === 'null' ? NULL : undefined;
    }
  }

  named(written: string, args: Arguments = []): Type | undefined {
    const [root = '', ...rest] = written.split('.');
    const imported = own(this.scope.imported, root);
    if (own(this.scope.declared, root)) return rest.length > 0 ? undefined : this.#declared(root, args);
    if (!imported) return libraryType(written, args) ?? frameworkType(written.replace(/^React\./, ''), args);
    const name = rest.at(-1) ?? imported.name;
    if (isFramework(imported.from)) return frameworkType(name, args);
    const isPlain = rest.length === Number(imported.name === '*');
    return isPlain ? { ...UNKNOWN, leads: [{ from: imported.from, name, steps: [] }] } : undefined;
  }

  /** A type that holds itself is unknown there. */
  #declared(name: string, args: Arguments): Type | undefined {
    const { params = [], type } = own(this.scope.declared, name) ?? {};
    if (this.#plain.has(name) || this.#depth >= MAX_DEPTH) return this.#plain.get(name);
    this.#depth++;
    this.#plain.set(name, undefined);
    const found = this.of(type, new Map(params.map((parameter, at) => [parameter, args[at]])));
    if (params.length === 0) this.#plain.set(name, found);
    else this.#plain.delete(name);
    this.#depth--;
    return found;
  }
}
