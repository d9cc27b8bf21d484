// A stand-in for GitHub on loopback, in front of a real git repository. It refuses what GitHub refuses.
import { execFileSync, spawnSync } from 'node:child_process';
import { createServer } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { graphql } from 'graphql';
import { expect, onTestFinished } from 'vitest';
import { faultIn, graphqlSchema } from './github-description.js';
import { ENV } from './repository.js';

export const TOKEN = 'token-for-the-stand-in-0123';
const REPO = '/repos/{owner}/{repo}';

export class Refusal extends Error {
  constructor(status, message, headers = {}) {
    super(message);
    Object.assign(this, { status, headers });
  }
}

export class GitHubStandIn {
  requests = [];
  comments = [];
  reviews = [];
  checkRuns = [];
  /** Requests that GitHub's description does not allow. Any fails the test. */
  violations = [];
  /** Each may throw a Refusal, before or after the request takes effect. */
  before = () => {};
  after = () => {};
  login = 'github-actions[bot]';
  readOnly = false;
  state = 'open';
  target = 'main';
  knowsViewer = true;
  /** The requests for objects. `beforeFetch` may give a status to fail one with. */
  fetches = 0;
  beforeFetch = () => {};
  withoutPatch = [];
  truncatesTrees = false;
  labels = [];
  #nextId = 2 ** 32;

  constructor(origin, apiPath = '') {
    Object.assign(this, { origin, apiPath });
  }

  async start() {
    const server = createServer((request, response) => this.#serve(request, response));
    await new Promise((done) => server.listen(0, '127.0.0.1', done));
    this.url = `http://127.0.0.1:${server.address().port}`;
    onTestFinished(() => {
      server.closeAllConnections();
      server.close();
      expect(this.violations).toEqual([]);
    });
    return this;
  }

  get writes() {
    return this.requests.filter(
      ({ method, path, body }) => method !== 'GET' && !(path.endsWith('/graphql') && body.query.startsWith('query')),
    );
  }

  get head() {
    return this.origin.branch('feature');
  }

  addComment(fields) {
    const comment = { id: this.#nextId++, user: { login: this.login }, commit: this.head, ...fields };
    this.comments.push(comment);
    return comment;
  }

  async #serve(request, response) {
    const raw = Buffer.concat(await request.toArray());
    const url = new URL(request.url, this.url);
    if (url.pathname.startsWith('/shop/site')) return this.#serveGit(request, response, url, raw);
    const call = {
      method: request.method,
      path: url.pathname,
      query: url.searchParams,
      body: raw.length > 0 ? JSON.parse(raw) : undefined,
      headers: {},
    };
    this.requests.push(call);
    const send = (status, data, headers) =>
      response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(data && JSON.stringify(data));
    try {
      if (!request.headers.authorization?.endsWith(TOKEN)) throw new Refusal(401, 'Bad credentials');
      this.before(call);
      const data = await this.#route(call);
      this.after(call);
      if (call.breaksOff)
        return response.writeHead(200, { 'content-type': 'application/json' }).write('[{"id', () => response.destroy());
      send(data ? 200 : 204, data, call.headers);
    } catch (error) {
      if (!(error instanceof Refusal)) this.violations.push(error.stack);
      send(error.status ?? 400, { message: error.message }, error.headers);
    }
  }

  #serveGit(request, response, url, input) {
    const headers = request.rawHeaders.filter((_, at) => request.rawHeaders[at - 1]?.toLowerCase() === 'authorization');
    if (String(headers) !== `basic ${btoa(`x-access-token:${TOKEN}`)}`)
      return response.writeHead(headers.length > 1 ? 400 : 401).end();
    const failure =
      /command=fetch/.test(request.headers['content-encoding'] ? gunzipSync(input) : input) &&
      this.beforeFetch(++this.fetches);
    if (failure) return response.writeHead(failure).end();
    const env = {
      ...ENV,
      GIT_PROJECT_ROOT: this.origin.path,
      GIT_HTTP_EXPORT_ALL: '1',
      PATH_INFO: url.pathname.replace('/shop/site', '/.git'),
      QUERY_STRING: url.search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'] ?? '',
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
      GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
    };
    const { stdout } = spawnSync('git', ['http-backend'], { env, input, maxBuffer: 2 ** 28 });
    const split = stdout.indexOf('\r\n\r\n');
    response
      .writeHead(200, { 'content-type': /Content-Type: (.*)/.exec(stdout.subarray(0, split))[1] })
      .end(stdout.subarray(split + 4));
  }

  #route(call) {
    const { method, path, query, body } = call;
    if (path === `${this.apiPath.replace(/\/v3$/, '')}/graphql`) return this.#graphql(body);
    if (method !== 'GET' && this.readOnly) throw new Refusal(403, 'Resource not accessible by integration');
    for (const [route, answer] of Object.entries(this.#routes)) {
      const [verb, template] = route.split(' ');
      const pattern = template
        .replace(REPO, '/repos/shop/site')
        .replace('{basehead}', '(.+)')
        .replace(/\{\w+\}/g, '([^/]+)');
      const match = verb === method && new RegExp(`^${this.apiPath}${pattern}$`).exec(path);
      if (!match) continue;
      const fault = faultIn(method, template, query, body);
      if (fault) throw new Error(fault);
      return answer(call, ...match.slice(1).map(decodeURIComponent));
    }
    throw new Error(`no route for ${method} ${path}`);
  }

  #routes = {
    'GET /user': () => {
      if (this.login.endsWith('[bot]')) throw new Refusal(403, 'Resource not accessible by integration');
      return { login: this.login };
    },
    [`GET ${REPO}/commits/{ref}`]: (_, ref) => ({ sha: this.#git('rev-parse', '--verify', `${ref}^{commit}`) }),
    [`GET ${REPO}/compare/{basehead}`]: (_, range) => {
      const [base, head] = range.split('...').map((ref) => this.#git('rev-parse', '--verify', `${ref}^{commit}`));
      const sha = this.#git('merge-base', base, head);
      return { base_commit: { sha: base }, merge_base_commit: { sha }, files: this.#files(sha, head).slice(0, 300) };
    },
    [`GET ${REPO}/git/trees/{tree_sha}`]: ({ query }, id) => {
      const tree = this.#git('ls-tree', '-z', '-l', ...(query.has('recursive') ? ['-r', '-t'] : []), id)
        .split('\0')
        .filter(Boolean)
        .map((record) => {
          const [, mode, type, sha, size, path] = /^(\d+) (\w+) (\w+) +(\S+)\t(.*)$/s.exec(record);
          return { mode, type, sha, path, size: Number(size) || undefined };
        });
      const truncated = this.truncatesTrees && query.has('recursive') && tree.length > 2;
      return { tree: truncated ? tree.slice(0, 2) : tree, truncated };
    },
    [`GET ${REPO}/git/blobs/{file_sha}`]: (_, id) => ({
      encoding: 'base64',
      content: execFileSync('git', ['cat-file', 'blob', id], { cwd: this.origin.path }).toString('base64'),
    }),
    [`GET ${REPO}/pulls/{pull_number}`]: () => ({
      number: 7,
      state: this.state,
      labels: this.labels.map((name) => ({ name })),
      head: { sha: this.head },
      base: { ref: this.target, sha: this.origin.branch(this.target) },
    }),
    [`GET ${REPO}/pulls/{pull_number}/files`]: (call) =>
      this.#page(call, this.#pullFiles().slice(0, 3000), (file) => ({ ...file, patch: this.#patch(file) })),
    [`GET ${REPO}/pulls/{pull_number}/comments`]: (call) =>
      this.#page(call, this.comments, (comment) => this.#atHead(comment)),
    [`POST ${REPO}/pulls/{pull_number}/reviews`]: ({ body: review }) => {
      if (!this.#git('rev-list', 'main..feature').includes(review.commit_id))
        throw new Refusal(422, 'The commitOID is not part of the pull request');
      if (review.event !== 'COMMENT' || !review.body) throw new Error('a review must be a COMMENT with a body');
      for (const comment of review.comments) this.#validateComment(comment);
      this.reviews.push(review);
      for (const comment of review.comments) this.addComment(comment);
      return { id: this.#nextId++ };
    },
    [`PATCH ${REPO}/pulls/comments/{comment_id}`]: ({ body }, id) => Object.assign(this.#comment(id), body),
    [`DELETE ${REPO}/pulls/comments/{comment_id}`]: (_, id) =>
      void this.comments.splice(this.comments.indexOf(this.#comment(id)), 1),
    [`POST ${REPO}/check-runs`]: ({ body }) => {
      this.#validateOutput(body.output);
      this.checkRuns.push({ ...body, id: this.#nextId++, annotations: [...body.output.annotations] });
      return this.#stored(this.checkRuns.at(-1));
    },
    [`PATCH ${REPO}/check-runs/{check_run_id}`]: ({ body }, id) => {
      this.#validateOutput(body.output);
      const checkRun = this.checkRuns.find((one) => one.id === Number(id));
      checkRun.annotations.push(...body.output.annotations);
      return this.#stored(checkRun);
    },
    [`GET ${REPO}/check-runs/{check_run_id}`]: (_, id) =>
      this.#stored(this.checkRuns.find((one) => one.id === Number(id))),
    [`GET ${REPO}/commits/{ref}/check-runs`]: (_, sha) => ({
      check_runs: this.checkRuns.filter((one) => one.head_sha === sha).map(this.#stored),
    }),
  };

  #stored = ({ id, external_id, annotations }) => ({
    id,
    external_id,
    output: { annotations_count: annotations.length },
  });

  #answers = new Map();

  /** Starting git is most of a test's time, and its answers hold until a branch moves. */
  #git(...args) {
    const key = JSON.stringify([this.origin.branch('main'), this.head, args]);
    try {
      if (!this.#answers.has(key)) this.#answers.set(key, this.origin.git(...args));
      return this.#answers.get(key);
    } catch {
      throw new Refusal(404, args[0] === 'merge-base' ? 'No common ancestor between the commits' : 'Not Found');
    }
  }

  #page({ query, path, headers }, items, shape) {
    const size = Math.min(100, Number(query.get('per_page') ?? 30));
    const page = Number(query.get('page') ?? 1);
    if (page * size < items.length) headers.link = `<${this.url}${path}?per_page=${size}&page=${page + 1}>; rel="next"`;
    return items.slice((page - 1) * size, page * size).map(shape);
  }

  #files(base, head) {
    const fields = this.#git('diff', '--name-status', '-z', '-M', base, head).split('\0');
    const files = [];
    while (fields.length > 1) {
      const status = fields.shift();
      files.push({
        status,
        previous_filename: status.startsWith('R') ? fields.shift() : undefined,
        filename: fields.shift(),
      });
    }
    return files;
  }

  #pullFiles() {
    return this.#files(this.#git('merge-base', this.target, 'feature'), 'feature');
  }

  #patch({ filename, previous_filename: previous = filename }) {
    if (this.withoutPatch.some((prefix) => filename.startsWith(prefix))) return undefined;
    return /^@@[^]*/m.exec(
      this.#git('--literal-pathspecs', 'diff', '-M', '-U3', `${this.target}...feature`, '--', filename, previous),
    )?.[0];
  }

  /** Counts the lines of the patch, and so shares nothing with the code under test. */
  #validateComment({ path, line, start_line: start, body }) {
    const file = this.#pullFiles()
      .slice(0, 3000)
      .find(({ filename }) => filename === path);
    if (!file) throw new Refusal(422, 'Path could not be resolved');
    const hunkOf = new Map();
    let [hunk, current] = [0, 0];
    for (const text of this.#patch(file)?.split('\n') ?? []) {
      if (text.startsWith('@@')) [hunk, current] = [hunk + 1, parseInt(text.split('+')[1])];
      else if (!/^[-\\]/.test(text)) hunkOf.set(current++, hunk);
    }
    if (!hunkOf.has(line)) throw new Refusal(422, 'Line could not be resolved');
    if (start !== undefined && (start >= line || hunkOf.get(start) !== hunkOf.get(line)))
      throw new Refusal(422, 'The start line must precede the line, in the same hunk');
    if (body.length > 65_536) throw new Refusal(422, 'Body is too long');
  }

  #validateOutput({ summary, annotations = [] }) {
    if (Buffer.byteLength(summary) > 65_535) throw new Refusal(422, 'summary exceeds a maximum bytesize of 65535');
    if (annotations.length > 50) throw new Refusal(422, 'No more than 50 annotations');
    if (annotations.some((one) => one.start_column && one.start_line !== one.end_line))
      throw new Refusal(422, 'Columns need one line');
  }

  #comment(id) {
    const comment = this.comments.find((one) => one.id === Number(id));
    if (!comment) throw new Refusal(404, 'Not Found');
    return comment;
  }

  /** A comment follows its line through later pushes, and is outdated once the line changes. */
  #atHead(comment) {
    if (!comment.line || comment.commit === this.head) return comment;
    const linesAt = (commit) =>
      spawnSync('git', ['show', `${commit}:${comment.path}`], { cwd: this.origin.path, encoding: 'utf8' }).stdout.split(
        '\n',
      );
    const [then, now] = [linesAt(comment.commit), linesAt(this.head)];
    const moved = (line) => (line && now.indexOf(then[line - 1]) + 1) || null;
    return { ...comment, line: moved(comment.line), start_line: moved(comment.start_line) };
  }

  async #graphql({ query, variables }) {
    const threads = this.comments.filter((comment) => !comment.in_reply_to_id);
    const reviewThreads = ({ first, after }) => {
      const from = Number(after ?? 0);
      const nodes = threads.slice(from, from + first).map(({ id, user, isResolved = false }) => ({
        id: `thread-${id}`,
        isResolved,
        comments: {
          nodes: [{ fullDatabaseId: String(id), viewerDidAuthor: this.knowsViewer && user?.login === this.login }],
        },
      }));
      return { nodes, pageInfo: { hasNextPage: from + first < threads.length, endCursor: String(from + first) } };
    };
    const resolveReviewThread = ({ input }) => {
      this.#comment(input.threadId.replace('thread-', '')).isResolved = true;
      return { thread: { id: input.threadId } };
    };
    if (query.startsWith('mutation') && this.forbidsResolving)
      return { errors: [{ type: 'FORBIDDEN', message: 'Resource not accessible by integration' }] };
    const rootValue = { repository: { pullRequest: { reviewThreads } }, resolveReviewThread };
    const result = await graphql({ schema: graphqlSchema(), source: query, variableValues: variables, rootValue });
    if (result.errors) throw result.errors[0];
    return result;
  }
}
