import { isAbsolute, resolve } from 'node:path';

/** Stands for text that is known only when the line runs. */
export const UNKNOWN = '\0';

/** A word, as its program gets it. */
export interface Argument {
  text: string;
  /** Set where the shell would replace it with the paths that this glob matches. */
  glob?: string;
  /** Set where it stands for what `find` finds below `text`: the globs of which a name must match one. */
  found?: string[];
}

/** One start of a program. */
export interface Run {
  /** Without its folder or `.exe`. Empty for a redirect that stands alone. */
  program: string;
  args: Argument[];
  /** Absent after a `cd` to a place that is not known. */
  folder?: string;
  /** The variables that the line has set for it. */
  variables: Readonly<Record<string, string>>;
  /** The files of its redirects. */
  inputs: Argument[];
  outputs: Argument[];
  /** A heredoc or a here-string. */
  stdin?: string;
  pipedFrom?: Run;
  /** Set where it only starts others, as `sudo` does. Those are runs too. */
  isLauncher?: boolean;
  /** The runs that have certainly succeeded when it starts. */
  after: ReadonlySet<Run>;
}

export const isKnown = (text: string): boolean => !text.includes(UNKNOWN);

export const textsOf = (args: readonly Argument[]): string[] => args.map(({ text }) => text);

/** The absolute path that a word names, if that is known. */
export function pathOf(text: string | undefined, folder: string | undefined): string | undefined {
  if (!text || !isKnown(text)) return undefined;
  // Git Bash writes `C:\` as `/c/`.
  const path = process.platform === 'win32' ? text.replace(/^\/([a-z])(\/|$)/i, '$1:/') : text;
  return isAbsolute(path) ? resolve(path) : folder && resolve(folder, path);
}

/** For a message. */
export const spelled = ({ program, args }: Pick<Run, 'program' | 'args'>): string =>
  [program, ...textsOf(args)].join(' ').replaceAll(UNKNOWN, '…');
