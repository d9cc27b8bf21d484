import { declarationsOf, type Plugin } from '../../../analysis/claude/plugins.js';
import { type Example, spanOf } from '../../../core/rule.js';
import { pathsOf } from '../../../core/snapshot.js';
import type { Source } from '../../../core/source.js';
import { code } from '../../../core/wording.js';
import { type DataNode, get, scalarOf } from '../../../syntax/data.js';
import { defineRules } from '../../define.js';
import type { Sides } from '../../family.js';
import { page, plugin, skillText } from '../examples.js';

function versionOf(described: Plugin): { source: Source; node: DataNode } | undefined {
  return declarationsOf(described).flatMap(({ file, node }) => {
    const version = get(node, 'version');
    return version ? { source: file.source, node: version } : [];
  })[0];
}

/** A plugin at the root of a repository lies among much that its users never load. */
function ships({ root, folder, hookFiles, mcpFiles }: Plugin, path: string): boolean {
  if (root !== '' && !path.startsWith(`${root}/`)) return false;
  const inside = path.slice(root === '' ? 0 : root.length + 1);
  if (
    /(^|\/)(readme|changelog|license)[^/]*$|(^|\/)(tests?|__tests__|evals?)\/|\.test\.|^(docs|\.claude|\.github)\/|^CLAUDE\.md$|marketplace\.json$/i.test(
      inside,
    )
  )
    return false;
  const loaded = [...folder.skills, ...folder.commands, ...folder.agents, ...hookFiles, ...mcpFiles];
  return root !== '' || /^(skills|commands|agents|hooks)\//.test(inside) || loaded.some((file) => file.path === path);
}

export function checkPluginVersions(
  { changes, report }: Sides,
  before: readonly Plugin[],
  after: readonly Plugin[],
): void {
  for (const plugin of after) {
    const old = before.find(({ root }) => root === plugin.root);
    const [was, is] = [old && versionOf(old), versionOf(plugin)];
    const changed = pathsOf(changes).find((path) => ships(plugin, path));
    if (!was || !is || !changed || scalarOf(was.node) !== scalarOf(is.node)) continue;
    report(is.source, {
      rule: 'claude/plugin-version',
      ...spanOf(is.node),
      anchor: plugin.name,
      message: `This change alters ${code(changed)} but not the version of ${code(plugin.name)}, so those who have the plugin do not get it.`,
    });
  }
}

const release = (version: string, body: string): Example =>
  plugin({ version }, { 'skills/notes/SKILL.md': skillText('', body) });

export const PLUGIN_VERSION_RULES = defineRules('claude', page('plugins-reference'), {
  'plugin-version': {
    severity: 'warning',
    title: 'A plugin is changed and its version is not',
    why: 'Claude Code updates a plugin only when its version changes.',
    help: 'Raise the version, or remove it so that each commit is a release. If a release step raises it, turn this rule off.',
    bad: { ...release('1.0.0', 'List the fixes.'), before: release('1.0.0', 'List the changes.').files },
    good: { ...release('1.0.1', 'List the fixes.'), before: release('1.0.0', 'List the changes.').files },
  },
});
