import { posix } from 'node:path';
import picomatch from 'picomatch/posix.js';
import { words } from '../../core/collections.js';
import type { Files } from '../../core/files.js';

/** A value, or whether the attribute is set, with the file that says so. */
type Attributes = Map<string, { value: string | boolean | undefined; origin: string }>;

/** The `.gitattributes` files, if any, that make git write a file otherwise than it is stored. */
export async function checkoutFormOf(files: Files, path: string): Promise<{ crlf?: string; encoding?: string }> {
  const attributes = await attributesOf(files, path);
  const [eol, encoding] = [attributes.get('eol'), attributes.get('working-tree-encoding')];
  return {
    crlf: eol?.value === 'crlf' && attributes.get('text')?.value !== false ? eol.origin : undefined,
    encoding: /^utf-?(16|32)/i.test(String(encoding?.value)) ? encoding?.origin : undefined,
  };
}

/** A later line beats an earlier one, and a deeper file one above it. */
async function attributesOf(files: Files, path: string): Promise<Attributes> {
  const attributes: Attributes = new Map();
  const macros = new Map([['binary', ['-text']]]);
  const names = path.split('/');
  for (let depth = 0; depth < names.length; depth++) {
    const origin = posix.join(...names.slice(0, depth), '.gitattributes');
    const apply = (word: string, seen: string[]): void => {
      const [, sign, name = '', value] = /^([-!]?)([^=]*)(?:=(.*))?$/.exec(word) ?? [];
      attributes.set(name, { value: sign === '!' ? undefined : (value ?? sign === ''), origin });
      for (const inner of sign || seen.includes(name) ? [] : (macros.get(name) ?? [])) apply(inner, [...seen, name]);
    };
    for (const line of (await files.textIfReadable(origin))?.text.split('\n') ?? []) {
      const [, quoted, bare = '', rest = ''] = /^\s*(?:"([^"]+)"|([^\s#!]\S*))\s+(\S.*)/.exec(line) ?? [];
      if (bare.startsWith('[attr]') && depth === 0) macros.set(bare.slice('[attr]'.length), words(rest));
      else if (rest && matchesPattern(quoted ?? bare, names.slice(depth).join('/')))
        for (const word of words(rest)) apply(word, []);
    }
  }
  return attributes;
}

/** Unlike in .gitignore, a pattern for a folder says nothing of the files in it. */
function matchesPattern(pattern: string, path: string): boolean {
  const glob = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`;
  return glob !== '' && glob.length <= 4096 && picomatch(glob, { dot: true, nobrace: true, noextglob: true })(path);
}
