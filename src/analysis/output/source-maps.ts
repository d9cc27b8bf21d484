import { posix } from 'node:path';
import { FlattenMap, originalPositionFor, type SectionedSourceMapInput } from '@jridgewell/trace-mapping';
import { messageOf, UncheckableError } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import type { Position, Source } from '../../core/source.js';

/** A place in a source, under the name that the map gives it. */
export interface Mapped extends Position {
  name: string;
}

/** `fault` says why a built file has no map that can be used. */
export type SourceMap = { folder: string; at(offset: number): Mapped | undefined } | { fault: string };

const COMMENT = /^\/[/*][#@] sourceMappingURL=([^\s*]+)/;

function addressIn(text: string): string | undefined {
  const at = text.lastIndexOf(' sourceMappingURL=');
  return at < 3 ? undefined : COMMENT.exec(text.slice(at - 3))?.[1];
}

/** A map's text, and the folder that its names start from. Nothing is fetched, and `files` ends at the repository's edge. */
async function mapTextOf(files: Files, { path, text }: Source): Promise<[text: string, folder: string] | undefined> {
  const [address = '', folder] = [addressIn(text), posix.dirname(path)];
  const [, isBase64, data] = /^data:[^,]*?(;base64)?,(.*)/s.exec(address) ?? [];
  if (data !== undefined) return [isBase64 ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data), folder];
  const named = /^(\w+:|\/|$)/.test(address)
    ? []
    : [posix.join(folder, decodeURIComponent(address.replace(/\?.*/, '')))];
  // A build can write the map and leave the comment out.
  for (const candidate of [...named, `${path}.map`]) {
    const map = await files.text(candidate);
    if (map) return [map.text, posix.dirname(candidate)];
  }
  return undefined;
}

export async function sourceMapOf(files: Files, built: Source): Promise<SourceMap> {
  try {
    const [text, folder = ''] = (await mapTextOf(files, built)) ?? [];
    if (text === undefined) return { fault: 'has no source map' };
    const map = new FlattenMap(JSON.parse(text.replace(/^\)\]\}'.*/, '')) as SectionedSourceMapInput);
    const at = (offset: number): Mapped | undefined => {
      const { line, column } = built.position(offset);
      const found = originalPositionFor(map, { line, column: column - 1 });
      const isSound = typeof found.source === 'string' && found.line > 0;
      return isSound
        ? { name: String(found.source), line: found.line, column: Math.max(0, found.column) + 1 }
        : undefined;
    };
    // The mappings are decoded at the first question, so that is where damage shows.
    at(0);
    return { folder, at };
  } catch (error) {
    const cause =
      error instanceof UncheckableError
        ? `cannot be read, because ${error.message}`
        : `is damaged (${messageOf(error)
            .slice(0, 80)
            .replace(/[,:] .*/s, '')})`;
    return { fault: `has a source map that ${cause}` };
  }
}
