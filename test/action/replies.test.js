import { describe, expect, test } from 'vitest';
import { numbered, PullRequest } from '../support/action.js';
import { Refusal } from '../support/github.js';
import { ENV } from '../support/repository.js';

const scripts = (count, text) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`legacy/${at}.js`, text(at)]));
const open = (count = 1) =>
  PullRequest.open(
    {},
    scripts(count, (at) => `class A${at} {}\n`),
  );

describe('reading', () => {
  test('a sparse checkout makes a few fetches, and repeats one that fails', async () => {
    const pull = await PullRequest.open(
      { ...scripts(40, (at) => numbered(5, `v${at}_`)), 'docs/a.md': 'a' },
      { 'legacy/0.js': `${numbered(5, 'v0_')}fetch('/a');\n` },
    );
    const prepare = () => Object.assign(pull.github, { fetches: 0, beforeFetch: (count) => count === 2 && 503 });
    const { places } = await pull.run({
      checkout: { fetch: ['--depth=1', '--filter=blob:none'], sparse: true },
      prepare,
    });
    expect(places).toEqual(['api/global legacy/0.js:6']);
    // Reads that come close together share a fetch, so the number moves with the load. Unbatched, it is over 40.
    expect(pull.github.fetches).toBeLessThanOrEqual(10);
  });

  test('a checkout with `path:` is found', async () => {
    const pull = await open();
    expect((await pull.run({ checkout: { path: 'work/site' } })).places).toHaveLength(1);
    expect(pull.github.requests.filter(({ path }) => path.includes('/git/'))).toEqual([]);
  });

  test('one wait for a rate limit counts once, however many reads share it', async () => {
    const pull = await open(32);
    let until;
    pull.github.before = ({ path }) => {
      if (path.includes('/blobs/') && pull.github.requests.length > 6 && Date.now() < (until ??= Date.now() + 3000))
        throw new Refusal(403, 'You have exceeded a secondary rate limit', { 'retry-after': '8' });
    };
    expect((await pull.run({ checkout: { none: true }, inputs: { comments: 'false' } })).places).toHaveLength(32);
  });

  test("a rename with an edit, past compare's 300 files, keeps old findings old", async () => {
    const old = `${numbered(20)}let debt;\n`;
    const bulk = Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`docs/${at}.txt`, 'a']));
    const pull = await PullRequest.open(
      { 'legacy/a.js': old },
      { ...bulk, 'legacy/a.js': null, 'legacy/b.js': `${old}var more;\n` },
    );
    pull.github.withoutPatch = ['docs/'];
    expect(await pull.run({ checkout: { none: true } })).toMatchObject({
      status: 0,
      report: { counts: { existing: 1 } },
    });
  });

  test('a git that the change commits is never started', async () => {
    const pull = await open();
    const prepare = (workspace) => workspace.write({ git: '#!/bin/sh\nexit 3\n' });
    expect((await pull.run({ prepare, env: { PATH: `.::${ENV.PATH}` } })).places).toHaveLength(1);
    expect(pull.github.requests.filter(({ path }) => path.includes('/git/'))).toEqual([]);
  });
});

describe('posting', () => {
  test('a list that breaks off is asked for again, not taken for empty', async () => {
    const pull = await open();
    await pull.run();
    let breaks = 1;
    pull.github.before = (call) => void (call.breaksOff = call.path.endsWith('/comments') && breaks-- > 0);
    await pull.run();
    expect(pull.github.comments).toHaveLength(1);
  });

  test("a refusal of the whole review is not searched for a bad comment, and GitHub's words are kept", async () => {
    const pull = await open(12);
    pull.github.before = ({ path }) => {
      if (path.endsWith('/reviews')) throw new Refusal(422, 'User can only have one pending review per pull request');
    };
    const { writes, summary } = await pull.run();
    // The whole, then two comments, each with and without its suggestion.
    expect(writes.filter(({ path }) => path.endsWith('/reviews'))).toHaveLength(5);
    expect(summary).toMatch(/refused 12 inline comments.*one pending review/);
  });

  test('a personal token that cannot create check runs is not called read-only', async () => {
    const pull = await open();
    pull.github.login = 'release-account';
    pull.github.before = ({ path }) => {
      if (path.endsWith('/check-runs')) throw new Refusal(403, 'You must authenticate via a GitHub App.');
    };
    const { summary } = await pull.run();
    expect(summary).toContain('personal token');
    expect(summary).not.toContain('read-only');
  });

  test.each([
    ["an App's token while GraphQL is rate-limited", { login: 'shop-ci[bot]', before: limitGraphql }],
    ["the job's token, whose comments GraphQL does not call its own", { knowsViewer: false }],
  ])('no comment is repeated with %s', async (_, settings) => {
    const pull = await open();
    Object.assign(pull.github, settings);
    await pull.run();
    await pull.run();
    expect(pull.github.comments).toHaveLength(1);
  });
});

function limitGraphql({ path }) {
  if (path.endsWith('/graphql')) throw new Refusal(403, 'API rate limit exceeded', { 'retry-after': '3600' });
}
