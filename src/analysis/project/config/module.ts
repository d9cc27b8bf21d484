import { posix } from 'node:path';
import type { AnyNode } from 'acorn';
import { append, memoize, memoizeWeakly } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import type { Source } from '../../../core/source.js';
import { LATEST_EDITION } from '../../../policy/groups.js';
import { lastName, parseScript, walk } from '../../../syntax/javascript.js';
import { moduleLoadedBy } from '../../js/calls.js';
import { Scopes } from '../../js/scopes.js';

/** One file of a tool's configuration, in JavaScript, TypeScript or JSON. It is parsed and never run. */
export interface ConfigModule {
  source: Source;
  /** Absent where the file does not parse. */
  tree?: { scopes: Scopes; byType: Map<string, AnyNode[]> };
  /** What it exports. `module.exports` and a JSON file's value are the default. */
  exports: Map<string, AnyNode[]>;
  /** The files of the repository that it loads, by the names under which it does. */
  imports: Map<string, ConfigModule>;
}

const ENDINGS = ['', '.js', '.ts', '.mjs', '.cjs', '.mts', '.json', '/index.js', '/index.ts'];
const MAX_MODULES = 15;
const MAX_LENGTH = 200_000;

const parsedIn = memoizeWeakly((files: Files) =>
  memoize(async (path: string): Promise<ConfigModule | undefined> => {
    const source = await files.textIfReadable(path);
    return source && parse(source);
  }),
);

async function parse(source: Source): Promise<ConfigModule> {
  const { path, text } = source;
  const module: ConfigModule = { source, exports: new Map(), imports: new Map() };
  if (text.length > MAX_LENGTH) return module;
  const isData = !/\.[cm]?[jt]s$/.test(path);
  const { program, grammar } = /ts$/.test(path)
    ? (await import('../../../syntax/compiled-script.js')).parseCompiled(text, 'ts')
    : parseScript(isData ? `(${text}\n)` : text, LATEST_EDITION);
  if (grammar === 'broken') return module;
  const byType = new Map<string, AnyNode[]>();
  walk(program, (node) => {
    append(byType, node.type, node);
    if (isData && node.type === 'ExpressionStatement') append(module.exports, 'default', node.expression);
    for (const [name, value] of exportedBy(node)) append(module.exports, name, value);
  });
  return { ...module, tree: { scopes: new Scopes(program, false), byType } };
}

function exportedBy(node: AnyNode): [string, AnyNode][] {
  if (node.type === 'ExportDefaultDeclaration') return [['default', node.declaration]];
  if (node.type === 'ExportSpecifier') return [[lastName(node.exported) ?? '', node.local]];
  if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
    const [owner, name = ''] = [lastName(node.left.object), lastName(node.left)];
    if (owner === 'module' && name === 'exports') return [['default', node.right]];
    return owner === 'exports' ? [[name, node.right]] : [];
  }
  const declaration = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
  const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  return declared.flatMap((one): [string, AnyNode][] => (one?.id.type === 'Identifier' ? [[one.id.name, one.id]] : []));
}

export const nodesOf = <Type extends AnyNode['type']>({ tree }: ConfigModule, type: Type) =>
  (tree?.byType.get(type) ?? []) as Extract<AnyNode, { type: Type }>[];

export const loadedBy = (module: ConfigModule): string[] =>
  [...nodesOf(module, 'ImportDeclaration'), ...nodesOf(module, 'CallExpression')].flatMap(
    (node) => moduleLoadedBy(node) ?? [],
  );

/** A configuration file, and after it the files that it loads. Empty where there is no such file. */
export async function modulesOf(files: Files, path: string): Promise<ConfigModule[]> {
  const first = await parsedIn(files)(path);
  const modules = new Set(first ? [first] : []);
  for (const module of modules) {
    for (const name of loadedBy(module).filter((one) => one.startsWith('.'))) {
      const start = posix.join(posix.dirname(module.source.path), name);
      let loaded: ConfigModule | undefined;
      for (const ending of modules.size < MAX_MODULES ? ENDINGS : [])
        loaded ??= await parsedIn(files)(ending ? start.replace(/\.m?js$/, '') + ending : start);
      if (!loaded) continue;
      module.imports.set(name, loaded);
      modules.add(loaded);
    }
  }
  return [...modules];
}
