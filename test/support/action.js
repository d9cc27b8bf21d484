import { mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'yaml';
import { GitHubStandIn, TOKEN } from './github.js';
import { POLICY } from './memory.js';
import { Folder, NODE, repository, ROOT, run } from './repository.js';

const action = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));

export const numbered = (count, name = 'line') =>
  Array.from({ length: count }, (_, at) => `var ${name}${at} = ${at};\n`).join('');

/** A repository on the stand-in, with a branch `feature` that is proposed for `main`. */
export class PullRequest {
  #merged;

  static async open(base, change, apiPath) {
    const pull = new PullRequest();
    pull.origin = repository({ ...POLICY, ...base });
    pull.origin.configure('[uploadpack]\nallowAnySHA1InWant = true\nallowFilter = true');
    pull.start = pull.origin.head;
    pull.origin.git('checkout', '-q', '-b', 'feature');
    pull.push(change);
    pull.github = await new GitHubStandIn(pull.origin, apiPath).start();
    return pull;
  }

  push(files, branch = 'feature') {
    if (this.origin.read('.git/HEAD') !== `ref: refs/heads/${branch}\n`) this.origin.git('checkout', '-q', branch);
    return this.origin.commit(files);
  }

  /** As in GitHub's payload, `base.sha` is from when the pull request was opened. */
  payload() {
    return {
      pull_request: { number: 7, head: { sha: this.github.head }, base: { sha: this.start, ref: 'main' } },
      repository: { default_branch: 'main' },
    };
  }

  /** What GitHub checks out: the head merged into the target. */
  testMerge() {
    const [main, feature] = ['main', 'feature'].map((name) => this.origin.branch(name));
    if (this.#merged?.of !== main + feature) {
      const tree = this.origin.git('merge-tree', '--write-tree', main, feature);
      const commit = this.origin.git('commit-tree', '-p', main, '-p', feature, '-m', 'Merge', tree);
      this.origin.write({ '.git/refs/pull/7/merge': `${commit}\n` });
      this.#merged = { of: main + feature, commit };
    }
    return this.#merged.commit;
  }

  /** Leaves what actions/checkout leaves: by default one detached commit, and the token in the settings. */
  async checkout(sha, { fetch = ['--depth=1'], sparse = false, credentials = true, none = false, path = '' } = {}) {
    const top = new Folder();
    if (none) return top;
    const workspace = new Folder(join(top.path, path));
    mkdirSync(workspace.path, { recursive: true });
    const header = [`http.${this.github.url}/.extraheader`, `AUTHORIZATION: basic ${btoa(`x-access-token:${TOKEN}`)}`];
    workspace.git('init', '-q');
    workspace.configure(
      `[remote "origin"]\nurl = ${this.github.url}/shop/site\nfetch = +refs/heads/*:refs/remotes/origin/*`,
    );
    workspace.configure(`[http "${this.github.url}/"]\nextraheader = ${header[1]}`);
    if (sparse) workspace.git('sparse-checkout', 'set', 'docs');
    const branches = fetch.includes('--depth=1') ? [] : ['+refs/heads/*:refs/remotes/origin/*'];
    // The stand-in lives in this process, so these must not block it.
    for (const args of [
      ['fetch', '-q', '--no-tags', ...fetch, 'origin', sha, ...branches],
      ['checkout', '-q', '--detach', sha],
    ]) {
      const { status, stderr } = await run('git', args, { cwd: workspace.path });
      if (status !== 0) throw new Error(stderr);
    }
    if (!credentials) workspace.git('config', '--unset', header[0]);
    return top;
  }

  /** A checkout that has every object already. Fetching is most of a run's time, so only tests of reading history do. */
  borrow(sha) {
    const workspace = new Folder().write({
      '.git/HEAD': `${sha}\n`,
      '.git/refs/.keep': '',
      '.git/objects/info/alternates': `${this.origin.path}/.git/objects\n`,
    });
    workspace.configure(`[remote "origin"]\nurl = ${this.github.url}/shop/site`);
    return workspace;
  }

  async run({
    event = 'pull_request',
    payload = this.payload(),
    sha = this.testMerge(),
    inputs = {},
    checkout = this.defaultCheckout,
    env,
    prepare,
    folder = ROOT,
  } = {}) {
    const workspace = checkout ? await this.checkout(sha, checkout) : this.borrow(sha);
    prepare?.(workspace);
    const runner = new Folder().write({ 'event.json': JSON.stringify(payload), output: '', summary: '' });
    const defaults = Object.fromEntries(
      Object.entries(action.inputs).map(([name, input]) => [name, input.default ?? '']),
    );
    const given = Object.entries({ ...defaults, 'github-token': TOKEN, ...inputs }).map(([name, value]) => [
      `INPUT_${name.toUpperCase()}`,
      value,
    ]);
    const writesBefore = this.github.writes.length;
    const { status, stdout, stderr } = await run(NODE, [resolve(workspace.path, folder, action.runs.main)], {
      cwd: workspace.path,
      env: {
        ...Object.fromEntries(given),
        GITHUB_API_URL: this.github.url + this.github.apiPath,
        GITHUB_SERVER_URL: this.github.url,
        GITHUB_REPOSITORY: 'shop/site',
        GITHUB_EVENT_NAME: event,
        GITHUB_EVENT_PATH: join(runner.path, 'event.json'),
        GITHUB_OUTPUT: join(runner.path, 'output'),
        GITHUB_STEP_SUMMARY: join(runner.path, 'summary'),
        GITHUB_WORKSPACE: workspace.path,
        GITHUB_SHA: sha,
        GITHUB_RUN_ID: '42',
        RUNNER_TEMP: runner.path,
        ...env,
      },
    });
    const outputs = Object.fromEntries(
      [...runner.read('output').matchAll(/^(.+)<<(.+)\n(.*)\n\2$/gm)].map(([, name, , value]) => [name, value]),
    );
    const report = outputs['report-file'] ? JSON.parse(readFileSync(outputs['report-file'], 'utf8')) : undefined;
    const places = report?.findings
      .filter(({ counted }) => counted)
      .map(({ rule, path, line }) => `${rule} ${path}:${line}`);
    return {
      status,
      log: stdout + stderr,
      outputs,
      report,
      places,
      summary: runner.read('summary'),
      workspace,
      writes: this.github.writes.slice(writesBefore),
    };
  }
}
