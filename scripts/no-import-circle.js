// An ESLint rule. The plugins that have one pass over `import type`, and a circle of types is as hard to read as any.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

const known = new Map();

function importsOf(file, text = readFileSync(file, 'utf8')) {
  return ts
    .preProcessFile(text)
    .importedFiles.map(({ fileName, pos }) => ({ pos, path: resolve(dirname(file), fileName).replace(/\.js$/, '.ts') }))
    .filter(({ path }) => path.endsWith('.ts') && existsSync(path));
}

/** The shortest way from one file to another, if there is one. */
function wayFrom(start, goal) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    if (file === goal) return way;
    if (!known.has(file)) known.set(file, importsOf(file));
    for (const { path } of known.get(file)) if (!ways.has(path)) ways.set(path, [...way, path]);
  }
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [], messages: { circle: 'This import leads back here: {{way}}.' } },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      for (const { path, pos } of importsOf(filename, sourceCode.text)) {
        const way = wayFrom(path, filename)?.map((file) => relative(cwd, file));
        if (way) report({ loc: sourceCode.getLocFromIndex(pos), messageId: 'circle', data: { way: way.join(' → ') } });
      }
    },
  }),
};
