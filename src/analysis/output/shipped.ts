// Which files of a build's folder browsers get.
import { posix } from 'node:path';
import type { Files } from '../../core/files.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import { parseScript } from '../../syntax/javascript.js';
import { moduleLoadedBy } from '../js/calls.js';

const SHIPPED = /\.([cm]?js|css|x?html?)$/i;
const FOR_BROWSERS = ['browser', 'client', 'public', 'static'];

async function importsNode(files: Files, path: string): Promise<boolean> {
  const { text = '' } = (await files.textIfReadable(path)) ?? {};
  const body = /\.[cm]?js$/.test(path) && text.includes('node:') ? parseScript(text, LATEST_EDITION).program.body : [];
  return body.some((statement) => moduleLoadedBy(statement)?.startsWith('node:'));
}

export interface Shipped {
  paths: string[];
  /** The folders and scripts that a framework has written for its server. */
  forServer: string[];
}

export async function shippedIn(files: Files, folder: string): Promise<Shipped> {
  const names = await files.snapshot.children(folder);
  const isSplit =
    names.includes('server') &&
    names.some((name) => FOR_BROWSERS.includes(name)) &&
    !names.some((name) => /\.html?$/.test(name));
  // Next.js serves one folder, and keeps its caches and a copy of the server beside that.
  const isNext = isSplit && names.includes('BUILD_ID');
  const shipped: Shipped = { paths: [], forServer: [] };
  for (const name of names.toSorted().filter((one) => one !== 'node_modules')) {
    const path = posix.join(folder, name);
    const isFile = (await files.resolve(path)).kind === 'file';
    if (isFile && !SHIPPED.test(name)) continue;
    const isServers = isNext ? name !== 'static' : isSplit && (name === 'server' || (await importsNode(files, path)));
    if (isServers) shipped.forServer.push(name);
    else
      shipped.paths = shipped.paths.concat(
        isFile ? path : (await files.below(path)).filter((one) => SHIPPED.test(one)),
      );
  }
  shipped.paths.sort();
  return shipped;
}
