export type EntryKind = 'file' | 'directory' | 'symlink' | 'submodule';

/** One state of a repository. Paths are relative to its root, with `/`. No method follows a symlink. */
export interface Snapshot {
  /** Every file, symlink and submodule that git holds or would add. */
  list(): Promise<readonly string[]>;
  /** The symlinks among them. A snapshot that could not tell without listing, and must not list, leaves it out. */
  links?(): Promise<readonly string[]>;
  kind(path: string): Promise<EntryKind | undefined>;
  /** The names in one folder. On disk, that includes what git ignores. */
  children(folder: string): Promise<string[]>;
  /** A file's bytes or a symlink's target. Throws UncheckableError past the size limit. */
  read(path: string): Promise<Buffer>;
  isExecutable(path: string): Promise<boolean>;
  isTracked(path: string): Promise<boolean>;
  /** Each read is a request that counts against a limit. */
  isMetered?: boolean;
  /** What a search finds is kept for later runs, so it pays among few files too. */
  keepsSearches?: boolean;
  /** Every file in the scope that holds one of these ASCII words, and maybe others. Nothing if it cannot tell. */
  search?(words: readonly string[], scope: SearchScope): Promise<readonly string[] | undefined>;
}

/** The paths that start with `prefix` and have one of the endings. */
export interface SearchScope {
  prefix: string;
  endings: readonly string[];
}

/** An added file has no `before`, a deleted one no `after`, and a renamed one has two different paths. */
export interface Change {
  before?: string;
  after?: string;
  /** Only the name or the mode changed. */
  sameContent?: boolean;
}

export interface Base {
  snapshot: Snapshot;
  changes: readonly Change[];
  /** The target branch as it is now, where it has moved on and the head cannot be merged into it. Only its policy is read. */
  tip?: Snapshot;
}

/** The two sides of a check. Without a base, every finding is new. */
export interface Range {
  head: Snapshot;
  base?: Base;
  /** The other parents of a merge. A finding that one of them has is not new. */
  alsoFrom?: Base[];
  /** Where the head is the result of a merge: the change as its author sees it, whose lines findings are shown on. */
  proposal?: Proposal;
  /** What a reader should know of how the sides were chosen. */
  notes?: string[];
}

/** What a build has written. git need not hold it, so it is read from the disk, with the maps and the installed packages. */
export interface BuildOutput {
  disk: Snapshot;
  folders: readonly string[];
}

export interface Proposal {
  head: Snapshot;
  base: Base;
  /** The path that a file of the merge has in the proposed head. */
  pathOf(merged: string): string;
}

export function pathsOf(changes: readonly Change[]): string[] {
  return [...new Set(changes.flatMap(({ before, after }) => [before, after]))].filter((path) => path !== undefined);
}
