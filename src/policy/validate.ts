import * as v from 'valibot';
import { CheckError, isStackOverflow, messageOf, UncheckableError } from '../core/errors.js';
import { expansionCount, isExclusion } from '../core/globs.js';
import { LIMITS } from '../core/limits.js';
import { didYouMean } from '../core/nearest.js';
import type { Source } from '../core/source.js';
import { choices, code } from '../core/wording.js';
import { type DataNode, entryOf, get, itemsOf, scalarOf, stringOf, toPlain, valuesOf } from '../syntax/data.js';
import { parseYaml } from '../syntax/yaml.js';
import { type PolicyData, policySchema } from './schema.js';
import { checkTests } from './tests.js';

export type Fail = (offset: number, reason: string) => never;

/** Parses a policy file, and throws at its first fault. `checkMore` knows what only the rules do. */
export async function validatePolicy(
  source: Source,
  checkMore: (root: DataNode, fail: Fail) => Promise<void>,
): Promise<{ data: PolicyData; root: DataNode }> {
  const fail: Fail = (offset, reason) => {
    const { line, column } = source.position(offset);
    throw new CheckError(`${source.path}:${line}:${column}: ${reason}`);
  };
  const root = withoutEmptyKeys(parse(source, fail));
  if (root.kind !== 'object' && scalarOf(root) !== null)
    fail(root.start, 'A policy is a set of keys such as `legacy:` and `rules:`.');
  const result = v.safeParse(policySchema, toPlain(root) ?? {});
  if (!result.success) {
    // A misspelt key also makes the right one missing, and the misspelling is the news.
    explain(result.issues.find(({ expected }) => expected === 'never') ?? result.issues[0], root, fail);
  }
  checkMeaning(root, fail);
  checkTests(root, fail);
  if (get(root, 'guards')) (await import('./guard-commands.js')).checkGuardCommands(get(root, 'guards'), fail);
  await checkMore(root, fail);
  return { data: result.output, root };
}

function parse(source: Source, fail: Fail): DataNode {
  try {
    const { root, fault } = parseYaml(source.text);
    return root ?? fail(fault.start, `This is not valid YAML: ${fault.reason}.`);
  } catch (error) {
    if (error instanceof UncheckableError) fail(0, `The policy cannot be read: ${error.message}.`);
    if (isStackOverflow(error))
      fail(0, `The policy cannot be read: it nests deeper than ${LIMITS.nestingDepth} levels.`);
    throw error;
  }
}

/** `rules:` with everything under it commented out means no rules. */
function withoutEmptyKeys(root: DataNode): DataNode {
  if (root.kind !== 'object') return root;
  return {
    ...root,
    entries: root.entries.filter(({ key, value }) => scalarOf(value) !== null || !(key in policySchema.entries)),
  };
}

function explain(issue: v.BaseIssue<unknown>, root: DataNode, fail: Fail): never {
  const keys = (issue.path ?? []).map(({ key }) => key);
  let node = root;
  let start = root.start;
  for (const key of keys) {
    const entry = entryOf(node, String(key));
    const child = entry?.value ?? itemsOf(node)[Number(key)];
    if (!child) fail(node.start, `The key ${code(String(key))} is missing here.`);
    [node, start] = [child, entry?.start ?? child.start];
  }
  const name = String(keys.findLast((key) => typeof key === 'string'));
  if (issue.expected === 'never') {
    const valid = keysAt(keys.slice(0, -1));
    fail(start, `Unknown key ${code(name)}.${didYouMean(name, valid)} The keys here are ${choices(valid)}.`);
  }
  if (issue.type === 'strict_object') {
    fail(node.start, `${code(name)} needs keys here: ${choices(keysAt(keys))}.`);
  }
  return fail(node.start, `${code(name)} ${issue.message}.`);
}

interface SchemaShape {
  wrapped?: SchemaShape;
  item?: SchemaShape;
  entries?: Record<string, SchemaShape>;
}

function keysAt(path: readonly unknown[]): string[] {
  let schema: SchemaShape | undefined = policySchema as SchemaShape;
  for (const key of path) {
    const child: SchemaShape | undefined = schema?.item ?? schema?.entries?.[String(key)];
    schema = child?.wrapped ?? child;
  }
  return Object.keys(schema?.entries ?? {});
}

/** The lists of globs that mean nothing without one that includes. */
const SELECTORS = ['paths', 'changed', 'needs', 'secrets', 'branches'];

function checkMeaning(root: DataNode, fail: Fail): void {
  const groups = itemsOf(get(root, 'legacy'));
  const patterns = itemsOf(get(root, 'patterns'));
  for (const owner of [root, ...groups, ...patterns, ...itemsOf(get(root, 'together')), get(root, 'guards')]) {
    for (const node of ['ignore', 'protect', ...SELECTORS].flatMap((key) => valuesOf(get(owner, key)))) {
      const fault = globFault(stringOf(node) ?? '');
      if (fault) fail(node.start, fault);
    }
    for (const key of SELECTORS) {
      const globs = get(owner, key);
      const isOff = valuesOf(globs).length === 0 && owner === get(root, 'guards');
      if (globs && !isOff && valuesOf(globs).every((node) => isExclusion(stringOf(node) ?? '')))
        fail(globs.start, `${code(key)} includes no ${key === 'branches' ? 'branch' : 'file'}.`);
    }
  }
  for (const group of groups) {
    const targets = get(group, 'targets');
    if (targets && valuesOf(targets).length === 0) fail(targets.start, '`targets` names no browser.');
    const version = get(group, 'ecmaVersion');
    if (version && !/^(latest|5|[6-9]|1[0-7]|201[5-9]|202[0-6])$/.test(String(scalarOf(version)))) {
      fail(version.start, '`ecmaVersion` must be 5, a year from 2015 to 2026, or `latest`.');
    }
  }
  for (const node of patterns.flatMap((pattern) => get(pattern, 'pattern') ?? [])) {
    try {
      new RegExp(stringOf(node) ?? '');
    } catch (error) {
      fail(node.start, `${messageOf(error)}.`);
    }
  }
}

export function globFault(glob: string): string | undefined {
  if (glob.length > 4096) return 'A glob may be 4,096 characters long at most.';
  if (expansionCount(glob) > LIMITS.globExpansions)
    return `${code(glob)} expands to more than ${LIMITS.globExpansions} patterns.`;
  if (/\\[\w*]/.test(glob) && !glob.includes('/'))
    return `${code(glob)} must separate folders with \`/\`, on Windows too.`;
  return undefined;
}
