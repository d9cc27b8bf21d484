import { posix } from 'node:path';
import { type Listing, type Marketplace, MARKETPLACE, type Plugin } from '../../../analysis/claude/plugins.js';
import type { Project } from '../../../analysis/claude/project.js';
import { mismatches, type Shape } from '../../../analysis/claude/shapes.js';
import { groupBy, own, words } from '../../../core/collections.js';
import { type Example, spanOf } from '../../../core/rule.js';
import { choices, code, listOf } from '../../../core/wording.js';
import { type DataNode, entriesOf, entryOf, get, itemsOf, scalarOf, stringOf } from '../../../syntax/data.js';
import { defineRules, files } from '../../define.js';
import type { Sides } from '../../family.js';
import { json, page, skillText } from '../examples.js';
import { checkJson } from '../json-file.js';
import { FILE_START, type Flag, type Judged } from '../judge.js';
import { kindsInWords } from '../setting-values.js';
import { checkComponents, COMPONENTS } from './manifest.js';

/** The field that each type of source needs. */
const SOURCES: Record<string, string[]> = {
  github: ['repo'],
  url: ['url'],
  'git-subdir': ['url', 'path'],
  npm: ['package'],
  archive: ['url'],
  command: ['command'],
};

const SHAPE: Shape = {
  keys: {
    name: 'string',
    owner: { keys: { name: 'string' }, required: ['name'] },
    plugins: {
      items: {
        keys: { name: 'string', source: { oneOf: ['string', { keys: {}, required: ['source'] }] } },
        required: ['name', 'source'],
      },
    },
  },
  required: words('name owner plugins'),
};

export async function checkMarketplace(
  project: Project,
  marketplace: Judged<Marketplace>,
  plugins: readonly Plugin[],
): Promise<void> {
  const { flag, root, entries } = marketplace;
  checkJson(marketplace, 'and none of its plugins can be installed');
  for (const { node, path, is, expected } of root ? mismatches(root, SHAPE, []) : []) {
    const name = path.length > 0 ? code(path.join('.')) : 'The marketplace';
    const fault =
      is === 'missing' ? `lacks ${listOf(expected.map((key) => code(key)))}` : `must be ${kindsInWords(expected)} here`;
    if (is !== 'unknown')
      flag('marketplace', node, `${name} ${fault}, so the marketplace does not load.`, { anchor: name + fault });
  }
  const nameOf = ({ node }: Listing): string | undefined => stringOf(get(node, 'name'));
  for (const [name, [, ...repeats]] of groupBy(entries, nameOf)) {
    for (const { node } of name ? repeats : [])
      flag(
        'marketplace',
        get(node, 'name') ?? node,
        'An earlier entry has this name, so the marketplace fails validation.',
        { help: 'Rename or remove one.' },
      );
  }
  checkRenames(flag, marketplace);
  for (const entry of entries) {
    await checkSource(project, flag, entry);
    const plugin = plugins.find((one) => one.root === entry.root);
    if (!plugin) continue;
    await checkComponents(project, flag, entry.node, plugin.root, false);
    const manifest = plugin.manifest?.root;
    const allowed = [get(root, 'name'), ...itemsOf(get(root, 'allowCrossMarketplaceDependenciesOn'))].map(stringOf);
    for (const other of itemsOf(get(manifest, 'dependencies') ?? get(entry.node, 'dependencies')).flatMap(
      (one) => stringOf(get(one, 'marketplace')) ?? [],
    )) {
      if (!allowed.includes(other))
        flag(
          'marketplace',
          get(entry.node, 'name') ?? entry.node,
          `This plugin depends on one from ${code(other)}, so it installs only for those who have that one already.`,
          {
            impact: 'silent',
            help: 'If that marketplace is trusted, list it under `allowCrossMarketplaceDependenciesOn`.',
          },
        );
    }
    const strict = entryOf(entry.node, 'strict');
    if (strict && scalarOf(strict.value) === false && COMPONENTS.some((key) => get(manifest, key)))
      flag(
        'marketplace',
        strict,
        'With `strict: false` the manifest may declare no components. This one does, so the plugin does not load.',
        { anchor: nameOf(entry), help: 'Remove `strict`.' },
      );
    const [listed, shipped] = [get(entry.node, 'version'), stringOf(get(manifest, 'version'))];
    if (listed && shipped && stringOf(listed) !== shipped)
      flag('marketplace', listed, `The manifest says ${code(shipped)}, and that one counts.`, {
        anchor: nameOf(entry),
        impact: 'none',
        help: 'Keep the version in the manifest alone.',
      });
  }
}

async function checkSource(project: Project, flag: Flag, { file, node, root }: Listing): Promise<void> {
  const source = get(node, 'source');
  if (!source) return;
  const wrong = (at: DataNode, reason: string, help: string, impact?: 'silent'): void =>
    flag('marketplace', at, `${reason}, so this plugin cannot be installed.`, { help, impact });
  const path = stringOf(source);
  if (path !== undefined) {
    if (path.split('/').includes('..'))
      wrong(source, 'A source may not hold `..`', 'Start from the folder above `.claude-plugin/`.');
    else if (root === undefined)
      wrong(
        source,
        'A source that is text must be a path that starts with `./`',
        'Write `./FOLDER`, or an object such as `{ "source": "github", "repo": "OWNER/NAME" }`.',
      );
    // Whether `pluginRoot` also goes before a source with `./` is not documented.
    else if (
      root !== '' &&
      (await project.areMissing([
        root,
        posix.join(file.home, stringOf(get(file.root, 'metadata', 'pluginRoot')) ?? '', path),
      ]))
    )
      wrong(
        source,
        `${code(root)} does not exist`,
        'Correct the path. It starts from the folder above `.claude-plugin/`.',
      );
    return;
  }
  const type = get(source, 'source');
  const needed = own(SOURCES, stringOf(type) ?? '');
  const missing = needed?.find((key) => !stringOf(get(source, key)));
  const sha = get(source, 'sha');
  if (type && !needed)
    wrong(
      type,
      'This is no known type of source for a plugin',
      `The types are ${choices(Object.keys(SOURCES))}.`,
      'silent',
    );
  if (missing) wrong(source, `This source lacks ${code(missing)}`, 'Add it.');
  if (stringOf(type) === 'archive' && stringOf(get(source, 'url'))?.startsWith('http:'))
    wrong(source, 'An archive must come over HTTPS', 'Use an `https:` address.');
  if (sha && !/^[\da-f]{40}$/i.test(stringOf(sha) ?? ''))
    wrong(sha, '`sha` must be a whole commit id of 40 characters', 'Write it out.');
}

/** Each chain must end at an entry, or at `null` for a plugin that was withdrawn. */
function checkRenames(flag: Flag, { root, entries }: Marketplace): void {
  const renames = get(root, 'renames');
  const names = entries.map(({ node }) => stringOf(get(node, 'name')));
  for (const entry of entriesOf(renames)) {
    const seen = new Set([entry.key]);
    let name = stringOf(entry.value);
    for (; name !== undefined && !seen.has(name) && get(renames, name); name = stringOf(get(renames, name)))
      seen.add(name);
    if (name !== undefined && !names.includes(name))
      flag(
        'marketplace',
        entry,
        `This rename ${seen.has(name) ? 'runs in a circle' : 'leads to no entry'}, so the marketplace fails validation.`,
        { help: "End it at an entry's name, or at `null`." },
      );
  }
}

export function checkWithdrawnEntries(
  { report }: Sides,
  before: readonly Marketplace[],
  after: readonly Marketplace[],
): void {
  const namesIn = (marketplace: Marketplace | undefined): string[] =>
    marketplace?.entries.flatMap(({ node }) => stringOf(get(node, 'name')) ?? []) ?? [];
  for (const marketplace of after) {
    const at = entryOf(marketplace.root, 'plugins');
    const kept = new Set([
      ...namesIn(marketplace),
      ...entriesOf(get(marketplace.root, 'renames')).map(({ key }) => key),
    ]);
    for (const name of at
      ? namesIn(before.find(({ path }) => path === marketplace.path)).filter((one) => !kept.has(one))
      : [])
      report(marketplace.source, {
        rule: 'claude/marketplace',
        ...spanOf(at ?? FILE_START),
        impact: 'silent',
        anchor: name,
        message: `This change takes ${code(name)} away, so those who have it get a "not found" error.`,
        help: 'Map it to its new name, or to `null`, under `renames`.',
      });
  }
}

const listing = (source: string): Example =>
  files({
    [MARKETPLACE]: json({ name: 'shed', owner: { name: 'Shed' }, plugins: [{ name: 'notes', source }] }),
    'notes/skills/notes/SKILL.md': skillText(),
  });

export const MARKETPLACE_RULES = defineRules('claude', page('plugin-marketplaces'), {
  marketplace: {
    severity: 'error',
    title: 'A marketplace, or an entry of it, that does not load',
    why: 'Nobody can install the plugin.',
    help: 'A marketplace needs `name`, `owner.name` and `plugins`, and each entry `name` and `source`.',
    bad: listing('./plugins/notes'),
    good: listing('./notes'),
  },
});
