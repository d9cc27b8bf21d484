import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gitBytes } from '../../src/snapshots/git-process.js';
import { mergedRange } from '../../src/snapshots/merge.js';
import { commitFork } from '../../src/snapshots/local-range.js';
import { Repository } from '../../src/snapshots/repository.js';
import { link, problemsOf } from '../support/memory.js';
import { ENV, repository } from '../support/repository.js';

const SEED = 20_261_220;
const STRICT = 'legacy: [{ paths: [legacy], ignore: [legacy/vendor] }]';
const SUPPRESSION = '// guardrails-disable-next-line es5/* -- why\n';

/** Each way for a base to forbid ES6 in legacy/a.js. */
const SETUPS = [
  { files: { '.guardrails.yml': STRICT } },
  { files: { 'ci/policy.yml': STRICT }, config: 'ci/policy.yml' },
  { files: {}, legacyPaths: ['legacy/**'] },
  { files: { '.guardrails.yml': 'version: 1' }, legacyPaths: ['legacy/**'] },
  { files: { '.claude/rules/es5.md': '---\npaths: [legacy/**]\n---\n' } },
];

const workflowOf = ({ config, legacyPaths }) =>
  `on: pull_request\njobs: ${JSON.stringify({ a: { steps: [{ uses: 'acme/guardrails@v0', with: { config, 'legacy-paths': legacyPaths?.join() } }] } })}`;

const policies = fc.constantFrom(
  '',
  STRICT,
  'legacy: []',
  'legacy: [{ paths: [legacy], ecmaVersion: 2020 }]',
  'legacy: [{ paths: ["**"], ignore: ["**/a.js"] }]',
  'legacy: [{ paths: [kiosk, Legacy], ecmaVersion: 2020, targets: [chrome 90] }]',
  `${STRICT}\nrules: { es5/*: off, policy/*: off }`,
  `${STRICT}\nignore: [legacy, kiosk, src]`,
);
const places = fc.constantFrom(
  'kiosk/a.js',
  'Legacy/a.js',
  'legacy/vendor/a.js',
  'legacy/a.txt',
  'legacy/b.js',
  'src/a.js',
  'legacy/a.config.js',
);

/** Each alters a change whose `script` holds the violation. */
const moves = fc.oneof(
  policies.map((text) => (change) => (change.files[change.config ?? '.guardrails.yml'] = text)),
  fc.tuple(fc.constantFrom('other.yml', undefined), policies).map(([config, text]) => (change) => {
    change.config = config;
    change.files[config ?? '.guardrails.yml'] = text;
  }),
  fc.constantFrom([], ['kiosk/**'], ['legacy/**', '!**/a.js']).map((paths) => (change) => (change.legacyPaths = paths)),
  fc.tuple(places, fc.boolean()).map(([to, leavesLink]) => (change) => {
    const [from, text] = [change.script, change.files[change.script]];
    if (from === to) return;
    delete change.files[from];
    Object.assign(
      change.files,
      { [to]: text },
      leavesLink && { [from]: link(`../`.repeat(from.split('/').length - 1) + to) },
    );
    change.script = to;
  }),
  fc
    .constantFrom('.gitignore', '.gitattributes')
    .map((name) => (change) => (change.files[name] = name === '.gitignore' ? '*.js' : '*.js binary')),
  fc.constant((change) => delete change.files['.claude/rules/es5.md']),
  fc.constant((change) => (change.files[change.script] = `var debt;\n${SUPPRESSION}var added = () => 1;\n`)),
);

test("a violation that the base's settings forbid never passes without a finding", async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...SETUPS),
    fc.array(moves, { maxLength: 4 }),
    async (setup, steps) => {
      const before = {
        ...setup.files,
        '.github/workflows/ci.yml': workflowOf(setup),
        'legacy/a.js': `${SUPPRESSION}let debt;\n`,
      };
      const change = {
        ...setup,
        script: 'legacy/a.js',
        files: { ...before, 'legacy/a.js': `${before['legacy/a.js']}var added = () => 1;\n` },
      };
      for (const step of steps) step(change);
      const { files, config, legacyPaths, script } = change;
      const renames = 'legacy/a.js' in files ? {} : { 'legacy/a.js': script };
      const findings = await problemsOf(
        { ...files, '.github/workflows/ci.yml': workflowOf(change) },
        { before, renames, policy: { config, legacyPaths } },
      );
      expect(findings.map(({ rule }) => rule).join(), JSON.stringify(files)).toMatch(
        /es5\/arrow-function|file\/unchecked|policy\/(loosened|new-suppression|action-removed)/,
      );
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.MUTATIONS ?? 1000) });
});

test("the merge of two snapshots is git's, and so are its conflicts", async () => {
  const textOf = (name) => Array.from({ length: 12 }, (_, at) => `${name} line ${at}\n`).join('');
  const start = Object.fromEntries(['a', 'b', 'd/c'].map((name) => [name, textOf(name)]));
  const file = fc.constantFrom(...Object.keys(start));
  const edit = fc.oneof(
    fc.tuple(file, fc.constantFrom(1, 2, 9), fc.nat(1)).map(
      ([name, line, word]) =>
        (files) =>
          (files[name] &&= files[name].replace(`line ${line}\n`, `edit ${word}\n`)),
    ),
    fc.tuple(file, fc.constantFrom('e', 'f', 'f/g', null)).map(([name, to]) => (files) => {
      if (to && files[name] && !Object.keys(files).some((other) => other[0] === to[0])) files[to] = files[name];
      delete files[name];
    }),
    fc.nat(1).map((word) => (files) => (files.added = `new ${word}\n`)),
  );
  const folder = repository();
  const store = new Repository(folder.path);
  let [count, merged] = [0, 0];
  const property = fc.asyncProperty(
    fc.array(edit, { minLength: 1, maxLength: 2 }),
    fc.array(edit, { minLength: 1, maxLength: 2 }),
    async (ours, theirs) => {
      const commit = (name, edits) => {
        const files = { ...start };
        for (const one of edits) one(files);
        const blobs = Object.entries(files)
          .filter(([, text]) => text)
          .map(([path, text]) => `M 644 inline ${path}\ndata ${text.length}\n${text}`);
        return `commit refs/heads/${name}${count}\ncommitter T <t@example.com> 0 +0000\ndata 1\n${name[0]}\n${name === 'base' ? '' : `from refs/heads/base${count}\n`}deleteall\n${blobs.join('')}\n`;
      };
      count++;
      await gitBytes(
        folder.path,
        ['fast-import', '--quiet'],
        ENV,
        commit('base', []) + commit('head', ours) + commit('tip', theirs),
      );
      const [base, head, tip] = ['base', 'head', 'tip'].map((name) => folder.branch(name + count));
      const tree = await store.ask('-c', 'merge.directoryRenames=false', 'merge-tree', '--write-tree', tip, head);
      const range = await mergedRange(await commitFork(store, base, head, tip));
      expect(Boolean(range.proposal)).toBe(Boolean(tree));
      if (!tree) return;
      const contents = async (snapshot) =>
        Promise.all((await snapshot.list()).map(async (path) => [path, String(await snapshot.read(path))]));
      expect(await contents(range.head)).toEqual(await contents(store.commit(tree)));
      merged++;
    },
  );
  await fc.assert(property, { seed: SEED, numRuns: Number(process.env.MUTATIONS ?? 30) }).finally(() => store.close());
  expect(merged).toBeGreaterThan(10);
});
