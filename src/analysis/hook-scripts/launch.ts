import { own } from '../../core/collections.js';
import { baseName } from '../../syntax/shell.js';

export type Language = 'shell' | 'python' | 'javascript' | 'typescript' | 'other';

/** What a command line starts: the script at one of its words, or code written in it. */
export interface Launch {
  index: number;
  kind: 'direct' | 'interpreted' | 'inline';
  /** Absent where the script's own first line decides. */
  language?: Language;
}

const INTERPRETERS: [RegExp, Language, inlineOption: RegExp][] = [
  [/^(ba|z|da|k)?sh$|^source$|^\.$/, 'shell', /^-\w*c$/],
  [/^(python[\d.]*|py)$/, 'python', /^-c$/],
  [/^(node(js)?|tsx|ts-node|bun|deno)$/, 'javascript', /^(-e|--eval)$/],
  [/^(ruby|perl|php|pwsh|powershell)$/, 'other', /^-(e|r|c|Command)$/i],
];

/** Runners, with the word that must follow them. */
const RUNNERS: Record<string, RegExp | null> = {
  uv: /^run$/,
  poetry: /^run$/,
  pipenv: /^run$/,
  pdm: /^run$/,
  pnpm: /^(exec|dlx)$/,
  npm: /^exec$/,
  npx: null,
  bunx: null,
};

const TAKES_VALUE =
  /^(--(with(-requirements)?|python|project|group|extra|env-file|package|loader|import|require|config|tsconfig)|-[prWXo]|-ExecutionPolicy)$/;
const SCRIPT_NAME = /\.(sh|bash|zsh|py|[cm]?[jt]s|rb|pl|php|ps1)$/;

export function findLaunch(words: readonly string[], from = 0): Launch | undefined {
  const program = words[from];
  if (program === undefined) return undefined;
  const name = baseName(program);
  // With these, a relative path starts somewhere else.
  if (words.some((word) => /^--(directory|cwd|prefix)(=|$)/.test(word))) return undefined;
  const nextOperand = (start: number, stop = /^$/): number => {
    let at = start;
    while (words[at]?.startsWith('-') && !stop.test(words[at] ?? '')) at += TAKES_VALUE.test(words[at] ?? '') ? 2 : 1;
    return at;
  };

  const subcommand = own(RUNNERS, name);
  if (subcommand !== undefined) {
    if (subcommand && !subcommand.test(words[from + 1] ?? '')) return undefined;
    const index = nextOperand(from + (subcommand ? 2 : 1), /^-m$/);
    const operand = words[index] ?? '';
    if (name === 'uv' && operand.endsWith('.py')) return { index, kind: 'interpreted', language: 'python' };
    // Anything else with a slash, such as `@scope/tool`, is a package.
    return INTERPRETERS.some(([pattern]) => pattern.test(operand)) ? findLaunch(words, index) : undefined;
  }
  const [, language, inlineOption] = INTERPRETERS.find(([pattern]) => pattern.test(name)) ?? [];
  if (!language || !inlineOption) return program.includes('/') ? { index: from, kind: 'direct' } : undefined;
  const index = nextOperand(
    from + (/^(bun|deno)$/.test(name) && words[from + 1] === 'run' ? 2 : 1),
    new RegExp(`${inlineOption.source}|^-m$`, inlineOption.flags),
  );
  const operand = words[index] ?? '';
  if (inlineOption.test(operand)) return { index: index + 1, kind: 'inline', language };
  if (!operand.includes('/') && !SCRIPT_NAME.test(operand)) return undefined;
  return {
    index,
    kind: 'interpreted',
    language: language === 'javascript' && /\.[cm]?ts$/.test(operand) ? 'typescript' : language,
  };
}

/** The language of a script that is run directly. */
export function languageOf(path: string, text: string): Language {
  const shebang = /^#!(.*)/.exec(text)?.[1];
  if (shebang === undefined) return /\.(sh|bash)$/.test(path) ? 'shell' : 'other';
  if (/\b(ba|z|da|k)?sh\b/.test(shebang)) return 'shell';
  if (/\b(python|uv)/.test(shebang)) return 'python';
  return /\b(node|tsx|bun|deno|ts-node)\b/.test(shebang)
    ? /\.[cm]?ts$/.test(path)
      ? 'typescript'
      : 'javascript'
    : 'other';
}

/** The language of an interpreter, by its name. */
export const languageRunBy = (program: string): Language | undefined =>
  INTERPRETERS.find(([pattern]) => pattern.test(baseName(program)))?.[1];
