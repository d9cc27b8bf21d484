// Follows a type to the module that declares it.
import { posix } from 'node:path';
import { memoize, memoizeWeakly, own } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { summaries } from '../../core/remember.js';
import { parseCompiled } from '../../syntax/compiled-script.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { TypeScope } from '../../syntax/stated-types.js';
import { StatedTypes } from '../js/types/stated.js';
import { follow } from '../js/types/steps.js';
import { EVIDENT, type Lead } from '../js/types/type.js';
import { piecesIn } from '../pieces.js';
import { modulesIn } from './modules.js';

/** A lead that takes more stays unknown. */
const MAX_VISITS = 200;

interface Declaration {
  path: string;
  scope: TypeScope;
  /** Its name in that module. */
  local: string;
}

const isNamedAfter = (specifier: string, name: string): boolean =>
  posix.parse(specifier).name.replace(/[-_]/g, '').toLowerCase() === name.toLowerCase();

class ImportedTypes {
  constructor(private readonly files: Files) {}

  /** The name of the type that leads in the file `from` end in. `visited` holds the ways that were tried. */
  async nameAt(leads: readonly Lead[], from: string, visited = new Set<string>()): Promise<string | undefined> {
    for (const lead of leads) {
      const declared = await this.#declarationOf(lead, from);
      if (!declared) continue;
      const { path, scope, local } = declared;
      const way = `${path} ${local} ${lead.steps.join('')}`;
      if (visited.has(way) || visited.size >= MAX_VISITS) continue;
      const type = lead.steps.reduce(follow, new StatedTypes(scope).named(local));
      const name =
        type && type.certainty >= EVIDENT ? type.name : await this.nameAt(type?.leads ?? [], path, visited.add(way));
      if (name) return name;
    }
    return undefined;
  }

  async #pathOf(name: string, from: string): Promise<string | undefined> {
    const modules = modulesIn(this.files);
    for (const spelling of [name, `${name}.d.ts`, `${name}/index.d.ts`]) {
      const found = await modules.resolve(spelling, from);
      if (found) return found === 'outside' ? undefined : found.path;
    }
    return undefined;
  }

  async #declarationOf(
    { from, name }: Pick<Lead, 'from' | 'name'>,
    importer: string,
    visited = new Set<string>(),
  ): Promise<Declaration | undefined> {
    const path = await this.#pathOf(from, importer);
    if (!path || visited.has(`${path} ${name}`) || visited.size >= MAX_VISITS) return undefined;
    visited.add(`${path} ${name}`);
    const scope = await this.#scopeOf(path);
    if (!scope) return undefined;
    const exported = own(scope.exported, name);
    if (typeof exported === 'string') return { path, scope, local: exported };
    if (exported) return this.#declarationOf(exported, path, visited);
    // Each module that is tried costs a parse, and only one may export the name.
    const namesakes = scope.passesOn.filter((one) => isNamedAfter(one, name));
    for (const other of new Set([...namesakes, ...scope.passesOn])) {
      const declared = await this.#declarationOf({ from: other, name }, path, visited);
      if (declared) return declared;
    }
    return undefined;
  }

  readonly #scopeOf = memoize(async (path: string): Promise<TypeScope | undefined> => {
    try {
      const source = /\.([mc]?ts|tsx|vue|svelte)$/.test(path) ? await this.files.textIfReadable(path) : undefined;
      if (!source) return undefined;
      return await summaries.recall(path, source.text, `types ${path.replace(/.*\./, '')}`, async () => {
        const [{ text = source.text, extension = 'ts' } = {}] = holdsScripts(path)
          ? await piecesIn(path, source.text, ['script'])
          : [];
        return parseCompiled(text, extension).program.typeScope?.();
      });
    } catch (error) {
      if (asUncheckable(error, path)) return undefined;
      throw error;
    }
  });
}

export const importedTypesIn = memoizeWeakly((files: Files) => new ImportedTypes(files));
