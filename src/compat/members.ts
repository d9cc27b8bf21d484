import { memoize, own, words } from '../core/collections.js';
import data from './members.json' with { type: 'json' };

/** The types of an interface's own members, such as `Promise<Blob>`, by `name` or `name()`. */
export const memberTypesOf = memoize(
  (owner: string) =>
    new Map(words(own<string>(data.owners, owner) ?? '').map((entry) => entry.split(':') as [string, string])),
);
