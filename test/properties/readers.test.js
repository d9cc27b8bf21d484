import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CheckError } from '../../src/core/errors.js';
import { fitsOneHunk, hunksOf } from '../../src/github/hunks.js';
import { allRules } from '../../src/rules/catalog.js';
import { hook } from '../../src/rules/claude/examples.js';
import { casesIn, POLICY, reportOf } from '../support/memory.js';
import { mutated, mutationLists } from '../support/mutations.js';
import { repository } from '../support/repository.js';

const RULES = await allRules();
const SEED = 20_261_220;

test('the lines that take a comment are those that git diff shows', () => {
  const lines = fc.array(fc.constantFrom('a', 'b', 'c', '', '@@ -1 +1 @@', '+x', '\\ y', 'd\r@@ -9 +99 @@'), {
    maxLength: 40,
    size: 'max',
  });
  const folder = repository();
  const property = fc.property(lines, lines, lines, fc.constantFrom('', '\n'), (start, old, fresh, ending) => {
    const after = [...start, ...fresh, ...start.slice(0, 9), 'end'];
    folder.write({ file: [...start, ...old, ...start.slice(0, 9), 'last', ''].join('\n') }).git('add', 'file');
    const patch = folder.write({ file: after.join('\n') + ending }).git('diff', '-U3');
    const shown = patch
      .split('\n')
      .slice(4)
      .filter((line) => /^[ +]/.test(line))
      .map((line) => line.slice(1));
    const hunks = hunksOf(patch);
    expect(after.filter((_, at) => fitsOneHunk(hunks, at + 1))).toEqual(shown);
  });
  fc.assert(property, { seed: SEED, numRuns: 60 });
});

test('inserted lines make no finding new, and an inserted violation is the one that is', async () => {
  const violation = fc.constantFrom('f(() => 1);', 'g(() => 1);', 'h(`a`);', '{ let a; }', 'fetch(a);');
  const filler = fc.constantFrom('', '// note', 'go();');
  const property = fc.asyncProperty(
    fc.array(fc.tuple(violation, fc.array(filler, { maxLength: 3 })), { minLength: 1 }),
    fc.nat(),
    async (pieces, place) => {
      const before = { ...POLICY, 'legacy/a.js': pieces.map(([line]) => line).join('\n') };
      const lines = pieces.flatMap(([line, inserted]) => [...inserted, line]);
      const at = place % lines.length;
      const { findings, counts } = await reportOf(
        { ...POLICY, 'legacy/a.js': lines.toSpliced(at, 0, 'added(() => 1);').join('\n') },
        { before },
      );
      expect(findings.filter(({ status }) => status === 'new').map(({ line }) => line)).toEqual([at + 1]);
      expect(counts).toMatchObject({ existing: pieces.length, fixed: 0 });
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: 150 });
});

const examples = [
  ...casesIn('legacy'),
  ...casesIn('browsers'),
  ...casesIn('claude'),
  ...casesIn('configuration'),
  ...RULES.flatMap(({ bad, good }) => [bad, good]),
];
const samples = (pattern) =>
  examples.flatMap(({ files }) =>
    Object.entries(files).flatMap(([path, text]) =>
      pattern.test(path) && text.length < 2000 ? [[path, text, files]] : [],
    ),
  );
test.each([
  ['frontmatter and Markdown', /\.md$/],
  ['hook scripts', /\.claude\/hooks\//],
  ['settings', /\.json$/],
  ['templates', /\.html$/],
  ['style sheets', /\.css$/],
  ['scripts', /legacy\/.*\.js$/],
  ['TypeScript and JSX', /\.(m?ts|[jt]sx|mjs)$/],
  ['components', /\.(vue|svelte)$/],
  ['SCSS and Less', /\.(scss|less)$/],
  ['server templates', /\.(jsp|cshtml|tpl|gohtml|ecr|php|erb|twig)$/],
  ['plugins', /\.claude-plugin\/|hooks\.json$|mcp\.json$/],
  ['browserslist and Babel configuration', /browserslist|babel|package\.json$/],
])('mutated %s crash nothing, and findings stay inside the file', async (_, pattern) => {
  const property = fc.asyncProperty(
    fc.constantFrom(...samples(pattern)),
    mutationLists,
    async ([path, original, others], mutations) => {
      const text = mutated(original, mutations);
      const wiring = path.includes('.claude/hooks/')
        ? hook({ handler: { command: `${{ sh: 'bash', py: 'python3' }[path.slice(-2)] ?? 'node'} ${path}` } }).files
        : {};
      // A browserslist query that means nothing stops the check, with a message.
      const { findings } = await reportOf({ ...POLICY, ...others, ...wiring, [path]: text }).catch((error) => {
        if (error instanceof CheckError && /browserslist|package\.json$/.test(path)) return { findings: [] };
        throw error;
      });
      for (const { line, column, endLine } of findings.filter((finding) => finding.path === path)) {
        expect(endLine).toBeGreaterThanOrEqual(line);
        expect(column - 1).toBeLessThanOrEqual(text.split('\n')[line - 1].length);
      }
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.MUTATIONS ?? 300) });
});
