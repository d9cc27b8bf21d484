import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gitIn } from '../../snapshots/git-client.js';
import { isRepository } from '../../snapshots/root.js';
import { type DataNode, entriesOf, get, stringOf } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

const ON_GITHUB =
  /^(?:github:|(?:git\+)?(?:https|ssh|git):\/\/(?:[^@/]+@)?github\.com[/:]|git@github\.com:)([\w.-]+\/[\w.-]+?)(?:\.git)?\/?(?:#(?:commit=)?([\da-f]{40}))?$/;
const TARBALL = /^https:\/\/codeload\.github\.com\/([\w.-]+\/[\w.-]+)\/tar\.gz\/([\da-f]{40})$/;

/** The GitHub repository and commit that the package at `home` came from, as `OWNER/REPO@SHA`. */
export async function installedFrom(home: string): Promise<string | undefined> {
  for (const address of isRepository(home) ? await addressOfClone(home) : recordedAddresses(home)) {
    const [, name, commit] = ON_GITHUB.exec(address) ?? TARBALL.exec(address) ?? [];
    if (name && commit) return `${name}@${commit}`;
  }
  return undefined;
}

/** A commit that was never pushed, or a bundle that was changed since, is not what GitHub would run. */
async function addressOfClone(home: string): Promise<string[]> {
  const clone = gitIn(home);
  const { value: address } = await clone.getConfig('remote.origin.url');
  const commit = await clone.revparse(['--quiet', '--verify', 'HEAD']);
  if (!address || !commit || !ON_GITHUB.test(address)) return [];
  const isPushed = (await clone.branch(['--remotes', '--contains', commit, 'origin/*'])).all.length > 0;
  const isClean = (await clone.raw('--no-optional-locks', 'status', '--porcelain', '--', 'dist', 'action.yml')) === '';
  return isPushed && isClean ? [`${address}#${commit}`] : [];
}

/** npm notes it in a lock file beside the package, Yarn 1 in its integrity file, and pnpm in the folder's name. */
function recordedAddresses(home: string): string[] {
  const [modules, name] = [dirname(home), basename(home)];
  const locked = [join(modules, '.package-lock.json'), join(modules, '../package-lock.json')].map((path) =>
    get(jsonAt(path), 'packages', `node_modules/${name}`, 'resolved'),
  );
  const ofYarn = entriesOf(get(jsonAt(join(modules, '.yarn-integrity')), 'lockfileEntries')).filter(({ key }) =>
    key.startsWith(`${name}@`),
  );
  const [, owner, repository, commit] =
    /github\.com\+([\w.-]+)\+([\w.-]+?)(?:\.git)?(?:\+tar\.gz)?[+@]([\da-f]{40})/.exec(basename(dirname(modules))) ??
    [];
  return [
    ...[...locked, get(jsonAt(join(home, 'package.json')), '_resolved'), ...ofYarn.map(({ value }) => value)].flatMap(
      (node) => stringOf(node) ?? [],
    ),
    ...(commit ? [`github:${owner}/${repository}#${commit}`] : []),
  ];
}

function jsonAt(path: string): DataNode | undefined {
  return existsSync(path) ? parseJson(readFileSync(path, 'utf8')).root : undefined;
}
