// Which files a run reads, as opposed to those that it only names.
import { words } from '../../core/collections.js';
import { copyOf, filesOfFilter } from './effects.js';
import { type GitCall, gitCallOf } from './git.js';
import { type Options, optionsOf, readOptions } from './options.js';
import { type Argument, type Run, textsOf } from './run.js';

/** A search of folders, which shows the lines that match. */
export interface Search {
  /** As JavaScript's. Absent where any line may be shown. */
  pattern?: RegExp;
  /** Globs that choose its files, with `!` for those that it skips. */
  globs: string[];
  /** What it passes over, unless one of the globs names it. */
  skipsIgnored?: boolean;
  skipsHidden?: boolean;
  /** It only counts the matches, or names their files. */
  showsNoLine?: boolean;
}

export interface Read {
  file: Argument;
  folder?: string;
  search?: Search;
  /** Set for an operand of a program that is not known here, which need not be a file at all. */
  isUnsure?: boolean;
}

const READERS = new Set(
  words(`cat tac nl head tail less more bat batcat strings xxd od hexdump base64 base32 sort uniq cut paste column fold
  rev diff cmp comm join source . vi vim view nano emacs`),
);

/** They get a file's name, and show nothing of what it holds. */
const NAMERS = new Set(
  words(`ls ll dir tree find fd stat file test [ du wc touch rm rmdir unlink shred mkdir mv ln chmod chown tee echo printf
  realpath readlink basename dirname cd pushd export which type command true : md5sum shasum sha1sum sha256sum cksum code
  open gh test-path get-childitem`),
);

/** Options whose value is a pattern, or a file that the program loads for itself. */
const NOT_READ = 'env-file= exclude= ignore= ignore-pattern= x= o|output= m|message=';

export function readsOf(run: Run): Read[] {
  const { folder } = run;
  const git = gitCallOf(run);
  const own = run.isLauncher ? [] : git ? readByGit(git) : readBy(run.program.toLowerCase(), run.args);
  return [
    ...run.inputs.map((file) => ({ file, folder })),
    ...own.map((read) => ({ ...read, folder: git?.folder ?? folder })),
  ];
}

const plainly = (files: readonly Argument[]): Read[] => files.map((file) => ({ file }));

function readBy(program: string, args: readonly Argument[]): Read[] {
  const name = program
    .replace(/^[ef]grep$/, 'grep')
    .replace(/^(ag|ack)$/, 'rg')
    .replace(/^[gm]awk$/, 'awk');
  const options = optionsOf(name, args);
  if (options.has('help') || NAMERS.has(name) || name === 'git') return [];
  if (READERS.has(name)) return plainly(options.operands);
  if (name === 'grep' || name === 'rg') return searchedBy(program, options);
  if (/^(sed|awk|jq|yq)$/.test(name)) return options.has('in-place') ? [] : plainly(filesOfFilter(options));
  if (/^(cp|scp|rsync|install)$/.test(name)) return plainly(copyOf(options).sources);
  if (name === 'dd')
    return textsOf(args).flatMap((text) => (text.startsWith('if=') ? { file: { text: text.slice(3) } } : []));
  // curl names a file to send as `@file`.
  return readOptions(NOT_READ, args).operands.map((file) => ({
    file: { ...file, text: file.text.replace(/^(\w+=)?@/, '') },
    isUnsure: true,
  }));
}

function readByGit(git: GitCall): Read[] {
  const { command, operands, has } = git;
  if (command === 'grep') return searchedBy('git', git);
  const showsText = command === 'log' ? has('p', 'patch', 'u') : /^(show|diff|blame|annotate|cat-file)$/.test(command);
  if (!showsText || has('stat', 'name-only', 'name-status', 'numstat', 'quiet')) return [];
  // `HEAD:path` is a file of a commit, and `:!path` leaves one out.
  return plainly(operands.map((one) => ({ ...one, text: one.text.replace(/^[^:]*:(?![!^(])(\d:)?/, '') })));
}

function searchedBy(program: string, options: Options): Read[] {
  const { has, given } = options;
  const valuesOf = (...names: string[]): string[] => names.flatMap((name) => textsOf(given.get(name) ?? []));
  const isGrep = program.endsWith('grep');
  const files = filesOfFilter(options);
  if (has('files')) return [];
  if (isGrep && !has('recursive')) return plainly(files);
  const isBasic = /^(grep|git)$/.test(program) && !has('extended-regexp', 'perl-regexp', 'E');
  const patterns = (has('regexp') ? valuesOf('regexp') : textsOf(options.operands.slice(0, 1))).map((text) => {
    if (has('fixed-strings') || program === 'fgrep') return text.replace(/\W/g, '\\$&');
    // In a basic expression these mean something only after a backslash.
    return isBasic
      ? text.replace(/(\\?)([|+?(){}])/g, (_, escape: string, mark: string) => (escape ? mark : `\\${mark}`))
      : text;
  });
  const lifted = given.get('unrestricted')?.length ?? 0;
  const search = {
    pattern: has('invert-match', 'file') ? undefined : regExpOf(patterns.join('|'), has('ignore-case', 'smart-case')),
    globs: [...valuesOf('include', 'glob', 'iglob'), ...valuesOf('exclude', 'exclude-dir').map((glob) => `!${glob}`)],
    skipsIgnored: !isGrep && !has('no-ignore', 'no-index') && lifted === 0,
    skipsHidden: !isGrep && program !== 'git' && !has('hidden') && lifted < 2,
    showsNoLine: has('files-with-matches', 'files-without-match', 'count', 'quiet'),
  };
  return (files.length > 0 ? files : [{ text: '.' }]).map((file) => ({ file, search }));
}

/** Nothing for a pattern that JavaScript would read in another way. */
export function regExpOf(source: string, ignoresCase: boolean): RegExp | undefined {
  try {
    return /\[:\w+:\]|\\[<>pAz]|\0/.test(source) ? undefined : new RegExp(source, ignoresCase ? 'im' : 'm');
  } catch {
    return undefined;
  }
}
