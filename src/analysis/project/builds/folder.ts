import { posix } from 'node:path';
import { memoize, memoizeWeakly, once } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import { Config, type Place } from '../config/setting.js';
import { type Manifest, manifestAt, parentOf } from '../../../policy/packages.js';

/** A program that a script of package.json starts. */
export interface Command {
  /** The script's name. */
  script: string;
  program: string;
  arguments: string[];
  place: Place;
}

/** These only start the program that follows them. */
const RUNNER = /^(\w+=.*|-.*|npx|bunx|pnpx|pnpm|yarn|bun|exec|dlx|run|env|cross-env(-shell)?|dotenv|time)$/s;
/** What such a script makes is not what visitors get. */
const NOT_A_BUILD = /test|lint|check|types?\b|dts|storybook|docs?\b|e2e|cover|format|bench|analy[sz]e/i;
const ENTRY_ENDINGS = [
  '',
  ...['', '/index'].flatMap((end) => ['js', 'ts', 'tsx', 'jsx', 'mjs'].map((one) => `${end}.${one}`)),
];

/** A folder in which a build may be set up, as the adapters see it. */
export class Folder {
  constructor(
    readonly files: Files,
    readonly path: string,
  ) {}

  at(...names: string[]): string {
    return posix.join(this.path, ...names).replace(/^\.\/?$|\/$/, '');
  }

  readonly names = once(async (): Promise<string[]> => {
    const { kind, path } = await this.files.resolve(this.path);
    return kind === 'directory' ? (await this.files.snapshot.children(path)).toSorted() : [];
  });

  readonly manifest = once((): Promise<Manifest | undefined> => manifestAt(this.files, this.path));

  /** This folder and those above it. */
  get chain(): Folder[] {
    return [this, ...(this.path === '' ? [] : folderAt(this.files, parentOf(this.path)).chain)];
  }

  /** The version that this package or one above it asks for: its major, or Infinity for one that does not tell. */
  async majorOf(dependency: string): Promise<number | undefined> {
    for (const folder of this.chain) {
      const range = (await folder.manifest())?.dependencies[dependency];
      if (range !== undefined) return Number(/^[\^~>= v]*(\d+)/.exec(range)?.[1] ?? Infinity);
    }
    return undefined;
  }

  async dependsOn(name: string): Promise<boolean> {
    return (await this.manifest())?.dependencies[name] !== undefined;
  }

  /** The commands of this package that start a program. */
  async commands(program: RegExp): Promise<Command[]> {
    const { scripts = {}, source } = (await this.manifest()) ?? {};
    const mention = new RegExp(program.source.replace(/^\^|\$$/g, ''));
    const lines = Object.entries(scripts).filter(([name, line]) => !NOT_A_BUILD.test(name) && mention.test(line));
    if (!source || lines.length === 0) return [];
    const { baseName, commandsIn, parseShell, wordsOf } = await import('../../../syntax/shell.js');
    const linesIn = (line: string): string[][] => {
      const script = parseShell(line);
      return (script ? commandsIn(script) : []).flatMap((command) => {
        const words = wordsOf(command).map(({ value }) => value);
        const rest = words.slice(words.findIndex((word) => !RUNNER.test(word)));
        return rest[0] === 'concurrently' ? rest.slice(1).flatMap(linesIn) : [rest];
      });
    };
    return lines.flatMap(([script, line]) => {
      const place = {
        path: source.path,
        line: source.position(Math.max(0, source.text.indexOf(JSON.stringify(line)))).line,
      };
      const all = linesIn(line).map(([name = '', ...given]) => ({
        script,
        program: baseName(name),
        arguments: given,
        place,
      }));
      return all.filter((command) => program.test(command.program));
    });
  }

  /** The configurations that have such a name here, and those that a command names. */
  async configs(name: RegExp, commands: readonly Command[] = []): Promise<Config[]> {
    const named = commands.flatMap((command) => optionOf(command, '-c', '--config') ?? []);
    const paths = [...(await this.names()).filter((one) => name.test(one) && !/\.d\.\w+$/.test(one)), ...named].map(
      (one) => this.at(one),
    );
    const configs = await Promise.all([...new Set(paths)].map((path) => Config.read(this.files, path)));
    return configs.filter((config) => config !== undefined);
  }

  /** The files that these paths mean. A bundler tries several endings. */
  async existing(paths: readonly string[]): Promise<string[]> {
    const found = new Set<string>();
    for (const path of paths) {
      let file: string | undefined;
      for (const ending of ENTRY_ENDINGS)
        if (!file && (await this.files.resolve(path + ending)).kind === 'file') file = posix.normalize(path + ending);
      if (file) found.add(file);
    }
    return [...found];
  }

  async existingFolders(names: readonly string[]): Promise<string[]> {
    const found = await Promise.all(names.map((name) => this.files.resolve(this.at(name))));
    return found.flatMap(({ kind, path }) => (kind === 'directory' ? path : []));
  }
}

/** The value of `--name value` or `--name=value`. */
export function optionOf({ arguments: given }: Command, ...names: string[]): string | undefined {
  const at = given.findIndex((word) => names.includes(word.replace(/=.*/s, '')));
  const value = at === -1 ? undefined : (/=(.*)/s.exec(given[at] ?? '')?.[1] ?? given[at + 1]);
  return value?.startsWith('-') ? undefined : value;
}

/** The arguments that are no option, and no value of one that `takesValue` matches. */
export const operandsOf = ({ arguments: given }: Command, takesValue = /^$/): string[] =>
  given.filter((word, at) => !word.startsWith('-') && !(at > 0 && takesValue.test(given[at - 1] ?? '')));

const foldersOf = memoizeWeakly((files: Files) => memoize((path: string) => new Folder(files, path)));

export const folderAt = (files: Files, path: string): Folder => foldersOf(files)(path);
