import { expect, test } from 'vitest';
import { guardScript, hook } from '../../src/rules/claude/examples.js';
import { PullRequest } from '../support/action.js';

/** The files after somebody has taken every suggestion. */
function withSuggestions(files, comments) {
  const lines = Object.fromEntries(Object.entries(files).map(([path, text]) => [path, text.split('\n')]));
  for (const { path, body, line, start_line: first = line } of comments.toSorted((a, b) => b.line - a.line)) {
    const [, , text] = /^(`{3,})suggestion\n([^]*)\n\1$/m.exec(body) ?? [];
    if (text !== undefined) lines[path].splice((first ?? line) - 1, line - (first ?? line) + 1, text);
  }
  return Object.fromEntries(Object.entries(lines).map(([path, parts]) => [path, parts.join('\n')]));
}

test('suggestions span lines, never overlap, and together clear the pull request', async () => {
  const change = {
    'legacy/a.js':
      "function start(box) {\n  const { id } = box;\n  const steps = [1, 2].map((step) =>\n    [`${id} ${step}`]\n      .concat(step)\n      .join());\n  document.querySelectorAll('a').forEach(show);\n  return steps;\n}\n",
    ...hook({ matcher: 'bash', script: guardScript().replace('exit 2', 'exit 1') }).files,
  };
  const pull = await PullRequest.open({}, change);
  expect((await pull.run()).status).toBe(1);
  const { comments } = pull.github;
  expect(comments.filter(({ start_line: first }) => first)).toMatchObject([{ start_line: 3, line: 6 }]);
  pull.push(withSuggestions(change, comments));
  expect((await pull.run()).places).toEqual([]);
});

test('a suggestion that is not proven says what to check', async () => {
  const text = "function hide(all) {\n  all.forEach(f);\n}\nhide(document.querySelectorAll('a'));\n";
  const pull = await PullRequest.open({}, { 'legacy/a.js': text });
  const { summary } = await pull.run();
  expect(pull.github.comments[0].body).toMatch(
    /Before you apply this,\*\* check that `all` is always[^]*```suggestion/,
  );
  expect(summary).not.toContain('--fix');
});
