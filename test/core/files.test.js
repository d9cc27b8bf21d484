import { expect, test } from 'vitest';
import { asBug, asUncheckable, CheckError, UncheckableError } from '../../src/core/errors.js';
import { assertWithinSize, filesOf } from '../../src/core/files.js';
import { escapeGlob, expansionCount, folderOfGlob, globTest, nameGlobTest, splitList } from '../../src/core/globs.js';
import { pathsOf } from '../../src/core/snapshot.js';
import { link, snapshotOf } from '../support/memory.js';

const files = () =>
  filesOf(
    snapshotOf({
      'a/b.js': 'b',
      'a/node_modules/c.js': '',
      'a/self': link('.'),
      'a/other': link('../d'),
      'a/gone': link('nothing'),
      'd/e.js': '',
      loop: link('loop'),
      drive: link('C:\\a'),
      absolute: link('/a'),
      module: { mode: '160000', content: '' },
      '.git/config': '',
      binary: Buffer.alloc(9),
      large: 'version https://git-lfs.github.com/spec/v1\noid sha256:0',
      about: '# version https://git-lfs.github.com/spec/v1\noid sha256:0',
    }),
  );

test.each([
  ['./a//b.js', 'file a/b.js'],
  ['a/..', 'directory '],
  ['a/self/other/e.js', 'file d/e.js'],
  ['a/other/../a', 'directory a'],
  ['a/b.js/c', 'missing a/b.js/c'],
  ['a/gone/c', 'missing a/nothing/c'],
  ['loop', 'missing loop'],
  ...['a/../..', 'drive', 'absolute', 'module/a', '.git/config'].map((path) => [path, `outside ${path}`]),
])('%s resolves to: %s', async (name, expected) => {
  const { kind, path } = await files().resolve(name);
  expect(`${kind} ${path}`).toBe(expected);
});

test('a folder is listed through its links, once, and without packages', async () => {
  expect((await files().below('a')).sort()).toEqual(['a/b.js', 'a/other/e.js']);
});

test('what is no text says why, and a fault of the snapshot is never swallowed', async () => {
  await expect(files().text('binary')).rejects.toThrow('binary');
  await expect(files().text('large')).rejects.toThrow('Git LFS');
  const texts = await Promise.all(['binary', 'a', 'about', 'a/self/b.js'].map((path) => files().textIfReadable(path)));
  expect(texts.map((source) => source?.path)).toEqual([undefined, undefined, 'about', 'a/b.js']);
  const broken = filesOf({ kind: async () => 'file', read: () => Promise.reject(new Error('Lost')) });
  await expect(broken.textIfReadable('a')).rejects.toThrow('Lost');
  expect(() => assertWithinSize('a', 5 * 2 ** 20)).not.toThrow();
  expect(() => assertWithinSize('a', 5.5 * 2 ** 20)).toThrow('it is 5.5 MB, over the limit of 5 MB');
});

test('an error is a file that cannot be checked, a cause for the user, or a bug', () => {
  expect(asUncheckable(new UncheckableError('why', 'b'), 'a')).toEqual({ path: 'b', reason: 'why' });
  expect(asUncheckable(new RangeError('Maximum call stack size exceeded'), 'a').reason).toContain('nests');
  expect(asUncheckable(new Error('Other'), 'a')).toBeUndefined();
  const cause = new CheckError('Known');
  expect(asBug(cause, 'css', 'a')).toBe(cause);
  expect(asBug('Odd', 'css', 'a')).toMatchObject({
    cause: 'Odd',
    message: expect.stringMatching(/css\/.*`a`: Odd.*bug/),
  });
});

test.each([
  [['a'], ['a', 'a/b/c'], ['ab', 'b/a']],
  [['./a/b//', '/c/**'], ['a/b/c', 'c/d'], ['a/c']],
  [['.'], ['a'], []],
  [['/'], ['a/b'], []],
  [['a', '!a/b'], ['a/c'], ['a/b/c']],
  [['!(a)'], ['b'], ['a']],
  [['*/b'], ['a/b', '.a/b/c', 'a/b/c\nd'], ['b', 'a/c/b']],
  [['a/**/c.js'], ['a/b/c.js'], ['a/b']],
  [['é'], ['e\u0301/a'], ['e']],
  [[], [], ['a']],
])('the globs %j match %j and not %j', (globs, inside, outside) => {
  expect([...inside, ...outside].filter(globTest(globs))).toEqual(inside);
});

test('a name without a slash matches at any depth', () => {
  const paths = ['a/.env', 'a/.env.example', 'a/out/b', 'a/b/c', 'b/c'];
  expect(paths.filter(nameGlobTest(['.env*', '!.env.example', 'out/', 'b/c']))).toEqual(['a/.env', 'a/out/b', 'b/c']);
});

test('globs are counted, split, escaped and traced to their folder', () => {
  expect(['a,b}', '{a,b}{c,d,e}', '{a,{b,c}}', '\\{a,b\\}'].map(expansionCount)).toEqual([1, 6, 3, 1]);
  expect(splitList(`"a", {b,c},(d,e)), 'f' ,,{g\nh"i"`)).toEqual(['a', '{b,c}', '(d,e))', 'f', '{g', 'h"i"']);
  expect(escapeGlob('a[b]*')).toBe('a\\[b\\]\\*');
  expect(['./a/b/**', '/a/b*/c', 'a/b/', '*.js', 'a/b.js'].map(folderOfGlob)).toEqual([
    'a/b',
    'a',
    'a/b',
    '',
    'a/b.js',
  ]);
  expect(pathsOf([{ before: 'a', after: 'b' }, { after: 'b' }])).toEqual(['a', 'b']);
});
