// A throwaway copy of the project, which is put back as it was before each trial.
import {
  appendFileSync,
  constants,
  cpSync,
  existsSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CheckError } from '../core/errors.js';
import { escapeGlob } from '../core/globs.js';
import { code } from '../core/wording.js';
import { gitBytes, gitRecords } from '../snapshots/git-process.js';
import { isRepository } from '../snapshots/root.js';
import { remove } from './stage.js';
import type { Trial } from './trial.js';

export interface Contents {
  root: string;
  copied: readonly string[];
  /** Ignored folders that hooks run programs from. They are too large to copy. */
  linked: readonly string[];
}

const INSTALLED = /^(node_modules|\.?venv|vendor|\.yarn)$/;

/** `commands` are the hooks' command lines. What they name is there even if git ignores it, as a built hook is. */
export async function contentsOf(root: string, listed: readonly string[], commands: string): Promise<Contents> {
  const listing = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const ignored = (isRepository(root) ? await gitRecords(root, listing) : ['node_modules']).map((path) =>
    path.replace(/\/$/, ''),
  );
  const linked = ignored.filter((path) => INSTALLED.test(basename(path)) && existsSync(join(root, path)));
  const named = new Set(commands.split(/[\s"';&|<>()]+/).map((word) => word.replace(/^(\$\{?\w+\}?|\.)?\//, '')));
  const isNamed = (path: string): boolean => [...named].some((word) => `${word}/`.startsWith(`${path}/`));
  const built = ignored.filter((path) => !linked.includes(path) && !basename(path).startsWith('.env') && isNamed(path));
  return { root, copied: [...listed, ...built], linked };
}

/** Nothing of the user's own settings for git. */
const GIT_ENVIRONMENT = { GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1', GIT_TEMPLATE_DIR: '' };
const CONFIG = '[user]\nname = Guardrails\nemail = test@example.com\n[gc]\nauto = 0\n[maintenance]\nauto = false\n';

export class ProjectCopy {
  readonly root: string;
  /** A git folder that no hook sees, from which the copy and its own `.git` are restored. */
  readonly #store: string;
  #start = '';

  constructor(
    folder: string,
    private readonly contents: Contents,
  ) {
    this.root = join(folder, 'project', basename(contents.root));
    this.#store = join(folder, 'store');
  }

  async #git(folder: string, ...args: string[]): Promise<string> {
    const env = { ...GIT_ENVIRONMENT, PATH: process.env.PATH, GIT_DIR: folder, GIT_WORK_TREE: this.root };
    return (await gitBytes(this.root, args, env)).toString().trim();
  }

  async create(): Promise<void> {
    const { root, copied, linked } = this.contents;
    mkdirSync(this.root, { recursive: true });
    for (const path of copied.filter((one) => lstatSync(join(root, one), { throwIfNoEntry: false })))
      cpSync(join(root, path), join(this.root, path), {
        recursive: true,
        verbatimSymlinks: true,
        mode: constants.COPYFILE_FICLONE,
        // A submodule's, and the user's own.
        filter: (from) =>
          !/^(\.git|settings\.local\.json|CLAUDE\.local\.md)$/.test(basename(from)) || from === join(root, path),
      });
    await this.#git(this.#store, 'init', '-q');
    mkdirSync(join(this.#store, 'info'), { recursive: true });
    appendFileSync(join(this.#store, 'config'), CONFIG);
    // Each file comes back byte for byte.
    writeFileSync(join(this.#store, 'info/attributes'), '* -text -filter -ident -working-tree-encoding\n');
    writeFileSync(join(this.#store, 'info/exclude'), linked.map((path) => `/${escapeGlob(path)}\n`).join(''));
    await this.#git(this.#store, 'add', '--all', '--force');
    await this.#git(this.#store, 'commit', '-q', '--allow-empty', '-m', 'The project as it is');
    this.#start = await this.#git(this.#store, 'rev-parse', 'HEAD');
  }

  async prepare({ branch, files = {} }: Trial): Promise<void> {
    const own = join(this.root, '.git');
    remove(own);
    await this.#git(this.#store, 'reset', '-q', '--hard');
    await this.#git(this.#store, 'clean', '-qffdx');
    for (const path of this.contents.linked) {
      mkdirSync(dirname(join(this.root, path)), { recursive: true });
      symlinkSync(join(this.contents.root, path), join(this.root, path));
    }
    for (const name of ['index', 'info'])
      cpSync(join(this.#store, name), join(own, name), { recursive: true, preserveTimestamps: true });
    const refs = ['heads/main', `heads/${branch}`, 'remotes/origin/main'].map((name) => [
      `refs/${name}`,
      `${this.#start}\n`,
    ]);
    for (const [name = '', text = ''] of [
      ['HEAD', `ref: refs/heads/${branch}\n`],
      ['config', CONFIG],
      ['objects/info/alternates', `${join(this.#store, 'objects')}\n`],
      ...refs,
    ])
      write(join(own, name), text);
    for (const [path, text] of Object.entries(files)) write(this.pathOf(path), text);
    if (Object.keys(files).length > 0) await this.#git(own, 'add', '--all');
  }

  /** Refuses a path that a symlink leads out of the copy. */
  pathOf(path: string): string {
    const whole = join(this.root, path);
    let known = whole;
    while (!lstatSync(known, { throwIfNoEntry: false })) known = dirname(known);
    if (!existsSync(known) || !`${realpathSync(known)}/`.startsWith(`${this.root}/`))
      throw new CheckError(`A test names ${code(path, 200)}, which a symlink leads outside the copy of the project.`);
    return whole;
  }
}

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
