import { basename, posix } from 'node:path';
import { manifestAt } from '../../policy/packages.js';
import { chunks, groupBy } from '../../core/collections.js';
import type { Files } from '../../core/files.js';
import { escapeGlob } from '../../core/globs.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import { Repository } from '../../snapshots/repository.js';
import { isRepository } from '../../snapshots/root.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { parseScript } from '../../syntax/javascript.js';

/** The first run of comments, which a short statement may precede. */
const BANNER = /^[^/]{0,100}(\s*(\/\/.*|\/\*[^]*?\*\/))+/;
const SMALLEST_LIBRARY = 20_000;
const MOST_UPDATES = 12;
const OWN_BUNDLE =
  /(^|[/._-])(app(lication)?|all|bundle|chunk|index|legacy|main|scripts?|site)([._-][^/]*)?\.js$|(^|\/)(dist|build)\/[^/]+$/i;
/** What Browserify and webpack put in front of the modules. */
const MODULE_LOADER = /MODULE_NOT_FOUND|__webpack_require__/;

/** The wrapper of a published script, which cannot know its loader. */
const FOR_ANY_LOADER = /\bdefine\.amd\b[^]*\bexports\b|\bexports\b[^]*\bdefine\.amd\b/;
const SHELF = /(^|\/)(libs?|librar(y|ies)|deps|ext(ernals?)?)\//i;
/** Nobody writes this much into one file. */
const LARGEST_SOURCE = 500_000;

const isMinified = (text: string): boolean => text.length / text.split('\n').length > 500;

/**
 * The copies of other people's libraries that lie among the project's own scripts, as globs. A page calls only a part of
 * each, so what the rest uses says nothing. One is known by its size, and by a banner with a version and an owner or
 * by being a bundle under a name of its own.
 */
export async function copiedLibraries(root: string, files: Files, paths: readonly string[]): Promise<string[]> {
  const ownNames = [(await manifestAt(files, ''))?.name?.replace(/^@.*\//, '') ?? [], basename(root)].flat();
  const copies: string[] = [];
  const generated = new Set<string>();
  for (const path of paths.filter((one) => legacyKindOf(one) === 'script')) {
    const { text = '' } = (await files.textIfReadable(path)) ?? {};
    const banner = BANNER.exec(text.slice(0, 3000))?.[0].toLowerCase() ?? '';
    const isOwn = ownNames.some((name) =>
      `${path.split('/').slice(-2).join('/')} ${banner}`.toLowerCase().includes(name.toLowerCase()),
    );
    const isShelved = SHELF.test(path);
    const hasOwner = /copyright|licen[cs]e|\(c\)|https?:|^\/\*!/.test(banner);
    const isGenerated = isMinified(text) || text.length > LARGEST_SOURCE;
    const isPublished =
      (hasOwner && /(?<![\w-])(v\d+\.\d+|\d+\.\d+\.\d+)\b/.test(banner)) ||
      ((!OWN_BUNDLE.test(path) || isShelved) &&
        (isGenerated ||
          ((hasOwner || isShelved) && MODULE_LOADER.test(text)) ||
          FOR_ANY_LOADER.test(text.slice(0, 1500))));
    if (text.length < SMALLEST_LIBRARY || !isPublished || isOwn || isSource(text)) continue;
    copies.push(path);
    if (isShelved && isGenerated) generated.add(path);
  }
  const maintained = await oftenEdited(
    root,
    copies.filter((path) => !generated.has(path)),
  );
  const globs = [...new Set(copies.filter((path) => !maintained.has(path)).map(globOfCopy))];
  return globs.filter(
    (glob) => !globs.some((other) => other !== glob && other.endsWith('/**') && glob.startsWith(other.slice(0, -2))),
  );
}

/** A copy is replaced now and then. The project's own scripts have banners too, but are worked on. */
async function oftenEdited(root: string, paths: readonly string[]): Promise<Set<string>> {
  const repository = paths.length > 0 && isRepository(root) ? new Repository(root) : undefined;
  const edits: string[] = [];
  for (const some of repository && (await repository.findCommit('HEAD')) ? chunks(paths, 100) : []) {
    const flags = ['--format=', '--name-only', '--no-renames', '--no-show-signature', '-z'];
    edits.push(
      ...((await repository?.run('log', ...flags, '--', ...some.map((path) => `:(literal)${path}`)))?.split('\0') ??
        []),
    );
  }
  return new Set(
    [...groupBy(edits, (path) => path)].flatMap(([path, { length }]) => (length > MOST_UPDATES ? path : [])),
  );
}

/** A folder that bears a library's name holds the rest of it: `ckeditor5/ckeditor.js` has its translations beside it. */
function globOfCopy(path: string): string {
  const folder = posix.dirname(path);
  const stem = /^[a-z]*/i.exec(posix.basename(path))?.[0] ?? '';
  const isOwnFolder =
    folder.includes('/') &&
    stem.length > 2 &&
    new RegExp(`^(js|jquery[.-]?)?${stem}(js)?[\\d.v_-]*$`, 'i').test(posix.basename(folder));
  return isOwnFolder ? `${escapeGlob(folder)}/**` : escapeGlob(path);
}

/** What is published is a bundle, and loads nothing. */
const isSource = (text: string): boolean =>
  parseScript(text, LATEST_EDITION).program.body.some(({ type }) => type === 'ImportDeclaration');
