import { append, memoize, memoizeWeakly, once } from '../../../core/collections.js';
import { asUncheckable } from '../../../core/errors.js';
import type { Files } from '../../../core/files.js';
import { createGroup, isNamedAsTestOrTool } from '../../../policy/groups.js';
import { parentOf } from '../../../policy/packages.js';
import { isInCopy, POLICY_FILE } from '../../../policy/policy.js';
import { holdsScripts, legacyKindOf } from '../../../syntax/file-kinds.js';
import { lastName, walk } from '../../../syntax/javascript.js';
import { moduleLoadedBy } from '../../js/calls.js';
import { allScriptsIn } from '../../js/script.js';
import { isServerFile } from '../builds/server-rules.js';
import { buildsOf } from '../builds/builds.js';
import { isPage, loadingOf } from '../loading.js';
import { modulesIn } from '../modules.js';
import { scriptsOf } from '../scripts.js';

/** What one script shows of where it runs. */
export interface Traits {
  modules: string[];
  isForBrowser: boolean;
  isForNode: boolean;
  /** Whether no browser could load it as it is written. */
  needsBuild: boolean;
}

/** Folders whose code visitors do not get. */
export const SIDELINE =
  /(^|\/)(\.[^/]+|node_modules|vendors?|third[-_]?party|bower_components|examples?|samples?|demos?|playgrounds?|([\w-]+[-_])?docs?|documentation|(__)?fixtures?(__)?|tests?|testing|spec|e2e|cypress|playwright|test-utils|stories|bench(marks?)?|generators|coverage|dist)\//i;
export const PROJECT_FILE = /(^|\/)(package|project)\.json$/;
const NODE_MODULE =
  /^(node:.*|fs(-extra)?|child_process|cluster|net|tls|https?|os|worker_threads|readline|express|koa|fastify|electron|vite|webpack|rollup|@nestjs\/.*|@prisma\/client)(\/promises)?$/;
const PAGE_GLOBAL = /^(document|window|navigator|localStorage|HTMLElement|jQuery|\$)$/;
const PAGE_PACKAGE = /^(react-dom|preact|vue|svelte|lit|solid-js|jquery|@angular\/core|@hotwired\/\w+)(\/|$)/;
const NO_TRAITS: Traits = { modules: [], isForBrowser: false, isForNode: false, needsBuild: false };

const isMinified = (text: string): boolean =>
  text.length > 300_000
    ? text.length / text.split('\n').length > 100
    : text.length > 2000 && text.length / text.split('\n').length > 300;

/** A quick look at all the scripts of a project, to tell which are for browsers. */
export class Survey {
  readonly #group = createGroup({ paths: '**', targets: 'chrome 200', compiled: true }, POLICY_FILE);

  constructor(readonly files: Files) {}

  readonly paths = once(async () =>
    (await this.files.snapshot.list()).filter((path) => !isInCopy(path) && !path.includes('node_modules/')),
  );

  readonly #below = once(async () => {
    const index = new Map<string, string[]>();
    for (const path of await this.paths())
      for (let folder = path; folder !== '';) append(index, (folder = parentOf(folder)), path);
    return index;
  });

  async below(folder: string): Promise<string[]> {
    return (await this.#below()).get(folder) ?? [];
  }

  readonly #projects = once(
    async () => new Set((await this.paths()).filter((path) => PROJECT_FILE.test(path)).map(parentOf)),
  );

  /** The package, or the project of Nx, that a folder belongs to. */
  async projectOf(folder: string): Promise<string> {
    return folder === '' || (await this.#projects()).has(folder) ? folder : this.projectOf(parentOf(folder));
  }

  /** Those that people write for the product: no test, tool, example or copy. */
  async scriptsBelow(folder: string): Promise<string[]> {
    return (await this.below(folder)).filter(
      (path) =>
        holdsScripts(path) &&
        !isPage(path) &&
        !isNamedAsTestOrTool(path) &&
        !/\.min\.js$/.test(path) &&
        !SIDELINE.test(path.slice(folder.length)),
    );
  }

  /** Nothing for a file that a tool has written. */
  readonly traitsOf = memoize(async (path: string): Promise<Traits | undefined> => {
    const { text } = (await this.files.textIfReadable(path)) ?? {};
    if (text === undefined || isMinified(text)) return undefined;
    const traits = { ...NO_TRAITS, modules: [] as string[], isForNode: text.startsWith('#!') };
    try {
      for (const { script } of holdsScripts(path) ? await allScriptsIn(path, text, this.#group) : []) {
        traits.modules.push(...script.facts.loads.flatMap(({ parent }) => moduleLoadedBy(parent) ?? []));
        walk(script.parsed.program, (node) => {
          const owner =
            node.type === 'MemberExpression' ? node.object : node.type === 'CallExpression' ? node.callee : undefined;
          const hasJsx = node.type.startsWith('JSX');
          traits.isForBrowser ||=
            hasJsx || (owner?.type === 'Identifier' && PAGE_GLOBAL.test(owner.name) && script.scopes().isGlobal(owner));
          traits.needsBuild ||=
            hasJsx ||
            (node.type === 'CallExpression' &&
              node.parent?.type === 'VariableDeclarator' &&
              lastName(owner) === 'require');
        });
      }
    } catch (error) {
      if (!asUncheckable(error, path)) throw error;
    }
    traits.isForNode ||= traits.modules.some((name) => NODE_MODULE.test(name));
    traits.isForBrowser =
      !traits.isForNode &&
      (traits.isForBrowser ||
        legacyKindOf(path) === 'component' ||
        traits.modules.some((name) => PAGE_PACKAGE.test(name)));
    traits.needsBuild ||=
      !/\.m?js$/.test(path) || traits.modules.some((name) => !/^(\.|\/|https?:).*\.\w+$/.test(name));
    return traits;
  });

  async count(paths: Iterable<string>): Promise<{ all: number; browser: number; node: number; built: number }> {
    const counts = { all: 0, browser: 0, node: 0, built: 0 };
    for (const path of paths) {
      const traits = holdsScripts(path) && !isPage(path) ? await this.traitsOf(path) : undefined;
      counts.all += Number(traits !== undefined);
      counts.browser += Number(traits?.isForBrowser ?? false);
      counts.node += Number(traits?.isForNode ?? false);
      counts.built += Number(traits?.needsBuild ?? false);
    }
    return counts;
  }

  /** The scripts that a page names, or that a script requires by a directive. */
  async loadedBy(path: string): Promise<string[]> {
    const { scripts, resolver } = loadingOf(scriptsOf(this.files, this.#group));
    const loads = (await scripts.outlineOf(path))?.loads.filter(({ how }) => how !== 'template') ?? [];
    return (await Promise.all(loads.map((load) => resolver.resolve(load, path)))).flat();
  }

  /** These files and all that they import, short of what a framework keeps on the server. */
  async reachedFrom(starts: readonly string[]): Promise<Set<string>> {
    const reached = new Set<string>();
    const seen = new Set(starts);
    for (const path of seen) {
      const traits = await this.traitsOf(path);
      const { text = '' } = (await this.files.textIfReadable(path)) ?? {};
      if (!traits || (await buildsOf(this.files).covering(path)).some((build) => isServerFile(build, path, text)))
        continue;
      reached.add(path);
      for (const next of isPage(path) ? await this.loadedBy(path) : []) seen.add(next);
      for (const name of traits.modules) {
        const found = await modulesIn(this.files).resolve(name.replace(/\?.*/, ''), path);
        if (typeof found === 'object' && legacyKindOf(found.path)) seen.add(found.path);
      }
    }
    return reached;
  }
}

export const surveyOf = memoizeWeakly((files: Files) => new Survey(files));
