import { execFileSync, spawn } from 'node:child_process';
import {
  appendFileSync,
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist/cli.js');

/** The Node that runs the bundle. .ci/run repeats these tests with version 24. */
export const NODE = process.env.BUNDLE_NODE ?? process.execPath;

/** Nothing of the machine's git settings, of a surrounding job, or of a proxy. */
export const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_CONFIG_NOSYSTEM: '1',
  // Each would start one more process, or copy sample hooks, for every commit and repository.
  GIT_CONFIG_PARAMETERS: "'maintenance.auto=false' 'gc.auto=0'",
  GIT_TEMPLATE_DIR: '',
  XDG_CACHE_HOME: join(ROOT, 'node_modules/.cache/tests'),
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'guardrails-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function run(program, args, { cwd, env, input = '' } = {}) {
  return new Promise((done, fail) => {
    const child = spawn(program, args, { cwd, env: { ...ENV, ...env } });
    const result = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'])
      child[stream].setEncoding('utf8').on('data', (text) => (result[stream] += text));
    child.stdin.on('error', () => {}).end(input);
    child.on('error', fail).on('close', (status) => done({ ...result, status }));
  });
}

export class Folder {
  constructor(path = temporaryFolder()) {
    this.path = path;
  }

  /** `null` deletes a file, and `{ link }` makes a symlink. Text that starts with `#!` is executable. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.path, name);
      rmSync(path, { force: true });
      if (content === null) continue;
      mkdirSync(dirname(path), { recursive: true });
      if (content.link && typeof content.link === 'string') symlinkSync(content.link, path);
      else {
        writeFileSync(path, content);
        chmodSync(path, String(content).startsWith('#!') ? 0o755 : 0o644);
      }
    }
    return this;
  }

  read(name, encoding = 'utf8') {
    return readFileSync(join(this.path, name), encoding);
  }

  git(...args) {
    return execFileSync('git', args, {
      cwd: this.path,
      env: ENV,
      encoding: 'utf8',
      stdio: 'pipe',
      maxBuffer: 2 ** 28,
    }).trimEnd();
  }

  branch(name) {
    return this.read(`.git/refs/heads/${name}`).trim();
  }

  /** The commit that is checked out. */
  get head() {
    const [, branch, commit] = /^ref: refs\/heads\/(.*)|^(.*)/.exec(this.read('.git/HEAD'));
    return commit ?? this.branch(branch);
  }

  configure(text) {
    appendFileSync(join(this.path, '.git/config'), `${text}\n`);
  }

  commit(files = {}, message = 'Change') {
    this.write(files).git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', message);
    return this.head;
  }

  cli(args, options) {
    return run(NODE, [CLI, ...args], { cwd: this.path, ...options });
  }

  rename(from, to) {
    mkdirSync(dirname(join(this.path, to)), { recursive: true });
    renameSync(join(this.path, from), join(this.path, to));
    return this;
  }

  async check(...args) {
    const result = await this.cli(['check', '--format', 'json', ...args]);
    if (result.status === 2) throw new Error(result.stderr);
    return { ...JSON.parse(result.stdout), status: result.status };
  }

  hook(tool, input, options = {}) {
    const { file_path: path } = input;
    const call = {
      session_id: 'one',
      cwd: this.path,
      hook_event_name: 'PreToolUse',
      tool_name: tool,
      tool_input: { ...input, file_path: path && resolve(this.path, path) },
    };
    return this.cli(['hook'], { input: JSON.stringify(call), ...options });
  }
}

export function repository(files) {
  const folder = new Folder();
  // What `git init` would write, without a process.
  folder.write({
    '.git/HEAD': 'ref: refs/heads/main\n',
    '.git/objects/info/alternates': '',
    '.git/refs/heads/.keep': '',
  });
  if (files) folder.commit(files, 'Start');
  return folder;
}
