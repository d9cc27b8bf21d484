// What version 0.1.0 stored, against today's bundle. The data was written by that version's own bundle.
import { expect, test } from 'vitest';
import release from '../cases/release-0.1.0.json';
import { PullRequest } from '../support/action.js';
import { brief } from '../support/memory.js';
import { CLI, NODE, repository, run } from '../support/repository.js';

test('its full policy gives the same findings, and its comments are known by their markers', async () => {
  const pull = await PullRequest.open(release.base, release.change);
  for (const comment of release.comments) pull.github.addComment(comment);
  const { report, outputs } = await pull.run();
  expect(report.findings.filter(({ severity }) => severity !== 'notice').map(brief)).toEqual(release.findings);
  expect(Object.keys(outputs)).toEqual(expect.arrayContaining(release.outputs));
  const markers = (comments) => comments.map(({ body }) => body.split('\n')[0]);
  expect(markers(pull.github.comments)).toEqual(markers(release.comments));
  expect(pull.github.reviews).toEqual([]);
});

test('its suppressions hold, and none is called unused', async () => {
  const { findings, counts } = await repository(release.base).check();
  expect(findings.map(brief)).toEqual([]);
  expect(counts.suppressed).toBe(4);
});

test('its log is read whole, and then added to', async () => {
  const project = repository(release.base).write({ '.git/guardrails/hook.jsonl': release.log });
  const stats = async () => JSON.parse((await project.cli(['stats', '--format', 'json'])).stdout);
  expect(await stats()).toMatchObject(release.stats);
  await project.hook('Write', { file_path: 'legacy/b.js', content: 'let b;' });
  expect(project.read('.git/guardrails/hook.jsonl').startsWith(release.log)).toBe(true);
  expect((await stats()).edits.checked).toBe(release.stats.edits.checked + 1);
});

test('its hook line runs the installed command, and blocks as it did', async () => {
  const project = repository({ ...release.base, '.claude/settings.json': JSON.stringify(release.settings) });
  project.write({ 'node_modules/.bin/guardrails': `#!/bin/sh\nexec '${NODE}' '${CLI}' "$@"\n` });
  const [{ command }] = release.settings.hooks.PreToolUse[0].hooks;
  const statusOf = async (tool, input) => {
    const call = JSON.stringify({ cwd: project.path, tool_name: tool, tool_input: input });
    return (await run('sh', ['-c', command], { env: { CLAUDE_PROJECT_DIR: project.path }, input: call })).status;
  };
  expect(await statusOf('Write', { file_path: `${project.path}/legacy/b.js`, content: 'let b;' })).toBe(2);
  expect(await statusOf('Write', { file_path: `${project.path}/legacy/b.js`, content: 'var b;' })).toBe(0);
  expect(await statusOf('Write', { file_path: `${project.path}/.env`, content: 'A=1' })).toBe(2);
  expect(await statusOf('Bash', { command: 'pytest' })).toBe(2);
});
