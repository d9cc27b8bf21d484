import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Conversation, NOTHING } from '../support/conversation.js';
import { Folder, repository } from '../support/repository.js';

const ARROW = 'var f = () => 1;';
const once = (pattern) => [expect.stringMatching(pattern)];
const HEARD = { ...NOTHING, heard: once(/1 new error[^]*es5\/arrow-function[^]*Instead:/) };

async function project(files = {}) {
  const folder = repository({ 'legacy/a.js': 'var a;\n', ...files });
  await folder.cli(['init', '--legacy', 'legacy/**']);
  folder.commit();
  return folder;
}
const begin = async (folder, options) => new Conversation(folder, options).start();

test.each([false, true])(
  'a blocked Edit, the same by heredoc, a held Stop, the fix and a clean finish (plugin too: %s)',
  async (withPlugin) => {
    const folder = await project();
    const claude = await begin(folder, { withPlugin });
    const edit = { file_path: join(folder.path, 'legacy/a.js'), old_string: 'var a;', new_string: ARROW };
    expect(await claude.propose('Edit', edit)).toEqual({ ...NOTHING, blocks: once(/arrow-function/) });
    expect(await claude.shell(`cat > legacy/a.js <<'END'\n${ARROW}\nEND\nfalse`)).toEqual(HEARD);
    expect(folder.read('legacy/a.js')).toBe(`${ARROW}\n`);
    expect(await claude.shell("sed -i '1i var b;' legacy/a.js")).toEqual(NOTHING);
    expect(await claude.stop()).toEqual({ ...NOTHING, blocks: once(/legacy\/a\.js:2/) });
    expect(await claude.shell("echo 'var f;' > legacy/a.js")).toEqual(NOTHING);
    expect(await claude.stop(true)).toEqual(NOTHING);
    expect(JSON.parse((await folder.cli(['stats', '--format', 'json'])).stdout)).toMatchObject({
      edits: { blocked: 1 },
      afterTheFact: { caught: 1 },
    });
  },
);

test('Claude is held once, and then the user is told', async () => {
  const claude = await begin(await project());
  expect(await claude.shell(`echo '${ARROW}' > legacy/b.js && git add -A && git commit -qm Add`)).toEqual(HEARD);
  expect((await claude.send('SubagentStop', { agent_id: 'helper' })).blocks).toHaveLength(1);
  expect((await claude.stop()).blocks).toHaveLength(1);
  expect(await claude.stop(true)).toEqual({ ...NOTHING, shown: once(/1 new error left in `legacy\/b\.js`/) });
  expect(await claude.stop()).toEqual(NOTHING);
});

test("a person's unsaved work is not blamed, even when Claude moves, commits or adds to it", async () => {
  const folder = (await project()).write({ 'legacy/mine.js': 'let mine;\n' });
  const claude = await begin(folder);
  expect(await claude.shell('git add -A && git commit -qm Save')).toEqual(NOTHING);
  await claude.send('SessionStart', { source: 'compact' }, 'compact');
  expect(await claude.shell('git mv legacy/mine.js legacy/moved.js')).toEqual(NOTHING);
  expect(await claude.shell(`git mv legacy/moved.js legacy/mine.js; echo '${ARROW}' >> legacy/mine.js`)).toEqual(HEARD);
});

test.each([
  'git checkout -q other',
  'git merge -q other',
  'git merge -q --no-ff -m Merge other',
  'git merge -q --no-ff --no-commit other',
])("`%s` does not make other people's findings Claude's", async (command) => {
  const folder = await project();
  folder.git('checkout', '-qb', 'other');
  folder.write({ 'legacy/theirs.js': 'let theirs;\n' }).commit();
  folder.git('checkout', '-q', '-');
  const claude = await begin(folder);
  expect(await claude.shell(command)).toEqual(NOTHING);
  expect(await claude.shell(`echo '${ARROW}' >> legacy/theirs.js && git commit -qam More`)).toEqual(HEARD);
});

test("one conversation does not hear of another's findings", async () => {
  const folder = await project();
  const [one, other] = [await begin(folder), await begin(folder)];
  expect(await one.shell(`echo '${ARROW}' > legacy/b.js`)).toEqual(HEARD);
  expect(await other.shell('ls')).toEqual(NOTHING);
  expect(await other.stop()).toEqual(NOTHING);
});

test('a warning that an edit got is not repeated after the next command', async () => {
  const folder = await project();
  const claude = await begin(folder);
  const content = 'a { user-select: none; }\n';
  expect((await claude.propose('Write', { file_path: join(folder.path, 'legacy/a.css'), content })).heard).toHaveLength(
    1,
  );
  folder.write({ 'legacy/a.css': content });
  expect(await claude.shell('ls')).toEqual(NOTHING);
});

test('parallel calls say it once', async () => {
  const folder = await project();
  const claude = await begin(folder);
  folder.write({ 'legacy/b.js': ARROW });
  const answers = await Promise.all(
    [1, 2, 3].map(() => claude.send('PostToolBatch', { tool_calls: [{ tool_name: 'mcp__files__write' }] })),
  );
  expect(answers.flatMap(({ heard }) => heard)).toEqual(HEARD.heard);
});

test('a worktree has a baseline of its own', async () => {
  const folder = await project();
  const claude = await begin(folder);
  claude.cwd = join(new Folder().path, 'tree');
  folder.git('worktree', 'add', '-q', claude.cwd);
  expect(await claude.shell(`echo '${ARROW}' > legacy/b.js`)).toEqual(HEARD);
});

test('a damaged baseline falls back to the last commit, and an old one is removed', async () => {
  const folder = await project();
  const claude = await begin(folder);
  const kept = join(folder.path, '.git/guardrails/conversations');
  const [name] = readdirSync(kept);
  writeFileSync(join(kept, name, 'baseline'), '{"time":');
  expect(await claude.shell(`echo '${ARROW}' > legacy/b.js`)).toEqual(HEARD);
  utimesSync(join(kept, name), 0, 0);
  await begin(folder);
  expect(readdirSync(kept)).not.toContain(name);
});

test('it works without git', async () => {
  const folder = (await project()).write({ 'legacy/old.js': 'let old;\n' });
  rmSync(join(folder.path, '.git'), { recursive: true });
  expect(await (await begin(folder)).shell(`echo '${ARROW}' >> legacy/old.js`)).toEqual(HEARD);
});

test.each([
  ['loosens', 'legacy: []', /policy\/loosened/],
  ['breaks', 'legacy: [', /can no longer be read/],
])('a program that %s the policy is heard of, and holds the Stop', async (_, text, pattern) => {
  const claude = await begin(await project());
  expect((await claude.shell(`node -e 'fs.writeFileSync(".guardrails.yml", "${text}")'`)).heard).toEqual(once(pattern));
  expect((await claude.stop()).blocks).toEqual(once(pattern));
});
