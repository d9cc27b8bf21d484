// Options as getopt and git read them: joined, split, long, shortened, and before or after the operands.
import { memoize, own, words } from '../../core/collections.js';
import type { Argument } from './run.js';

export interface Options {
  /** By the last of each option's names. A switch has an empty value. */
  given: Map<string, Argument[]>;
  operands: Argument[];
  /** How many of the operands stand in front of a `--`, if there is one. */
  dashesAt?: number;
  has(...names: string[]): boolean;
  value(name: string): string | undefined;
}

const COMMIT = 'm|message= F|file= C|reuse-message= c|reedit-message= t|template= author= date= fixup= squash=';
const GREP = `e|regexp= f|file= A= B= C= m|max-count= i|ignore-case v|invert-match F|fixed-strings c|count q|quiet
  l|files-with-matches L|files-without-match`;

/** The options that take a value, marked `=`, or that have several names. `?` marks a value that must be attached. */
const OPTIONS: Record<string, string> = {
  rm: 'r|R|recursive f|force',
  cp: 't|target-directory= r|R|a|recursive S|suffix=',
  mv: 't|target-directory= S|suffix=',
  rsync: 'e|rsh= exclude= include= filter= r|a|recursive n|dry-run delete',
  sed: 'e|expression= f|file= i|in-place?',
  awk: 'f|file= v= F=',
  jq: 'f|from-file= n|null-input',
  grep: `${GREP} r|R|recursive E|extended-regexp P|perl-regexp include= exclude= exclude-dir=`,
  rg: `${GREP} g|glob= iglob= t|type= T|type-not= r|replace= .|hidden no-ignore u|unrestricted S|smart-case files`,
  tar: 'exclude= f|file= C|directory=',
  zip: 'x|exclude=',
  'git add': 'n|dry-run f|force',
  'git am': 'abort quit',
  'git branch': 'd|delete D f|force m|M|move r|remotes',
  'git checkout': 'b|B|orphan|create= f|force p|patch d|detach t|track? ours theirs conflict= pathspec-from-file=',
  'git cherry-pick': 'n|no-commit m|mainline= abort quit',
  'git clean': 'n|dry-run f|force e|exclude= i|interactive',
  'git commit': `${COMMIT} n|no-verify a|all S|gpg-sign? u|untracked-files? dry-run amend`,
  'git grep': GREP,
  'git merge': 'm|message= F|file= s|strategy= X|strategy-option= no-verify no-commit ff-only squash abort quit',
  'git pull': 'no-verify',
  'git push': `f|force force-with-lease? force-if-includes d|delete n|dry-run u|set-upstream o|push-option= repo= receive-pack= branches|all
    mirror tags follow-tags prune no-verify`,
  'git rebase': 'x|exec= onto= no-verify abort',
  'git reset': 'hard merge keep soft mixed',
  'git restore': 'S|staged W|worktree s|source=',
  'git revert': 'n|no-commit m|mainline= abort quit',
  'git rm': 'f|force n|dry-run cached',
  'git stash': 'm|message=',
  'git switch': 'c|C|force-create|orphan|create= f|discard-changes|force d|detach t|track?',
  'git tag': 'd|delete f|force m|message=',
  'git update-ref': 'd|delete m=',
  'git worktree': 'b|B|create= f|force d|detach',
  npm: 'g|global D|save-dev',
};

const tableOf = memoize(
  (list: string) =>
    new Map(
      words(`help ${list}`).flatMap((entry) => {
        const names = entry.replace(/[=?]$/, '').split('|');
        return names.map((name) => [name, { name: names.at(-1) ?? name, takes: /[=?]$/.exec(entry)?.[0] }]);
      }),
    ),
);

/** `command` is a program, or git with its subcommand. */
export const optionsOf = (command: string, args: readonly Argument[]): Options =>
  readOptions(own(OPTIONS, command) ?? '', args);

/** With `endsAtOperand`, all from the first operand on is another program's. */
export function readOptions(list: string, args: readonly Argument[], endsAtOperand = false): Options {
  const table = tableOf(list);
  const given = new Map<string, Argument[]>();
  const operands: Argument[] = [];
  let dashesAt: number | undefined;
  const rest = [...args];
  const note = (written: string, attached: string | undefined): void => {
    const longer = written.length > 1 ? [...table.keys()].filter((name) => name.startsWith(written)) : [];
    const { name = written, takes } = table.get(longer.length === 1 ? (longer[0] ?? '') : written) ?? {};
    const value = attached === undefined && takes === '=' ? rest.shift() : undefined;
    given.set(name, [...(given.get(name) ?? []), value ?? { text: attached ?? '' }]);
  };
  for (let argument = rest.shift(); argument; argument = rest.shift()) {
    const { text } = argument;
    const [, long, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(text) ?? [];
    if (text === '--') {
      dashesAt = operands.length;
      operands.push(...rest.splice(0));
    } else if (long) note(long, attached);
    else if (/^-./.test(text)) {
      // In `-anm`, all after a letter that takes a value is that value.
      const letters = [...text.slice(1)];
      const valued = letters.findIndex((letter) => table.get(letter)?.takes);
      for (const letter of valued === -1 ? letters : letters.slice(0, valued)) note(letter, undefined);
      if (valued !== -1) note(letters[valued] ?? '', letters.slice(valued + 1).join('') || undefined);
    } else operands.push(argument, ...(endsAtOperand ? rest.splice(0) : []));
  }
  return {
    given,
    operands,
    dashesAt,
    has: (...names) => names.some((name) => given.has(name)),
    value: (name) => given.get(name)?.at(-1)?.text,
  };
}
