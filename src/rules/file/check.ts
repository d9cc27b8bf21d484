import { componentOf } from '../../analysis/pieces.js';
import type { EntryKind } from '../../core/snapshot.js';
import { code, listOf } from '../../core/wording.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { defineRules, inScript } from '../define.js';
import type { Side } from '../family.js';

/** A path in a legacy group that is no plain file. */
export async function checkEntry(side: Side, path: string, kind: EntryKind | undefined): Promise<void> {
  if (!kind && legacyKindOf(path) && (await side.files.resolve(path)).kind !== 'file')
    side.unchecked(path, 'it cannot be opened by the name that git lists', {
      help: 'Give it a name that is valid UTF-8.',
    });
  if (kind === 'submodule')
    side.unchecked(path, 'it is a submodule', {
      uncertain: 'unread',
      help: 'Run Guardrails in that repository, and list this path under `ignore`.',
    });
  if (kind === 'symlink') await checkLink(side, path);
}

async function checkLink(side: Side, path: string): Promise<void> {
  const target = await side.files.resolve(path);
  const isCode = legacyKindOf(path) !== undefined;
  const isOutside = target.kind === 'outside';
  const isInGit = !isOutside && target.kind !== 'missing' && !target.path.includes('node_modules/');
  const mayBeFolder = !/\.\w+$/.test(path);
  if (isInGit || !(isCode || mayBeFolder)) return;
  const reason = `it is a symlink to something ${isOutside ? 'outside the repository' : 'that git does not hold'}`;
  side.unchecked(path, reason, { uncertain: isOutside && isCode ? undefined : 'unread' });
}

export async function checkComponent(side: Side, path: string): Promise<void> {
  const { unread } = await componentOf(path, (await side.files.text(path))?.text ?? '');
  if (unread.length === 0) return;
  const message = `No parser here reads ${listOf([...new Set(unread)].map((language) => code(language)))}, so that part of this component was not checked.`;
  side.report(side.unread(path), {
    rule: 'file/unchecked',
    start: 0,
    end: 0,
    anchor: 'part',
    impact: 'none',
    message,
    help: 'Check the build output too: `guardrails check dist`.',
  });
}

export const RULES = defineRules('file', 'docs/configuration.md#limits', {
  unchecked: {
    severity: 'error',
    title: 'A guarded file could not be checked',
    why: 'A pass must mean that the file was read.',
    help: 'Save it as text within the limits, or list it under `ignore` in the policy.',
    bad: inScript('version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1'),
    good: inScript('run();'),
  },
});
