import { deflateRawSync } from 'node:zlib';
import type { PackEntries } from '../../core/host.js';

/** Smaller files stay as they are, so that most calls of the hook need not load zlib. */
const LARGE = 80_000;

/** The length of the table in four bytes, the table as JSON, and the files. src/launcher.cts reads it. */
export function packOf(files: ReadonlyMap<string, Buffer>): Buffer {
  const entries: PackEntries = {};
  let offset = 0;
  const contents = [...files].map(([name, bytes]) => {
    const isDeflated = bytes.length > LARGE && !name.endsWith('.json');
    const content = isDeflated ? deflateRawSync(bytes, { level: 3 }) : bytes;
    entries[name] = [offset, content.length, isDeflated];
    offset += content.length;
    return content;
  });
  const table = Buffer.from(JSON.stringify(entries));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(table.length);
  return Buffer.concat([length, table, ...contents]);
}
