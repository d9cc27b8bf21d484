import type { Import } from '../../../syntax/stated-types.js';
import { ELEMENT, isElement, isPrimitive, OWN, PRIMITIVE, type TypeName } from './built-ins.js';

// How sure a type is. A guess is enough for a warning, an evident type for an error, and only a proven one for a fix.
const UNTOLD = -1;
export const GUESSED = 0;
export const EVIDENT = 1;
export const PROVEN = 2;

/** What a proof takes for granted: that no other script assigns to a global or a property, or has a method of the name. */
export interface Trust {
  name: string;
  is: 'own-global' | 'own-property' | 'built-in-method';
}

/** `.name`, `.name()`, `()`, `[]` for any item, `[0]` for one of a tuple, or `await`. */
export type Step = string;

/** The way to a type from one that another module declares. */
export interface Lead extends Import {
  steps: Step[];
}

export interface Type {
  name: TypeName;
  certainty: number;
  /** The type of a list's items, of a record's values, or of what a promise gives. */
  item?: Type;
  /** Those of a tuple. */
  items?: readonly (Type | undefined)[];
  /** What the source states of its members and, for a function, of its parameters and its result. */
  member?(name: string): Type | undefined;
  parameter?(index: number): Type | undefined;
  result?(): Type | undefined;
  /** Where more is stated. The first that leads somewhere holds. */
  leads?: readonly Lead[];
  mayBeNull?: boolean;
  mayHaveHoles?: boolean;
  trusts?: readonly Trust[];
}

export const proven = (name: TypeName): Type => ({ name, certainty: PROVEN });
export const evident = (name: TypeName | undefined): Type | undefined =>
  name === undefined ? undefined : { name, certainty: EVIDENT };
export const NULL: Type = { ...proven(PRIMITIVE), mayBeNull: true };

/** Something may be stated of its parts, but not what it is. */
export const UNKNOWN: Type = { name: 'Unknown', certainty: UNTOLD };

export const atMost = (certainty: number, type: Type | undefined): Type | undefined =>
  type && type.certainty > certainty ? { ...type, certainty } : type;

/** A type that was concluded from another, and so is no surer than that one. */
export const derived = (type: Type | undefined, from: Type): Type | undefined =>
  type && { ...type, certainty: Math.min(type.certainty, from.certainty), trusts: from.trusts };

export const trusting = (type: Type | undefined, name: string, is: Trust['is']): Type | undefined =>
  type && { ...type, trusts: [...(type.trusts ?? []), { name, is }] };

/** The type of a value that is one of these. */
export function union(given: readonly (Type | undefined)[]): Type | undefined {
  const types = given.filter((type) => type !== NULL);
  if (types.length === 0) return given[0];
  if (!types.every((type) => type !== undefined)) return undefined;
  const names = types.map(({ name }) => name);
  const widened = names.every(isElement) ? ELEMENT : names.every(isPrimitive) ? PRIMITIVE : undefined;
  const name = names.every((one) => one === names[0]) ? names[0] : widened;
  if (!name || given.length === 1) return name ? given[0] : undefined;
  // Code that has narrowed a union reads the members of those that have them.
  const member = (key: string): Type | undefined => union(types.flatMap((type) => type.member?.(key) ?? []));
  return {
    ...(types.length === 1 ? types[0] : types.every((type) => type.member) && { member }),
    name,
    certainty: types.reduce((least, { certainty }) => Math.min(least, certainty), PROVEN),
    item: union(types.map(({ item }) => item)),
    mayBeNull: given.some((type) => type?.mayBeNull),
    mayHaveHoles: types.some(({ mayHaveHoles }) => mayHaveHoles),
    trusts: [...new Set(types.flatMap(({ trusts = [] }) => trusts))],
  };
}

export const isArray = ({ name, mayBeNull }: Type): boolean => name === 'Array' && !mayBeNull;
export const isDense = (type: Type): boolean => isArray(type) && !type.mayHaveHoles;
/** It has indexes and a length, but not the methods of an array. */
export const isArrayLike = ({ name, mayBeNull }: Type): boolean =>
  /^(NodeList|HTMLCollection|Arguments)$/.test(name) && !mayBeNull;
export const isIndexed = (type: Type): boolean => type.name === 'Array' || isArrayLike(type);
export const isText = ({ name, mayBeNull }: Type): boolean => name === 'String' && !mayBeNull;
export const isIterable = (type: Type): boolean =>
  isArrayLike(type) || (/^(Array|String|Map|Set|Iterator)$/.test(type.name) && !type.mayBeNull);

export const holding = (name: TypeName, item: Type | undefined): Type => ({ name, certainty: EVIDENT, item });
export const tupleOf = (...items: (Type | undefined)[]): Type => ({ ...holding('Array', union(items)), items });
export const isBuiltIn = (type: Type | undefined): boolean =>
  type !== undefined && type.certainty >= EVIDENT && type.name !== OWN && type.name !== PRIMITIVE;

/** A statement that names a built-in decides. Any other hides none that the flow shows, as a cast to an own type would. */
export function surer(stated: Type | undefined, byFlow: () => Type | undefined): Type | undefined {
  if (isBuiltIn(stated)) return stated;
  const flow = byFlow();
  if (!stated || isBuiltIn(flow)) return flow;
  return flow && flow.name !== PRIMITIVE && flow.certainty > stated.certainty
    ? { ...stated, name: flow.name, certainty: flow.certainty }
    : stated;
}
