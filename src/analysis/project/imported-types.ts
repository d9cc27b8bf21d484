// Follows a type to the module that declares it.
import { memoize, memoizeWeakly, own } from '../../core/collections.js';
import { asUncheckable } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { summaries } from '../../core/remember.js';
import { parseCompiled } from '../../syntax/compiled-script.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import type { TypeScope } from '../../syntax/stated-types.js';
import { StatedTypes } from '../js/types/stated.js';
import { follow } from '../js/types/steps.js';
import { EVIDENT, type Lead, type Type, UNKNOWN } from '../js/types/type.js';
import { piecesIn } from '../pieces.js';
import { modulesIn } from './modules.js';

/** A lead that takes more stays unknown. */
const MAX_VISITS = 200;

class ImportedTypes {
  constructor(private readonly files: Files) {}

  /** The name of the type that leads in the file `from` end in. `visited` holds the ways that were tried. */
  async nameAt(leads: readonly Lead[], from: string, visited = new Set<string>()): Promise<string | undefined> {
    for (const lead of leads) {
      const path = await this.#pathOf(lead.from, from);
      const way = `${path} ${lead.name} ${lead.steps.join('')}`;
      if (!path || visited.has(way) || visited.size >= MAX_VISITS) continue;
      const type = await this.#exportOf(path, lead);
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

  async #exportOf(path: string, { name, steps }: Lead): Promise<Type | undefined> {
    const scope = await this.#scopeOf(path);
    const exported = scope && own(scope.exported, name);
    if (scope && typeof exported === 'string') return steps.reduce(follow, new StatedTypes(scope).named(exported));
    const imports = typeof exported === 'object' ? [exported] : (scope?.passesOn ?? []).map((from) => ({ from, name }));
    return { ...UNKNOWN, leads: imports.map((one) => ({ ...one, steps })) };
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
