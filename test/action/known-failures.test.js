// Twenty ways in which other pull-request reporters have failed their users.
import { describe, expect, test } from 'vitest';
import { numbered, PullRequest } from '../support/action.js';
import { Refusal } from '../support/github.js';

const simple = () => PullRequest.open({ 'legacy/old.js': 'const old = 1;\n' }, { 'legacy/a.js': 'let a;\n' });
const FOUND = ['es5/let legacy/a.js:1'];
const refuse =
  (status, matches, message = 'Refused') =>
  (call) => {
    if (matches(call)) throw new Refusal(status, message);
  };

describe('silent passes', () => {
  test('1. a file that cannot be read fails the run, and the summary counts what was checked', async () => {
    const pull = await PullRequest.open({}, { 'legacy/a.js': Buffer.alloc(64), 'legacy/b.js': 'var b;\n' });
    const { status, places, summary } = await pull.run();
    expect([status, places]).toEqual([1, ['file/unchecked legacy/a.js:1']]);
    expect(summary).toContain('Checked 1 legacy file');
  });

  test('2. a diff that is unavailable is not an empty one', async () => {
    const pull = await PullRequest.open({}, {});
    expect((await pull.run()).status).toBe(0);
    const payload = pull.payload();
    payload.pull_request.head.sha = 'f'.repeat(40);
    const { status, outputs, summary } = await pull.run({ payload });
    expect([status, outputs.passed]).toEqual([1, 'false']);
    expect(summary).toContain('could not check');
  });

  test('3. a new finding on an unchanged line counts, and goes to the summary', async () => {
    const script = `${numbered(20)}function load() { return fetch('/a'); }\n`;
    const pull = await PullRequest.open({ 'legacy/a.js': `var fetch = own;\n${script}` }, { 'legacy/a.js': script });
    const { status, summary } = await pull.run();
    expect(status).toBe(1);
    expect(summary).toMatch(/api\/global.*legacy\/a\.js:21[^]*1 finding outside the diff/);
    expect(pull.github.reviews).toEqual([]);
  });

  test.each([
    ['error', 'img { object-fit: cover }', 0],
    ['warning', 'img { object-fit: cover }', 1],
    ['error', 'a { display: grid }', 1],
    ['never', 'a { display: grid }', 0],
  ])('4. fail-on %s with `%s` exits with %i, and comments either way', async (level, css, status) => {
    const pull = await PullRequest.open({}, { 'legacy/a.css': css });
    expect((await pull.run({ inputs: { 'fail-on': level } })).status).toBe(status);
    expect(pull.github.comments).toHaveLength(1);
  });
});

describe('wrong diffs', () => {
  test("5. a stale base.sha does not bring in other people's commits", async () => {
    const pull = await simple();
    for (let commit = 0; commit < 5; commit++) pull.push({ [`legacy/theirs${commit}.js`]: 'let theirs;\n' }, 'main');
    pull.origin.git('checkout', '-q', 'feature');
    pull.origin.git('merge', '-q', '--no-edit', 'main~2');
    expect((await pull.run()).places).toEqual(FOUND);
  });

  test("6. lines are the head's, not the test merge's", async () => {
    const pull = await PullRequest.open({ 'legacy/a.js': numbered(29) }, { 'legacy/a.js': `${numbered(29)}let a;\n` });
    pull.push({ 'legacy/a.js': numbered(5, 'above') + numbered(29) }, 'main');
    const { workspace } = await pull.run({ checkout: {} });
    expect(workspace.read('legacy/a.js').split('\n')[34]).toBe('let a;');
    expect(pull.github.comments[0].line).toBe(30);
  });

  test('7. the first push of a branch reports only its own findings', async () => {
    const pull = await simple();
    const sha = pull.github.head;
    const payload = {
      ref: 'refs/heads/feature',
      created: true,
      before: '0'.repeat(40),
      after: sha,
      repository: { default_branch: 'main' },
    };
    expect((await pull.run({ event: 'push', payload, sha })).places).toEqual(FOUND);
  });

  test('8. when the API gives no diff, git does, and the scope stays as it was', async () => {
    const pull = await simple();
    pull.github.before = refuse(500, ({ path }) => /compare|files/.test(path));
    const { status, places } = await pull.run({ checkout: {} });
    expect([status, places]).toEqual([1, FOUND]);
  });

  test('9. names with accents, spaces, quotes and a leading dash get their comments', async () => {
    const names = ['-rf.js', 'legacy/"q".js', 'legacy/crème brûlée.js'];
    const pull = await PullRequest.open({}, Object.fromEntries(names.map((name) => [name, 'let a;\n'])));
    await pull.run({ inputs: { 'legacy-paths': '*.js' } });
    expect(pull.github.comments.map(({ path }) => path)).toEqual(names);
  });
});

describe('limits and refusals', () => {
  test('10. over 3,000 files are all checked, and no body is too long', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 3010 }, (_, at) => [`legacy/bulk/${at}.js`, `var a = ${at};\n`]),
    );
    const pull = await PullRequest.open(
      {},
      { ...files, 'legacy/a.js': `${'f(() => 1);'.repeat(120)}\n`, 'legacy/z.js': 'let z;\n' },
    );
    pull.github.withoutPatch = ['legacy/bulk/'];
    const { report, places, summary } = await pull.run();
    expect(report.checked.legacy).toBe(3012);
    expect(places).toContain('es5/let legacy/z.js:1');
    expect(summary).toContain('1 finding outside the diff');
    expect(pull.github.comments.map(({ path }) => path)).toEqual(['legacy/a.js']);
    expect(pull.github.checkRuns[0].annotations).toHaveLength(121);
  });

  test.each([
    ['after', 'stored'],
    ['before', 'lost'],
  ])('11. a review that fails %s it is %s appears once', async (when) => {
    const pull = await simple();
    let failures = 1;
    pull.github[when] = refuse(502, ({ path }) => path.endsWith('/reviews') && failures-- > 0);
    await pull.run();
    expect(pull.github.comments).toHaveLength(1);
  });

  test('12. nothing is posted when the pull request has a newer head', async () => {
    const pull = await simple();
    const [payload, sha] = [pull.payload(), pull.testMerge()];
    pull.push({ 'legacy/b.js': 'var b;\n' });
    const { status, writes, summary } = await pull.run({ payload, sha });
    expect([status, writes]).toEqual([1, []]);
    expect(summary).toContain('newer head');
  });

  test('13. a fix that leaves its hunk is posted without the suggestion', async () => {
    const body = `\n${'  1 +\n'.repeat(10)}  1;\n`;
    const pull = await PullRequest.open(
      { 'legacy/a.js': `var f =${body}`, 'legacy/b.js': '' },
      { 'legacy/a.js': `var f = () =>${body}`, 'legacy/b.js': 'var f = () =>\n  1;\n' },
    );
    const { writes } = await pull.run();
    const [outside, inside] = pull.github.comments;
    expect(outside.body).not.toContain('```suggestion');
    expect(inside).toMatchObject({
      start_line: 1,
      line: 2,
      body: expect.stringContaining('```suggestion\nvar f = function () {\n  return 1; };\n```'),
    });
    expect(writes).toHaveLength(2);
  });

  test('14. summaries are cut by bytes, worst first, and say how much is left out', async () => {
    const globs = Array.from({ length: 990 }, (_, at) => `  - "${'日本語'.repeat(20)}${at}/**"`).join('\n');
    const rules = Object.fromEntries(
      ['a', 'b', 'c'].map((name) => [
        `.claude/rules/${name}.md`,
        `---\npaths:\n${globs.replaceAll('"日', `"${name}日`)}\n---\n`,
      ]),
    );
    const pull = await PullRequest.open({}, { ...rules, 'legacy/z.js': 'let z;\n' });
    const { summary } = await pull.run({ inputs: { comments: 'false' } });
    const [{ output, annotations }] = pull.github.checkRuns;
    expect(Buffer.byteLength(summary)).toBeLessThan(1024 * 1024);
    expect(annotations).toHaveLength(2000);
    for (const text of [summary, output.summary])
      expect(text).toMatch(/es5\/let[^]*\d+ more findings did not fit[^]*leaves out 971/);
  });

  test('15. a last line without a newline gets a suggestion that changes it', async () => {
    const pull = await PullRequest.open({}, { 'legacy/a.js': 'let a;', 'legacy/b.js': 'async function b() {}' });
    await pull.run();
    expect(pull.github.comments[0].body).toContain('```suggestion\nvar a;\n```\n');
    expect(pull.github.comments[1].body).not.toContain('```suggestion');
  });
});

describe('duplicate and stale comments', () => {
  test.each([true, false])("16. a custom token's comments are known on any page (GraphQL: %s)", async (hasGraphql) => {
    const pull = await simple();
    pull.github.login = 'release-account';
    pull.github.before = refuse(403, ({ path }) => !hasGraphql && path.endsWith('/graphql'));
    for (let count = 0; count < 230; count++)
      pull.github.addComment({ body: 'Nice', user: count % 2 ? null : { login: 'reviewer' } });
    await pull.run();
    await pull.run();
    expect(pull.github.reviews).toHaveLength(1);
  });

  test('17. a rebase and a forced push post nothing again', async () => {
    const pull = await PullRequest.open({ 'legacy/a.js': numbered(20) }, { 'legacy/a.js': `${numbered(20)}let a;\n` });
    await pull.run();
    pull.push({ 'legacy/a.js': numbered(4, 'above') + numbered(20) }, 'main');
    pull.origin.git('rebase', '-q', 'main', 'feature');
    expect((await pull.run()).places).toEqual(['es5/let legacy/a.js:25']);
    expect(pull.github.reviews).toHaveLength(1);
    expect(pull.github.comments).toHaveLength(1);
  });

  test('18. a clean run retires the old comments', async () => {
    const pull = await simple();
    await pull.run();
    pull.push({ 'legacy/a.js': null });
    expect((await pull.run()).status).toBe(0);
    expect([pull.github.reviews.length, pull.github.comments]).toEqual([1, []]);
  });
});

describe('forks and check runs', () => {
  test('19. a read-only token changes no verdict', async () => {
    const pull = await simple();
    pull.github.readOnly = true;
    const { status, log, summary } = await pull.run();
    expect(status).toBe(1);
    expect(log).toMatch(/^::error file=legacy\/a\.js,line=1,endLine=1,col=1,endColumn=4,title=es5\/let::/m);
    expect(log.match(/read-only/g)).toHaveLength(1);
    expect(summary).toContain('were skipped');
    pull.push({ 'legacy/a.js': 'var a;\n' });
    expect((await pull.run()).status).toBe(0);
  });

  test('20. the check run has a name of its own, and links to its run', async () => {
    const pull = await simple();
    await pull.run({ inputs: { 'check-name': 'Old iPads' } });
    const [{ name, status, output }] = pull.github.checkRuns;
    expect([name, status]).toEqual(['Old iPads', 'completed']);
    expect(output.summary).toContain(`${pull.github.url}/shop/site/actions/runs/42`);
  });
});
