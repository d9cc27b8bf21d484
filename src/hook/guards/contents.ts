import { createHash } from 'node:crypto';
import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { chunks } from '../../core/collections.js';
import { gitBytes, gitRecords } from '../../snapshots/git-process.js';

/** A digest of the files that git holds or would add. Staging or committing them leaves it as it is. */
export async function digestOfFiles(root: string): Promise<string> {
  const [staged, differing] = await Promise.all([
    gitRecords(root, ['ls-files', '-z', '--stage']),
    gitRecords(root, ['ls-files', '-z', '--modified', '--others', '--exclude-standard']),
  ]);
  const ids = new Map(staged.map((record) => [record.slice(record.indexOf('\t') + 1), record.split(' ')[1]]));
  const hash = async (args: string[], input?: string): Promise<string[]> =>
    (await gitBytes(root, ['hash-object', ...args], process.env, input)).toString().split('\n');
  const files: string[] = [];
  for (const path of new Set(differing)) {
    const stats = lstatSync(join(root, path), { throwIfNoEntry: false });
    if (!stats) ids.delete(path);
    else if (stats.isSymbolicLink()) ids.set(path, (await hash(['--stdin'], readlinkSync(join(root, path))))[0]);
    else if (stats.isFile()) files.push(path);
  }
  for (const batch of chunks(files, 200)) {
    const hashes = await hash(['--', ...batch]);
    for (const [at, path] of batch.entries()) ids.set(path, hashes[at]);
  }
  const lines = [...ids].map(([path, id]) => `${id} ${path}`).sort();
  return createHash('sha256').update(lines.join('\0')).digest('hex');
}
