import { APPROVING_EVENTS, mayApprove } from '../../analysis/claude/approvals.js';
import { followHook } from '../../analysis/claude/hook-commands.js';
import { Project } from '../../analysis/claude/project.js';
import { nearMiss } from '../../core/nearest.js';
import { type Edit, isWithin, type Span } from '../../core/rule.js';
import { Source } from '../../core/source.js';
import { type DataNode, entriesOf, type Entry, get, itemsOf, stringOf } from '../../syntax/data.js';
import { parseFrontmatter } from '../../syntax/frontmatter.js';
import { parseJson } from '../../syntax/json.js';

/** The name that a misspelt one stands for. `written` is needed where the finding covers more than the name. */
export interface Correction {
  meant: string;
  written?: string;
}

export function correctionOf(written: string, known: Iterable<string>): Correction | undefined {
  const meant = nearMiss(written, known);
  return meant === undefined ? undefined : { meant, written };
}

const RESTRICTS = /^(deny|ask|disallowed-?tools)$/i;
/** Names under which something is let through, or a guard switched off. It errs towards offering no fix. */
const LOOSENS =
  /(?<!dis)allow|bypass|accept|approve|enable|auto|skip|dangerous|additional|exclude|trust|sandbox|mode$|disableAllHooks/i;

/** Edits that put a name right, unless what then starts to work could grant a permission. */
export async function correct(
  project: Project,
  source: Source,
  span: Span,
  { meant, written }: Correction,
  revivesFile: boolean,
): Promise<Edit[] | undefined> {
  const root = /\.md$/i.test(source.path) ? parseFrontmatter(source.text).fields : parseJson(source.text).root;
  const trail = trailTo(root, span);
  const last = trail.at(-1);
  if (!root || !last) return undefined;
  const isKey = isWithin(span, last);
  const keys = trail.map(({ key }) => key).with(-1, isKey ? meant : last.key);
  // Of two equal keys, one would be lost.
  if (isKey && entriesOf(holderOf(root, last)).some(({ key }) => key === meant)) return undefined;
  const revived = revivesFile ? root : isKey ? last.value : undefined;
  const names = [...keys, ...keysIn(revived)];
  const mayLoosen = names.some((name) => LOOSENS.test(name)) || (!isKey && last.key === 'tools');
  if (mayLoosen && (revivesFile || !keys.some((key) => RESTRICTS.test(key)))) return undefined;
  const hooksAt = keys.indexOf('hooks');
  if (hooksAt !== -1 || revivesFile) {
    const handlers = handlersIn(
      revivesFile ? root : hooksAt >= trail.length - 2 && isKey ? last.value : holderOf(root, last),
    );
    const event = revivesFile ? undefined : keys[hooksAt + 1];
    if (await anyMayApprove(project, source, event, handlers)) return undefined;
  }
  return replaceWord(source, span, written ?? (isKey ? last.key : (stringOf(last.value) ?? '')), meant);
}

/** The entries that lead from the root to a key or a value. */
function trailTo(node: DataNode | undefined, span: Span): Entry[] {
  if (node?.kind === 'array')
    return trailTo(
      node.items.find((item) => isWithin(span, item)),
      span,
    );
  const entry = entriesOf(node).find((one) => isWithin(span, one) || isWithin(span, one.value));
  return entry ? [entry, ...trailTo(entry.value, span)] : [];
}

const nodesIn = (node: DataNode | undefined): DataNode[] =>
  node ? [node, ...[...itemsOf(node), ...entriesOf(node).map(({ value }) => value)].flatMap(nodesIn)] : [];

const holderOf = (root: DataNode, entry: Entry): DataNode | undefined =>
  nodesIn(root).find((node) => entriesOf(node).includes(entry));
const keysIn = (node: DataNode | undefined): string[] =>
  nodesIn(node).flatMap((one) => entriesOf(one).map(({ key }) => key));
const handlersIn = (node: DataNode | undefined): DataNode[] =>
  nodesIn(node).filter((one) => get(one, 'type') ?? get(one, 'command'));

async function anyMayApprove(
  project: Project,
  source: Source,
  event: string | undefined,
  handlers: readonly DataNode[],
): Promise<boolean> {
  if (event !== undefined && !APPROVING_EVENTS.includes(event)) return false;
  const file = { path: source.path, source, home: source.path.replace(/(^|\/)\.claude\/.*/, '') };
  for (const node of handlers) {
    const command = entriesOf(node).filter(({ key }) => key === 'command' || key === 'args');
    const type: Entry = { ...node, key: 'type', value: { ...node, kind: 'scalar', value: 'command' } };
    const handler: DataNode = { ...node, kind: 'object', entries: [type, ...command] };
    const hook = await followHook(
      project,
      { file, owner: 'settings', event: 'PreToolUse', matcher: '', wiredAt: node, handler, isAwaited: true },
      [],
    );
    if (command.length === 0 || mayApprove(hook)) return true;
  }
  return handlers.length === 0;
}

function replaceWord({ text }: Source, { start, end }: Span, written: string, meant: string): Edit[] | undefined {
  const found = [...text.slice(start, end).matchAll(/[\w-]+/g)].filter(([word]) => word === written);
  const isWhole = text.slice(start, end).replace(/^["']|["']$/g, '') === written;
  const at = isWhole ? text.indexOf(written, start) : found.length === 1 ? start + (found[0]?.index ?? 0) : undefined;
  return at === undefined || written === '' ? undefined : [{ start: at, end: at + written.length, text: meant }];
}
