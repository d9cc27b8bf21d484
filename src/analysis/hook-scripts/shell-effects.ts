import type { SyntaxNode, Word } from 'unbash';
import { baseName, childrenOf, parseShell, wordsOf, wrapperLength } from '../../syntax/shell.js';

/** A file or folder that a command line plainly writes or takes away. */
export interface Touch {
  /** From the folder in which the line starts, unless it is absolute. */
  path: string;
  removes: boolean;
  /** If `path` is a folder, the names that are written in it. */
  names: string[];
}

export interface ShellEffects {
  touches: Touch[];
  /** How it skips git's hooks. */
  skips: string[];
}

/** What a command line does, as far as its words say so. A word with a variable or a glob says nothing. */
export function effectsOf(
  line: string,
  projectFolder: string,
  start: string | undefined = '.',
  depth = 0,
): ShellEffects {
  const effects: ShellEffects = { touches: [], skips: [] };
  let folder: string | undefined = start;
  const textOf = (word: Word): string =>
    /\$\{?CLAUDE_PROJECT_DIR/.test(word.text)
      ? word.value.replace(/\$\{?CLAUDE_PROJECT_DIR\}?/, () => projectFolder)
      : word.value;
  const placeOf = (path: string): string | undefined =>
    /^~|[$`*?{]/.test(path) || path === ''
      ? undefined
      : /^([A-Za-z]:)?[\\/]/.test(path)
        ? path
        : folder && `${folder}/${path}`;
  const touch = (written: string | undefined, removes = false, names: string[] = []): void => {
    const path = placeOf(written ?? '');
    if (path) effects.touches.push({ path, removes, names });
  };

  const visit = (node: SyntaxNode): void => {
    const outer = folder;
    if (node.type === 'Redirect' && /^(>>?|>\||&>>?)$/.test(node.operator) && node.target) touch(textOf(node.target));
    for (const child of childrenOf(node)) visit(child);
    if (/^(Subshell|CommandExpansion)$/.test(node.type)) folder = outer;
    if (node.type !== 'Command') return;
    const all = wordsOf(node).map(textOf);
    const [program = '', ...args] = all.slice(wrapperLength(all));
    const name = baseName(program);
    const assignments = [...node.prefix, ...node.args].flatMap((part) => (part.type === 'Assignment' ? part.text : []));
    const settings = [...assignments, ...all.slice(0, wrapperLength(all)), ...(name === 'export' ? args : [])];
    if (name === 'git' || name === 'export')
      effects.skips.push(...settings.filter((one) => /^(HUSKY|LEFTHOOK)=["']?0["']?$|^HUSKY_SKIP_HOOKS=/.test(one)));
    if (name === 'git') effects.skips.push(...skipsOfGit(args));
    else if (name === 'cd' || name === 'pushd' || name === 'popd')
      folder = args[0]?.startsWith('-') ? undefined : placeOf(args[0] ?? '');
    else if (/^(ba|z|da)?sh$/.test(name) && /^-\w*c$/.test(args[0] ?? '') && depth < 3 && folder) {
      const inner = effectsOf(args[1] ?? '', projectFolder, folder, depth + 1);
      effects.touches.push(...inner.touches);
      effects.skips.push(...inner.skips);
    }
    const isGitsOwn = name === 'git' && /^(rm|mv)$/.test(args[0] ?? '') && !args.includes('--cached');
    touchOperands(isGitsOwn ? (args[0] ?? '') : name, isGitsOwn ? args.slice(1) : args, touch);
  };
  const script = parseShell(line);
  if (script) visit(script);
  return effects;
}

function touchOperands(
  name: string,
  args: readonly string[],
  touch: (path?: string, removes?: boolean, names?: string[]) => void,
): void {
  const takesValue = name === 'sed' ? /^(-[nEr]*[ef]|--expression|--file)$/ : /^-t$/;
  const operands = args.filter((word, at) => !word.startsWith('-') && !takesValue.test(args[at - 1] ?? ''));
  if (name === 'tee' || name === 'rm') for (const path of operands) touch(path, name === 'rm');
  if (name === 'sed' && args.some((word) => /^(-[nErsuz]*i|--in-place)/.test(word))) {
    // macOS wants an empty suffix after `-i`, and the first operand is the script unless an option gave that.
    for (const path of operands.filter(Boolean).slice(args.some((word) => takesValue.test(word)) ? 0 : 1)) touch(path);
  }
  if (name !== 'cp' && name !== 'mv') return;
  const destination = args.includes('-t') ? args[args.indexOf('-t') + 1] : operands.pop();
  touch(destination, false, operands.map(baseName));
  if (name === 'mv') for (const path of operands) touch(path, true);
}

function skipsOfGit(args: readonly string[]): string[] {
  let at = 0;
  while (args[at]?.startsWith('-')) at += /^(-[cC]|--git-dir|--work-tree)$/.test(args[at] ?? '') ? 2 : 1;
  const [command = '', ...rest] = args.slice(at);
  if (command === 'config')
    return /^core\.hookspath \/dev\/null$/i.test(rest.slice(-2).join(' ')) ? ['core.hooksPath'] : [];
  if (!/^(commit|push|merge|rebase|am|pull|cherry-pick|revert)$/.test(command)) return [];
  const skips = args.slice(0, at).some((word) => /^core\.hookspath=/i.test(word)) ? ['core.hooksPath'] : [];
  const end = rest.includes('--') ? rest.indexOf('--') : rest.length;
  const options = rest
    .slice(0, end)
    .filter((_, index) => !/^(-[a-z]*[mFCct]|--(message|file|author|date))$/.test(rest[index - 1] ?? ''));
  // In a cluster such as `-anm`, the letters after one that takes a value are that value.
  return [
    ...skips,
    ...options.filter(
      (word) => /^--no-veri(fy?)?$/.test(word) || (command === 'commit' && /^-[aeiopqsvz]*n/.test(word)),
    ),
  ];
}
