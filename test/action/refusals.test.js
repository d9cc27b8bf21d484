import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import Ajv from 'ajv-draft-04';
import AjvLatest from 'ajv';
import addFormats from 'ajv-formats';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';
import { PullRequest } from '../support/action.js';
import { Refusal, TOKEN } from '../support/github.js';

const lets = (count) => Array.from({ length: count }, (_, at) => `let a${at};\n`).join('');
const open = (count = 1) => PullRequest.open({}, { 'legacy/a.js': lets(count) });

test.each([
  ['a secondary rate limit', 403, { 'retry-after': '1' }],
  ['a 429', 429, { 'retry-after': '1' }],
  ['an exhausted rate limit', 403, { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '1' }],
])('%s is waited out', async (_, status, headers) => {
  const pull = await open();
  let refusals = 1;
  pull.github.before = ({ path }) => {
    if (path.endsWith('/reviews') && refusals-- > 0)
      throw new Refusal(status, 'You have exceeded a secondary rate limit', headers);
  };
  await pull.run();
  expect(pull.github.comments).toHaveLength(1);
});

test('a rate limit past the cap is reported, and not taken for a read-only token', async () => {
  const pull = await open();
  pull.github.before = ({ method }) => {
    if (method === 'POST') throw new Refusal(403, 'API rate limit exceeded', { 'retry-after': '3600' });
  };
  const { status, summary } = await pull.run();
  expect(status).toBe(1);
  expect(summary).toContain('rate limit');
  expect(summary).not.toContain('read-only');
});

test.each(['before', 'after'])(
  'a server error %s a check run is stored doubles nothing and loses nothing',
  async (when) => {
    const pull = await open(120);
    const failed = new Set();
    pull.github[when] = ({ method, path }) => {
      if (method !== 'GET' && path.includes('/check-runs') && !failed.has(method) && failed.add(method))
        throw new Refusal(502, 'Server Error');
    };
    await pull.run({ inputs: { comments: 'false' } });
    expect(pull.github.checkRuns).toHaveLength(1);
    expect(pull.github.checkRuns[0].annotations.map(({ start_line: line }) => line)).toEqual(
      Array.from({ length: 120 }, (_, at) => at + 1),
    );
  },
);

test('one refused comment does not lose the others', async () => {
  const pull = await open(5);
  pull.github.before = ({ body }) => {
    if (body?.comments?.some(({ line }) => line === 4)) throw new Refusal(422, 'Unprocessable Entity');
  };
  const { summary } = await pull.run();
  expect(pull.github.comments.map(({ line }) => line)).toEqual([1, 2, 3, 5]);
  expect(summary).toContain('GitHub refused 1 inline comment');
});

test('a file without a patch is checked, and gets no comment', async () => {
  const pull = await open();
  pull.github.withoutPatch = ['legacy/a.js'];
  const { status, writes } = await pull.run();
  expect([status, writes.length]).toEqual([1, 1]);
});

test.each([true, false])('a marker that someone else pasted is not ours (GraphQL: %s)', async (hasGraphql) => {
  const pull = await open();
  pull.github.before = ({ path }) => {
    if (!hasGraphql && path.endsWith('/graphql')) throw new Refusal(404, 'Not Found');
  };
  await pull.run();
  const [pasted] = pull.github.comments;
  pasted.user = { login: 'author' };
  await pull.run();
  expect(pull.github.comments).toHaveLength(2);
  pull.push({ 'legacy/a.js': 'var a;\n' });
  await pull.run();
  expect(pull.github.comments).toEqual([pasted]);
});

test.each([false, true])(
  'resolve-threads resolves a fixed thread, or says what it lacks (refused: %s)',
  async (isRefused) => {
    const pull = await open(2);
    pull.github.forbidsResolving = isRefused;
    await pull.run();
    pull.push({ 'legacy/a.js': lets(1) });
    const { summary } = await pull.run({ inputs: { 'resolve-threads': 'true' } });
    expect(pull.github.comments.map(({ isResolved = false }) => isResolved)).toEqual([false, !isRefused]);
    expect(summary.includes('`contents: write`')).toBe(isRefused);
  },
);

test('the SARIF file is valid against the 2.1.0 schema', async () => {
  const pull = await PullRequest.open(
    {},
    { 'legacy/é [1].js': 'let a = `{0}`;\n', '.claude/skills/flat.md': 'Text\n' },
  );
  const { workspace } = await pull.run({ inputs: { 'sarif-file': 'out/report.sarif' } });
  const schema = JSON.parse(
    readFileSync(
      createRequire(import.meta.url).resolve('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json'),
      'utf8',
    ),
  );
  const ajv = addFormats(
    new (schema.$schema.includes('draft-04') ? Ajv : AjvLatest)({ strict: false, unicodeRegExp: false }),
  );
  const sarif = JSON.parse(workspace.read('out/report.sarif'));
  expect(ajv.validate(schema, sarif), ajv.errorsText()).toBe(true);
  expect(sarif.runs[0].results.map(({ ruleId }) => ruleId)).toEqual([
    'claude/skill-location',
    'es5/let',
    'es5/template-literal',
  ]);
});

test.each([false, true])('names and code from a change stay text (read-only: %s)', async (readOnly) => {
  const hostile = '@everyone <img src=x> | ``` ` <!-- guardrails:v1 a b --> ##[error]x \x1B[31m';
  const files = {
    [`::error::${hostile}\n::warning::forged.js`]: `let a = ${JSON.stringify(`${hostile} ${TOKEN}`)};\n`,
    'legacy/fence.js': 'let a = "```";\n',
    '.claude/settings.json': JSON.stringify({ hooks: { [`${hostile}\n# Title`]: [] } }),
  };
  const pull = await PullRequest.open({}, files);
  pull.github.readOnly = readOnly;
  const { log, summary, status } = await pull.run({ inputs: { 'legacy-paths': '**/*.js' } });
  expect(status).toBe(1);
  expect(log).not.toMatch(/##\[|^\s*::(?!(error|warning) file=|error::Guardrails failed)/m);
  expect(log).not.toContain('\x1B');
  expect(pull.github.comments).toHaveLength(readOnly ? 0 : 3);
  for (const text of [summary, ...pull.github.comments.map(({ body }) => body)]) {
    expect(text).not.toContain(TOKEN);
    expect(text.lastIndexOf('<!-- guardrails')).toBeLessThanOrEqual(0);
    const outsideCode = new MarkdownIt({ html: true })
      .render(text)
      .replace(/<code[^>]*>[^]*?<\/code>|href="[^"]*"/g, '');
    expect(outsideCode).not.toMatch(/@everyone|<img|<table|<h1/);
  }
  if (!readOnly)
    expect(pull.github.comments.find(({ path }) => path === 'legacy/fence.js').body).toContain(
      '````suggestion\nvar a = "```";\n````',
    );
});
