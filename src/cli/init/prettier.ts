// What `init` writes is laid out as Prettier does by default. A project with settings of its own is told to skip it.
import type { Files } from '../../core/files.js';
import { get } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';

export const PRETTIER_IGNORE = '.prettierignore';
const MARK = '# Written by `guardrails init`.';
const BLOCK = /(^|\r?\n)# Written by `guardrails init`\.\r?\n(\/\.(guardrails\.yml|claude\/\S+|github\/\S+)\r?\n)*/;

export async function hasPrettierSettings(files: Files, paths: readonly string[]): Promise<boolean> {
  const { root } = parseJson((await files.textIfReadable('package.json'))?.text ?? '{}');
  const isUsed = get(root, 'devDependencies', 'prettier') ?? get(root, 'dependencies', 'prettier');
  return (
    get(root, 'prettier') !== undefined ||
    paths.some(
      (path) => /^(\.prettierrc(\.\w+)?|prettier\.config\.\w+)$/.test(path) || (isUsed && path === '.editorconfig'),
    )
  );
}

/** The line break in front belongs to the block, and shows that the file was there. */
export function ignoring(text: string | undefined, paths: readonly string[]): string {
  const lines = paths.map((path) => `/${path}\n`).filter((line) => !text?.includes(line));
  if (text?.includes(`${MARK}\n`)) return text.replace(`${MARK}\n`, () => `${MARK}\n${lines.join('')}`);
  return lines.length === 0 ? (text ?? '') : `${text === undefined ? '' : `${text}\n`}${MARK}\n${lines.join('')}`;
}

/** Nothing where `init` made the file. */
export function withoutBlock(text: string): string | undefined {
  const rest = text.replace(BLOCK, '');
  return rest === '' && text.startsWith(MARK) ? undefined : rest;
}
