// The lockfiles of npm, pnpm, Yarn and Bun, as one list of packages.
import { type Node, parseTree } from 'jsonc-parser';
import type { Source } from '../../core/source.js';
import { entriesOf, get, scalarOf } from '../../syntax/data.js';

export interface Locked {
  name: string;
  version: string;
  /** An offset on the line that an update changes. */
  at: number;
  /** What other entries call it. */
  keys: string[];
  /** For each of its dependencies, the keys that it may have, the likeliest first. */
  needs: string[][];
}

const NEEDS = ['dependencies', 'optionalDependencies', 'peerDependencies', 'requires'];

const membersOf = (node: Node | undefined): [string, Node][] =>
  node?.type === 'object'
    ? (node.children ?? []).flatMap(({ children: [key, value] = [] }) =>
        key && value ? [[String(key.value), value]] : [],
      )
    : [];
const memberOf = (node: Node | undefined, key: string): Node | undefined =>
  membersOf(node).find(([name]) => name === key)?.[1];
const namesNeededBy = (node: Node | undefined): string[] =>
  NEEDS.flatMap((list) => membersOf(memberOf(node, list)).map(([name]) => name));

/** `@scope/name@1.2.3` as its name and the rest. */
function split(descriptor: string): [name: string, rest: string] {
  const at = descriptor.indexOf('@', 1);
  return at === -1 ? [descriptor, ''] : [descriptor.slice(0, at), descriptor.slice(at + 1)];
}

/** Where Node looks for a package, from inside others. */
const lookUp = (outer: readonly string[], name: string): string[] =>
  [...outer, ''].map((_, up) => [...outer.slice(0, outer.length - up), name].join(' '));

function npm({ text }: Source): Locked[] {
  const entry = (names: string[], node: Node): Locked[] => {
    const version = memberOf(node, 'version');
    const needs = namesNeededBy(node).map((name) => lookUp(names, name));
    return version
      ? [
          {
            name: names.at(-1) ?? '',
            version: String(version.value),
            at: version.offset,
            keys: [names.join(' ')],
            needs,
          },
        ]
      : [];
  };
  const nested = (outer: string[], node: Node | undefined): Locked[] =>
    membersOf(memberOf(node, 'dependencies')).flatMap(([name, inner]) => [
      ...entry([...outer, name], inner),
      ...nested([...outer, name], inner),
    ]);
  const root = parseTree(text);
  const packages = membersOf(memberOf(root, 'packages')).filter(([path]) => path.includes('node_modules/'));
  return packages.length > 0
    ? packages.flatMap(([path, node]) => entry(path.split(/\/?node_modules\//).filter(Boolean), node))
    : nested([], root);
}

function bun({ text }: Source): Locked[] {
  return membersOf(memberOf(parseTree(text, [], { allowTrailingComma: true }), 'packages')).map(([key, node]) => {
    const names = key.match(/(@[^/]+\/)?[^/]+/g) ?? [];
    const [name, version] = split(String(node.children?.[0]?.value));
    const needs = namesNeededBy(node.children?.find(({ type }) => type === 'object')).map((one) => lookUp(names, one));
    return { name, version, at: node.offset, keys: [names.join(' ')], needs };
  });
}

async function pnpm({ text }: Source): Promise<Locked[]> {
  const { root } = (await import('../../syntax/yaml.js')).parseYaml(text, undefined, false);
  // Version 5 writes `/name/1.2.3_peer`, version 6 `/name@1.2.3(peer)`, and version 9 leaves out the slash.
  const plain = (key: string): string =>
    key.replace(/^\/((?:@[^/]+\/)?[^/@]+)[/@]/, '$1@').replace(/(@\d[^(_]*)[(_].*/, '$1');
  const entries = new Map<string, Locked>();
  for (const { key, start, value } of ['packages', 'snapshots'].flatMap((list) => entriesOf(get(root, list)))) {
    const [name, version] = split(plain(key));
    const entry = entries.get(plain(key)) ?? { name, version, at: start, keys: [plain(key)], needs: [] };
    for (const need of NEEDS.flatMap((list) => entriesOf(get(value, list))))
      entry.needs.push([plain(`${need.key}@${scalarOf(need.value)}`), plain(String(scalarOf(need.value)))]);
    entries.set(plain(key), entry);
  }
  return [...entries.values()];
}

/** Version 1 is no YAML, and Yarn's own parsers keep no positions. Both versions nest by two spaces. */
function yarn({ text }: Source): Locked[] {
  const entries: Locked[] = [];
  const unquoted = (word: string): string => word.replace(/^"|"$/g, '');
  let section = '';
  for (const { 1: indent, 2: line = '', index } of text.matchAll(/^( *)([^\s#].*?)\r?$/gm)) {
    const [key = '', value = ''] = (/^("[^"]*"|[^\s:]+):?\s*(.*)/.exec(line) ?? []).slice(1).map(unquoted);
    const entry = entries.at(-1);
    if (indent === '') {
      const keys = line.replace(/:$/, '').split(/,\s+/).map(unquoted);
      entries.push({ name: split(keys[0] ?? '')[0], version: '', at: index, keys, needs: [] });
    } else if (indent === '  ') {
      section = key;
      if (entry && key === 'version') Object.assign(entry, { version: value, at: index });
    } else if (NEEDS.includes(section)) entry?.needs.push([`${key}@${value}`, `${key}@npm:${value}`]);
  }
  return entries;
}

export const LOCKFILES: Record<string, (source: Source) => Locked[] | Promise<Locked[]>> = {
  'pnpm-lock.yaml': pnpm,
  'yarn.lock': yarn,
  'bun.lock': bun,
  'npm-shrinkwrap.json': npm,
  'package-lock.json': npm,
};
