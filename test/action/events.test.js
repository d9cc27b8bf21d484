import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PullRequest } from '../support/action.js';
import { Refusal, TOKEN } from '../support/github.js';

const ZERO = '0'.repeat(40);
const NEW = ['es5/let legacy/new.js:1'];
const ALL = [...NEW, 'es5/const legacy/old.js:1'];
async function open(apiPath) {
  const base = { 'legacy/old.js': 'const old = 1;\n', 'docs/a.md': 'a' };
  return Object.assign(await PullRequest.open(base, { 'legacy/new.js': 'let a;\n' }, apiPath), { defaultCheckout: {} });
}

function push(pull, fields) {
  const after = fields.after ?? pull.github.head;
  const payload = {
    ref: 'refs/heads/feature',
    before: pull.start,
    after,
    repository: { default_branch: 'main' },
    ...fields,
  };
  return pull.run({ event: 'push', payload, sha: after === ZERO ? pull.start : after });
}

describe('events', () => {
  test('pull_request_target reads the blobs of the head, and runs nothing from it', async () => {
    const pull = await open();
    const hooks = { PreToolUse: [{ hooks: [{ type: 'command', command: 'touch "$GITHUB_WORKSPACE/ran"' }] }] };
    pull.push({
      '.claude/settings.json': JSON.stringify({ hooks }),
      'eslint.config.js': 'require("fs").writeFileSync("ran", "")',
    });
    const { places, workspace } = await pull.run({ event: 'pull_request_target', sha: pull.start });
    expect(places).toEqual(NEW);
    expect(readdirSync(workspace.path).sort()).toEqual(['.git', '.guardrails.yml', 'docs', 'legacy']);
  });

  test('a push is compared with the commit before it', async () => {
    const pull = await open();
    const before = pull.github.head;
    pull.push({ 'legacy/later.js': 'let b;\n' });
    expect((await push(pull, { before })).places).toEqual(['es5/let legacy/later.js:1']);
    expect(pull.github.reviews).toEqual([]);
    expect(pull.github.checkRuns[0].head_sha).toBe(pull.github.head);
  });

  test('a forced push is compared with the default branch, since its old tip may be gone', async () => {
    expect((await push(await open(), { forced: true, before: 'f'.repeat(40) })).places).toEqual(NEW);
  });

  test('the first push of the default branch, or of an unrelated one, checks everything', async () => {
    const pull = await open();
    expect((await push(pull, { ref: 'refs/heads/main', created: true, before: ZERO })).places).toEqual(ALL);
    pull.origin.git('checkout', '-q', '--orphan', 'pages', 'feature');
    expect(
      (
        await push(pull, {
          ref: 'refs/heads/pages',
          created: true,
          before: ZERO,
          after: pull.origin.commit({}, 'Pages'),
        })
      ).places,
    ).toEqual(ALL);
  });

  test('a deleted branch has nothing to check', async () => {
    const { status, writes, log } = await push(await open(), { deleted: true, after: ZERO });
    expect([status, writes]).toEqual([0, []]);
    expect(log).toContain('nothing to check');
  });

  test('a merge group is compared with its branch, not with the entry before it', async () => {
    const pull = await open();
    const previous = pull.github.head;
    const sha = pull.push({ 'docs/b.md': 'b' });
    const payload = { merge_group: { head_sha: sha, base_sha: previous, base_ref: 'refs/heads/main' } };
    expect((await pull.run({ event: 'merge_group', payload, sha })).places).toEqual(NEW);
  });

  test.each(['workflow_dispatch', 'schedule'])('%s checks everything, or the range of its inputs', async (event) => {
    const pull = await open();
    expect((await pull.run({ event, payload: {}, sha: pull.github.head })).places).toEqual(ALL);
    expect(
      (await pull.run({ event, payload: {}, sha: pull.start, inputs: { base: 'main', head: 'feature' } })).places,
    ).toEqual(NEW);
  });

  test('a re-run after the merge still sees the change', async () => {
    const pull = await open();
    const sha = pull.testMerge();
    pull.origin.git('branch', '-f', 'main', sha);
    expect((await pull.run({ sha, inputs: { comments: 'false' } })).places).toEqual(NEW);
  });
});

describe('checkouts', () => {
  const filesBelow = (folder) =>
    readdirSync(folder, { recursive: true })
      .map((name) => join(folder, name))
      .filter((path) => statSync(path).isFile());

  test('a full clone stays full', async () => {
    const pull = await open();
    const sha = pull.testMerge();
    const { places, workspace } = await pull.run({
      sha,
      checkout: { fetch: [] },
      prepare: () => pull.push({ 'docs/c.md': 'c' }, 'main'),
    });
    expect(places).toEqual(NEW);
    expect(workspace.git('rev-parse', '--is-shallow-repository')).toBe('false');
  });

  test('a sparse, blobless checkout is read from git', async () => {
    const pull = await open();
    const { places, workspace } = await pull.run({
      checkout: { fetch: ['--depth=1', '--filter=blob:none'], sparse: true },
    });
    expect(existsSync(join(workspace.path, 'legacy'))).toBe(false);
    expect(places).toEqual(NEW);
  });

  test('without stored credentials git still fetches, and the token reaches neither the disk nor the log', async () => {
    const pull = await open();
    const { places, workspace, log } = await pull.run({ checkout: { credentials: false } });
    expect(places).toEqual(NEW);
    expect(pull.github.requests.filter(({ path }) => path.includes('/git/'))).toEqual([]);
    const everything =
      log +
      filesBelow(workspace.path)
        .map((path) => readFileSync(path, 'latin1'))
        .join();
    expect(everything).not.toContain(TOKEN);
    expect(everything).not.toContain(btoa(`x-access-token:${TOKEN}`));
  });

  test("a container's ownership check is passed", async () => {
    const pull = await open();
    expect((await pull.run({ env: { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' } })).places).toEqual(NEW);
    expect(pull.github.requests.filter(({ path }) => path.includes('/git/'))).toEqual([]);
  });

  test.each([false, true])(
    'with no repository it reads through the API (truncated trees: %s)',
    async (truncatesTrees) => {
      const pull = await open();
      pull.push({ 'legacy/old.js': null, 'legacy/moved.js': 'const old = 1;\n' });
      pull.github.truncatesTrees = truncatesTrees;
      const { places, report } = await pull.run({ checkout: { none: true } });
      expect(places).toEqual(NEW);
      expect(report.counts.existing).toBe(1);
      expect(pull.github.comments).toHaveLength(1);
    },
  );

  test('with no repository and no API it fails with both causes', async () => {
    const pull = await open();
    pull.github.before = () => {
      throw new Refusal(403, 'Resource not accessible by integration');
    };
    const { status, log } = await pull.run({ checkout: { none: true } });
    expect(status).toBe(1);
    expect(log).toMatch(/no git repository in the workspace.*403.*contents: read/);
  });

  test("Enterprise Server's addresses are followed", async () => {
    const pull = await open('/api/v3');
    await pull.run();
    pull.push({ 'legacy/new.js': 'var a;\n' });
    await pull.run({ env: { GITHUB_GRAPHQL_URL: `${pull.github.url}/api/graphql` } });
    expect(pull.github.requests.map(({ path }) => path)).toContain('/api/graphql');
    expect(pull.github.reviews).toHaveLength(1);
    expect(pull.github.comments).toEqual([]);
  });
});
