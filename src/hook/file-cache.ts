import { CacheEntry } from '../core/cache-entry.js';
import type { Cache } from '../core/host.js';
import { summaries } from '../core/remember.js';

interface Version {
  text: string;
  summaries: Record<string, unknown>;
}

/**
 * What is known of a file's text, kept from one call to the next: an edit's old text is the last call's new one, or
 * its old one if that call was blocked. Gives the function that saves what this call has learnt.
 */
export function recallFile(cache: Cache, file: string, before: string | undefined): (after?: string) => void {
  const entry = new CacheEntry<Version[]>(cache, 'file', file);
  const known = entry.read()?.find(({ text }) => text === before);
  if (known) summaries.learn(known.text, known.summaries);
  return (after) => {
    const versions = [before, after]
      .flatMap((text) => (text === undefined ? [] : { text, summaries: summaries.of(text) }))
      .filter((version) => countOf(version) > 0);
    if (versions.some((version) => version.text !== known?.text || countOf(version) > countOf(known)))
      entry.write(versions);
  };
}

const countOf = (version: Version): number => Object.keys(version.summaries).length;
