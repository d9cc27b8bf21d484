import { ELEMENT, isElement, isPrimitive, PRIMITIVE, type TypeName } from './built-ins.js';

// How sure a type is. A guess is enough for a warning, an evident type for an error, and only a proven one for a fix.
export const GUESSED = 0;
export const EVIDENT = 1;
export const PROVEN = 2;

/** What a proof takes for granted: that no other script assigns to a global or a property, or has a method of the name. */
export interface Trust {
  name: string;
  is: 'own-global' | 'own-property' | 'built-in-method';
}

export interface Type {
  name: TypeName;
  certainty: number;
  /** The type of a list's items. */
  item?: Type;
  mayBeNull?: boolean;
  mayHaveHoles?: boolean;
  trusts?: readonly Trust[];
}

export const proven = (name: TypeName): Type => ({ name, certainty: PROVEN });
export const evident = (name: TypeName | undefined): Type | undefined =>
  name === undefined ? undefined : { name, certainty: EVIDENT };
export const NULL: Type = { ...proven(PRIMITIVE), mayBeNull: true };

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
  return {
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
