import { readFileSync } from 'node:fs';
import { encode } from '../../src/core/encoding.js';
import { runCheck } from '../../src/engine/run.js';
import { listedSnapshot } from '../../src/snapshots/memory.js';

export const POLICY = { '.guardrails.yml': 'legacy:\n  - paths: ["legacy/**"]\n' };

export const link = (target) => ({ mode: '120000', content: target });

/** A file is text, bytes, or `{ mode, content }`. Text that starts with `#!` is executable. */
export function snapshotOf(files) {
  const entries = Object.entries(files).map(([path, file]) => {
    const { content, mode = String(content).startsWith('#!') ? '100755' : '100644' } = file.mode
      ? file
      : { content: file };
    return [path, { mode, read: async () => Buffer.from(content) }];
  });
  return listedSnapshot(new Map(entries));
}

/** Checks `files`, against `before` if it is given. `renames` maps old paths to new ones. `built` are on the disk and not in git. */
export function reportOf(files, { before, renames = {}, tip, output, ...options } = {}) {
  const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const changes = before && [
    ...Object.entries(renames).map(([from, to]) => ({
      before: from,
      after: to,
      sameContent: isSame(before[from], files[to]),
    })),
    ...[...new Set([...Object.keys(before), ...Object.keys(files)])]
      .filter(
        (path) => !(path in renames) && !Object.values(renames).includes(path) && !isSame(before[path], files[path]),
      )
      .map((path) => ({ before: path in before ? path : undefined, after: path in files ? path : undefined })),
  ];
  const base = before && { snapshot: snapshotOf(before), changes, tip: tip && snapshotOf(tip) };
  const built = output && { disk: snapshotOf({ ...files, ...options.built }), folders: [output].flat() };
  return runCheck({ head: snapshotOf(files), base, output: built, ...options });
}

export const brief = ({ severity, rule, path, line }) => `${severity} ${rule} ${path}:${line}`;

/** The errors and warnings that count. */
export async function problemsOf(files, options) {
  return (await reportOf(files, options)).findings.filter(({ counted, severity }) => counted && severity !== 'notice');
}

/** The findings of one legacy file. `group` is more YAML for its group. */
export async function inLegacy(name, text, group = '', others = {}) {
  const policy = { '.guardrails.yml': `legacy:\n  - { paths: ["legacy/**"], ${group} }\n` };
  return (await reportOf({ ...policy, ...others, [`legacy/${name}`]: text })).findings.filter(
    ({ path }) => path === `legacy/${name}`,
  );
}

/** The text that a finding covers. */
export function covered(text, { line, column, endLine, endColumn }) {
  const offset = (row, at) =>
    text
      .split('\n')
      .slice(0, row - 1)
      .reduce((sum, one) => sum + one.length + 1, at - 1);
  return text.slice(offset(line, column), offset(endLine, endColumn));
}

export function filesOfExample({ files, notExecutable, encoding }) {
  const convert = (text) =>
    encoding ? encode(text, encoding) : notExecutable ? { mode: '100644', content: text } : text;
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, convert(text)]));
}

export function casesIn(name) {
  return readFileSync(new URL(`../cases/${name}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
