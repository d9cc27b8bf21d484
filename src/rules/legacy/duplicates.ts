import { tokenizer } from 'acorn';
import { WordSearch } from '../../analysis/project/word-search.js';
import { memoize } from '../../core/collections.js';
import type { Reporter } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code, plural } from '../../core/wording.js';
import { groupsFor, isNamedAsTestOrTool } from '../../policy/groups.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { defineRules } from '../define.js';
import type { Sides } from '../family.js';

interface Tokens {
  source: Source;
  ids: number[];
  starts: number[];
  ends: number[];
}

/** A changed script, and its text in the base. */
interface ChangedScript {
  source: Source;
  before: string;
}

export async function checkDuplicates({ base, head, changes }: Sides): Promise<void> {
  const { policy, files } = head;
  for (const group of policy.legacy) {
    const isScript = (path: string): boolean =>
      legacyKindOf(path) === 'script' &&
      !/[.-]min\.js$/i.test(path) &&
      groupsFor([group], path).length > 0 &&
      !isNamedAsTestOrTool(path, group.paths) &&
      !policy.ignores(path);
    const changed: ChangedScript[] = [];
    for (const { before, after } of changes) {
      const source = after && isScript(after) ? await files.textIfReadable(after) : undefined;
      if (source)
        changed.push({ source, before: (before ? await base.files.textIfReadable(before) : undefined)?.text ?? '' });
    }
    const [first] = changed;
    if (!first) continue;
    const search = new WordSearch(files, async () =>
      (await files.snapshot.list()).filter(
        (path) => isScript(path) && !changed.some(({ source }) => source.path === path),
      ),
    );
    await head.attempt('legacy', first.source.path, () =>
      reportDuplicates(changed, search, group.duplicateTokens, head.report),
    );
  }
}

/**
 * Finds blocks of `size` tokens or more that the changed scripts add and that stand elsewhere too.
 * Every window of tokens gets a rolling hash, so the work is linear in the size of the group.
 */
async function reportDuplicates(
  changed: readonly ChangedScript[],
  others: WordSearch,
  size: number,
  report: Reporter,
): Promise<void> {
  let nextId = 0;
  const idOf = memoize<string, number>(() => Math.imul(++nextId, 0x9e3779b1));
  const heads = changed.map(({ source, before }) => {
    const tokens = tokenize(source, source.text, idOf);
    const hashes = windowHashes(tokens.ids, size);
    return { tokens, hashes, isAdded: addedWindows(tokenize(source, before, idOf).ids, tokens.ids, size) };
  });
  const wanted = new Set(heads.flatMap(({ hashes, isAdded }) => hashes.filter((_, at) => isAdded[at])));
  if (wanted.size === 0) return;

  const originals = new Map<number, { tokens: Tokens; at: number }>();
  const note = (tokens: Tokens, hash: number, at: number): void =>
    void (wanted.has(hash) && !originals.has(hash) && originals.set(hash, { tokens, at }));
  // A copy has the longest token of each stretch of the block, so most files need not be tokenised.
  const probes = new Set(heads.flatMap(({ tokens, isAdded }) => longestTokens(tokens, isAdded, size)));
  const areFew = probes.size <= MAX_PROBES;
  for (const { source } of await (areFew ? others.mayHoldAny([...probes]) : others.all())) {
    if (areFew && ![...probes].some((probe) => source.text.includes(probe))) continue;
    const tokens = tokenize(source, source.text, idOf);
    windowHashes(tokens.ids, size).forEach((hash, at) => note(tokens, hash, at));
  }
  for (const added of [false, true]) {
    for (const { tokens, hashes, isAdded } of heads)
      hashes.forEach((hash, at) => isAdded[at] === added && note(tokens, hash, at));
  }

  for (const { tokens, hashes, isAdded } of heads) {
    for (let at = 0; at < hashes.length; at++) {
      const original = isAdded[at] ? originals.get(hashes[at] ?? 0) : undefined;
      if (!original || (original.tokens === tokens && original.at === at)) continue;
      let length = 0;
      while (at + length < tokens.ids.length && tokens.ids[at + length] === original.tokens.ids[original.at + length])
        length++;
      if (length < size) continue;
      const first = at;
      at += length - 1;
      // A long list repeats itself within a window, and is no copy.
      if (original.tokens === tokens && Math.abs(original.at - first) < size) continue;
      const { source, starts, ends } = original.tokens;
      const lines = [starts[original.at], ends[original.at + length - 1]].map(
        (offset) => source.position(offset ?? 0).line,
      );
      const message = `These ${plural(length, 'token')} already stand at ${code(`${source.path}:${lines.join('-')}`, 200)}.`;
      report(tokens.source, {
        rule: 'legacy/duplicate-code',
        start: tokens.starts[first] ?? 0,
        end: tokens.ends[at] ?? 0,
        message,
      });
    }
  }
}

/** Tokens count as old where a run of this many is in the base as often. */
const OLD_RUN = 12;
const MAX_PROBES = 50;

/** For each window, whether the change added most of it. Its ends may be shared with the code around it. */
function addedWindows(before: readonly number[], after: readonly number[], size: number): boolean[] {
  const allowance = new Map<number, number>();
  for (const hash of windowHashes(before, OLD_RUN)) allowance.set(hash, (allowance.get(hash) ?? 0) + 1);
  const isOld = new Uint8Array(after.length);
  windowHashes(after, OLD_RUN).forEach((hash, at) => {
    const left = allowance.get(hash) ?? 0;
    allowance.set(hash, left - 1);
    if (left > 0) isOld.fill(1, at, at + OLD_RUN);
  });
  const isAdded: boolean[] = [];
  let old = 0;
  isOld.forEach((flag, at) => {
    old += flag - (isOld[at - size] ?? 0);
    if (at >= size - 1) isAdded.push(old < size / 2);
  });
  return isAdded;
}

/** Every added window holds at least one of these. */
function longestTokens({ source, starts, ends }: Tokens, isAdded: readonly boolean[], size: number): string[] {
  const longest: string[] = [];
  for (let at = isAdded.indexOf(true); at !== -1; at = isAdded.indexOf(true, at)) {
    const texts = starts.slice(at, at + size).map((start, offset) => source.text.slice(start, ends[at + offset]));
    // From the window's second half, so that the next windows hold it too.
    const half = texts.slice(size >> 1);
    longest.push(half.reduce((best, text) => (text.length > best.length ? text : best)));
    at += (size >> 1) + 1;
  }
  return longest;
}

function tokenize(source: Source, text: string, idOf: (token: string) => number): Tokens {
  const tokens: Tokens = { source, ids: [], starts: [], ends: [] };
  try {
    for (const { start, end } of tokenizer(text, { ecmaVersion: 'latest' })) {
      tokens.ids.push(idOf(text.slice(start, end)));
      tokens.starts.push(start);
      tokens.ends.push(end);
    }
  } catch (error) {
    // `es5/syntax` reports it, and the tokens so far still count.
    if (!(error instanceof SyntaxError)) throw error;
  }
  return tokens;
}

/** Collisions are harmless, since a match is confirmed token by token. */
function windowHashes(ids: readonly number[], size: number): number[] {
  const BASE = 0x01000193;
  let leaving = 1;
  for (let power = 0; power < Math.min(size, ids.length); power++) leaving = Math.imul(leaving, BASE);
  const hashes: number[] = [];
  let hash = 0;
  ids.forEach((id, at) => {
    hash = (Math.imul(hash, BASE) + id - Math.imul(ids[at - size] ?? 0, leaving)) | 0;
    if (at >= size - 1) hashes.push(hash);
  });
  return hashes;
}

const block = (name: string): string =>
  `function ${name}(form) {
  var fields = form.querySelectorAll('input');
  var values = {};
  for (var i = 0; i < fields.length; i++) {
    if (fields[i].name && !fields[i].disabled) {
      values[fields[i].name] = fields[i].value.trim();
    }
  }
  return values;
}
`;

const before = { 'legacy/a.js': block('read') };

export const RULES = defineRules('legacy', 'docs/configuration.md#legacy', {
  'duplicate-code': {
    severity: 'notice',
    title: 'A change adds a block that already stands in the group',
    why: 'Without modules it is easier to copy a helper than to share it, and the copies then drift apart.',
    help: 'Call the existing code, or move it to a file that both pages load. `duplicateTokens` sets the threshold.',
    bad: { before, files: { ...before, 'legacy/b.js': block('collect') } },
    good: { before, files: { ...before, 'legacy/b.js': 'var collect = read;\n' } },
  },
});
