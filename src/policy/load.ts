import { CheckError, UncheckableError } from '../core/errors.js';
import type { Files } from '../core/files.js';
import { escapeGlob, globTest, nameGlobTest } from '../core/globs.js';
import type { Source } from '../core/source.js';
import { code } from '../core/wording.js';
import { type DataNode, get, itemsOf, stringOf } from '../syntax/data.js';
import { createGroup, toList } from './groups.js';
import { isInCopy, type LegacyGroup, type Policy, POLICY_FILE } from './policy.js';
import { groupsFromRuleFiles } from './rule-files.js';
import type { GroupData, PolicyData } from './schema.js';
import { TargetError } from './browserslist.js';
import { splitByBrowserslist } from './nearest-targets.js';
import { firstFolderOf, resolveTargets, type TargetReaders, usesBrowserslist } from './targets.js';

export interface PolicyOptions {
  /** The policy's path in the repository, instead of .guardrails.yml. It must exist. */
  config?: string;
  /** A policy that is in neither snapshot, and so holds for both. */
  external?: Source;
  /** Folders of build output that were named for checking. */
  built?: string[];
  /** The Action's `legacy-paths` input. */
  legacyPaths?: string[];
}

export type Validator = (source: Source) => Promise<Validated>;

interface LoadOptions extends PolicyOptions, TargetReaders {
  /** The only files whose targets will be asked for. */
  near?: readonly string[];
  /** The base's `config` and `legacyPaths`, where the change alters them. */
  earlier?: PolicyOptions;
  validate: Validator;
}

/** `root` knows the positions, which only findings about the policy itself need. */
interface Validated {
  data: PolicyData;
  root?: DataNode;
}

export interface Policies {
  /** What the check applies. */
  effective: Policy;
  /** Each side's own, to see what a change does to it. The base has none when it is broken. */
  base?: Policy;
  head: Policy;
  notes: string[];
}

/**
 * The policy is the base's, so that a change cannot loosen its own check. The head's is used when the
 * base guards no files or has a broken one, and a file is legacy if either side says so. Where the target branch
 * has moved on, its `tip` speaks for the base: a branch that is older than a rule is not exempt from it.
 */
export async function loadPolicies(
  base: Files | undefined,
  head: Files,
  options: LoadOptions,
  tip?: Files,
): Promise<Policies> {
  const notes: string[] = [];
  const headPolicy = await loadPolicy(head, options);
  const baseOptions = { ...options, ...options.earlier };
  const unlessBroken = async (files: Files | undefined): Promise<Policy | undefined> => {
    try {
      return files && (await loadPolicy(files, baseOptions, headPolicy));
    } catch (error) {
      if (!(error instanceof CheckError)) throw error;
      notes[0] = `The base's policy is broken, so it was not used. ${error.message}`;
      return undefined;
    }
  };
  const basePolicy = await unlessBroken(base);
  const tipPolicy = await unlessBroken(tip);
  const current = tipPolicy?.source || (tipPolicy?.legacy.length && !basePolicy?.source) ? tipPolicy : basePolicy;
  if (options.config && !headPolicy.source && !current?.source) {
    throw new CheckError(`The policy file ${code(options.config)} does not exist.`);
  }
  const isEdited = basePolicy?.source?.text !== headPolicy.source?.text;
  const own = withInput(headPolicy, options.legacyPaths);
  const ruling = current && withInput(current, baseOptions.legacyPaths);
  const isRuling = ruling && (ruling.source || ruling.legacy.length > 0);
  if (isRuling && isEdited)
    notes.push(
      ruling.source
        ? `The base's ${code(ruling.source.path)} was used. Apart from added legacy paths, edits to it apply once merged.`
        : 'The base has legacy paths and no policy. Apart from added legacy paths, the new policy applies once merged.',
    );
  const adds = isEdited || current === basePolicy || !current?.source;
  const effective = isRuling
    ? { ...ruling, legacy: joined(ruling.legacy, own.legacy.slice(adds ? 0 : headPolicy.legacy.length)) }
    : own;
  return {
    effective: withBuilt(effective, options.built),
    base: basePolicy && withInput(basePolicy, baseOptions.legacyPaths),
    head: own,
    notes,
  };
}

/** What a group of the policy says about a file, such as its targets or that it is vendor code, stands against the input. */
function withInput(policy: Policy, paths: string[] | undefined): Policy {
  if (!paths?.length) return policy;
  const ignores = (path: string): boolean => policy.legacy.some((group) => group.contains(path));
  return { ...policy, legacy: [...policy.legacy, { ...createGroup({ paths }, 'the legacy-paths input'), ignores }] };
}

/** A bundle runs as it is written, on the targets of every group. A group whose paths hold it speaks for itself. */
function withBuilt(policy: Policy, folders: readonly string[] = []): Policy {
  const { legacy } = policy;
  const paths = folders.filter((folder) => !legacy.some((group) => [folder, `${folder}/x.js`].some(group.contains)));
  if (paths.length === 0) return policy;
  const targets = [...new Set(legacy.flatMap(({ resolved, targetNames }) => resolved?.names ?? targetNames))];
  const data = {
    paths: paths.map(escapeGlob),
    ecmaVersion: 'latest' as const,
    compiled: false,
    polyfills: legacy.flatMap((group) => group.polyfills),
  };
  return {
    ...policy,
    legacy: [
      ...legacy,
      createGroup({ ...data, targets: targets.length > 0 ? targets : undefined }, 'the command line'),
    ],
  };
}

/** The other side's groups take only the files that no ruling group checks. */
function joined(ruling: readonly LegacyGroup[], others: readonly LegacyGroup[]): LegacyGroup[] {
  const isTaken = (path: string): boolean => ruling.some((group) => group.contains(path) && !group.ignores(path));
  const keyOf = ({ paths, ignore }: LegacyGroup): string => JSON.stringify([paths, ignore]);
  const added = others.filter((group) => !ruling.some((known) => keyOf(known) === keyOf(group)));
  return [
    ...ruling,
    ...added.map((group) => ({ ...group, ignores: (path: string) => group.ignores(path) || isTaken(path) })),
  ];
}

/** One side's policy. `twin` is the other side's, which saves parsing the same text again. */
export async function loadPolicy(files: Files, options: LoadOptions, twin?: Policy): Promise<Policy> {
  const source = options.external ?? (await readPolicyFile(files, options.config));
  const declaresLegacy = twin?.legacy.some(({ origin }) => origin === source?.path);
  if (twin && declaresLegacy && source?.text === twin.source?.text && !twin.legacy.some(usesBrowserslist)) return twin;
  const { data, root }: Validated = source ? await options.validate(source) : { data: {} };
  const groupAt = async (group: GroupData, index: number, file: Source): Promise<LegacyGroup[]> => {
    const nodeIn = (tree: DataNode | undefined): DataNode | undefined => itemsOf(get(tree, 'legacy'))[index];
    const { start = 0, end = 0 } = get(nodeIn(root), 'paths') ?? {};
    const inFolder = async (folder: string): Promise<LegacyGroup> =>
      createGroup(
        group,
        file.path,
        { source: file, start, end },
        await resolveTargets(toList(group.targets), folder, files, options),
      );
    try {
      const whole = await inFolder(firstFolderOf(toList(group.paths)));
      return usesBrowserslist(whole) ? await splitByBrowserslist(whole, files, options.near, inFolder) : [whole];
    } catch (error) {
      if (!(error instanceof TargetError)) throw error;
      const targets = get(nodeIn(root), 'targets');
      const { line, column } = file.position(
        (itemsOf(targets).find((item) => stringOf(item) === error.entry) ?? targets)?.start ?? 0,
      );
      throw new CheckError(`${file.path}:${line}:${column}: ${error.message}`);
    }
  };
  const declared =
    source &&
    data.legacy &&
    (await Promise.all(data.legacy.map((group, index) => groupAt(group, index, source)))).flat();
  const legacy = declared ?? (options.legacyPaths?.length ? [] : await groupsFromRuleFiles(files));
  return { ...fromData(data), source, legacy };
}

async function readPolicyFile(files: Files, config: string | undefined): Promise<Source | undefined> {
  const path = config ?? POLICY_FILE;
  try {
    const resolved = await files.resolve(path);
    if (resolved.kind === 'file') return await files.text(path);
    if (await files.snapshot.kind(path)) throw new UncheckableError('it is not a file inside the repository');
  } catch (error) {
    throw error instanceof UncheckableError ? new CheckError(`${path} cannot be read: ${error.message}.`) : error;
  }
  if (!config && (await files.snapshot.kind('.guardrails.yaml'))) {
    throw new CheckError(`.guardrails.yaml is not read. Rename it to ${POLICY_FILE}.`);
  }
  return undefined;
}

function fromData(data: PolicyData): Omit<Policy, 'legacy'> {
  const ignore = toList(data.ignore);
  const isListed = globTest(ignore);
  const protect = toList(data.protect);
  const { events, tools, settings, fields } = data.claude ?? {};
  const { branches, destructive = false, secrets, forbid = [], beforeCommit } = data.guards ?? {};
  return {
    rules: data.rules ?? {},
    ignore,
    ignores: (path) => isListed(path) || isInCopy(path),
    claude: { events: toList(events), tools: toList(tools), settings: toList(settings), fields: toList(fields) },
    patterns: (data.patterns ?? []).map(({ paths, pattern, ignoreCase, message, severity = 'error' }) => ({
      paths: toList(paths),
      appliesTo: nameGlobTest(toList(paths)),
      pattern: new RegExp(pattern, ignoreCase ? 'gim' : 'gm'),
      message,
      severity,
    })),
    protect,
    protects: nameGlobTest(protect),
    commands: data.commands && {
      ...data.commands,
      programs: toList(data.commands.programs),
      action: data.commands.action ?? 'warn',
    },
    guards: {
      branches: toList(branches),
      destructive,
      secrets: toList(secrets),
      isSecret: nameGlobTest(toList(secrets)),
      forbid,
      beforeCommit,
    },
    together: (data.together ?? []).map(({ changed, needs, message }) => ({
      changed: toList(changed),
      needs: toList(needs),
      message,
      appliesTo: nameGlobTest(toList(changed)),
      isMetBy: nameGlobTest(toList(needs)),
    })),
    tests: data.tests ?? [],
    log: data.log ?? true,
  };
}
