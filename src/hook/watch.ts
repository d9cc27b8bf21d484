import { groupBy, own } from '../core/collections.js';
import { CheckError } from '../core/errors.js';
import { Files } from '../core/files.js';
import type { Finding } from '../core/report.js';
import { code, plural } from '../core/wording.js';
import { type Policy, POLICY_FILE } from '../policy/policy.js';
import { visible } from '../report/text-safety.js';
import { workTree } from '../snapshots/work-tree.js';
import {
  type Baseline,
  likelyPlaces,
  readBaseline,
  recordBaseline,
  stampOf,
  stateOf,
  type TreeState,
} from './baseline.js';
import type { Call } from './call.js';
import { Conversation } from './conversation.js';
import { appendToLog } from './log.js';
import { type Answer, FOR_A_PERSON, type PolicyLoader, replyWith, SILENCE } from './verdict.js';

export async function begin({ session }: Call, root: string, policy: Policy | undefined): Promise<void> {
  const conversation = new Conversation(root, session);
  // A compacted or resumed conversation keeps the baseline that it has.
  if (!readBaseline(conversation)) await recordBaseline(conversation, root, policy);
}

/** One thing that Claude is to hear. */
interface Item {
  subject: string;
  isError: boolean;
  finding?: Finding;
  /** Why the policy cannot be read. */
  fault?: string;
}

/** Answers the events after the fact. It never exits with 2, which on PostToolBatch would end Claude's loop. */
export async function watch(call: Call, root: string, policyOf: PolicyLoader): Promise<Answer> {
  const policy = await policyOf(new Files(workTree(root)), []).catch((error: unknown) => {
    if (error instanceof CheckError) return undefined;
    throw error;
  });
  if (call.event === 'SessionStart') return begin(call, root, policy).then(() => SILENCE);
  const conversation = new Conversation(root, call.session);
  const isStopping = call.event.endsWith('Stop');
  const state = await stateOf(root, policy, isStopping || !policy ? [] : likelyPlaces(root, policy));
  let baseline = readBaseline(conversation);
  if (!baseline) {
    // With no commit to stand in for it, all that is there would be blamed.
    if (!state.commit) return begin(call, root, policy).then(() => SILENCE);
    baseline = { time: Date.now(), commit: state.commit, dirty: {} };
    conversation.write('baseline', JSON.stringify(baseline));
  }

  const { commit, dirty, time } = baseline;
  const stamps = [...new Set([...state.dirty, ...Object.keys(dirty)])]
    .sort()
    .map((path) => [path, stampOf(root, path)] as const);
  const signature = JSON.stringify([state.commit, stamps]);
  if (!isStopping && String(conversation.read('seen')) === signature) return SILENCE;
  const isAsBegun = state.commit === commit && stamps.every(([path, stamp]) => own(dirty, path) === stamp);
  const all = isAsBegun ? [] : await itemsSince(baseline, state, conversation, root, policy, isStopping);
  const items = all.filter(({ subject }) => !conversation.isOthers('told', subject, time));
  const subjects = items.map(({ subject }) => subject);
  conversation.keepOnly('told', subjects);
  const untold = items.filter(({ subject }) => conversation.claim('told', subject));
  conversation.write('seen', signature);
  for (const [path, found] of groupBy(
    untold.flatMap(({ finding }) => finding ?? []),
    (finding) => finding.path,
  ))
    appendToLog(root, policy, {
      session: call.session,
      tool: call.event,
      path,
      outcome: 'caught',
      rules: found.map(({ rule }) => rule),
    });

  if (isStopping)
    return atStop(
      call,
      conversation,
      items.filter(({ isError }) => isError),
    );
  const additionalContext = await inWords(
    'Guardrails checked the files that have changed. They stay as they were written, and have',
    untold,
  );
  return untold.length > 0
    ? replyWith({ hookSpecificOutput: { hookEventName: call.event, additionalContext } })
    : SILENCE;
}

async function asItems(findings: readonly Finding[]): Promise<Item[]> {
  const { fingerprintOf } = await import('../report/fingerprint.js');
  return [...groupBy(findings, fingerprintOf)].flatMap(([fingerprint, alike]) =>
    alike.map((finding, at) => ({
      subject: `${fingerprint} ${at}`,
      finding,
      isError: finding.severity === 'error' || FOR_A_PERSON.includes(finding.rule),
    })),
  );
}

export async function noteTold({ session }: Call, root: string, findings: readonly Finding[]): Promise<void> {
  const conversation = new Conversation(root, session);
  for (const { subject } of await asItems(findings)) conversation.claim('told', subject);
}

async function itemsSince(
  baseline: Baseline,
  state: TreeState,
  conversation: Conversation,
  root: string,
  policy: Policy | undefined,
  isStopping: boolean,
): Promise<Item[]> {
  const { findingsSince } = await import('./written.js');
  try {
    return await asItems(await findingsSince(baseline, state, conversation, root, policy, isStopping));
  } catch (error) {
    const wasBroken =
      own(baseline.dirty, POLICY_FILE) === stampOf(root, POLICY_FILE) || !state.dirty.includes(POLICY_FILE);
    if (policy || wasBroken || !(error instanceof CheckError)) throw error;
    return [{ subject: error.message, isError: true, fault: error.message }];
  }
}

/** Holds Claude once for one set of errors, and then tells the user. */
async function atStop(
  { isHeld, agent = '' }: Call,
  conversation: Conversation,
  errors: readonly Item[],
): Promise<Answer> {
  const subject = errors
    .map((item) => item.subject)
    .sort()
    .join();
  if (errors.length === 0) {
    for (const kind of ['held', 'released']) conversation.keepOnly(kind, []);
    return SILENCE;
  }
  if (!isHeld && conversation.claim('held', agent + subject))
    return replyWith({
      decision: 'block',
      reason: await inWords(
        'The work is not finished, and CI would fail. The files that changed in this conversation still have',
        errors,
      ),
    });
  if (!isHeld || !conversation.claim('released', agent + subject)) return SILENCE;
  const paths = [...new Set(errors.map(({ finding }) => finding?.path ?? POLICY_FILE))];
  const shown = paths
    .slice(0, 5)
    .map((path) => code(path, 200))
    .join(', ');
  return replyWith({
    systemMessage: `Guardrails: Claude stopped with ${plural(errors.length, 'new error')} left in ${shown}${paths.length > 5 ? ' and other files' : ''}. \`guardrails check\` lists them.`,
  });
}

async function inWords(opening: string, items: readonly Item[]): Promise<string> {
  if (items.length === 0) return '';
  const fault = items.find((item) => item.fault)?.fault;
  if (fault)
    return `The policy of Guardrails can no longer be read, so nothing is checked until it is put back.\n${visible(fault)}`;
  const { describeFindings } = await import('./describe.js');
  const [errors = [], warnings = []] = [true, false].map((level) =>
    items.flatMap(({ isError, finding }) => (isError === level && finding) || []),
  );
  return describeFindings(
    [
      [`${opening} ${plural(errors.length, 'new error')}:`, errors],
      [
        errors.length > 0 ? 'There are warnings too:' : `${opening} ${plural(warnings.length, 'new warning')}:`,
        warnings,
      ],
    ],
    '',
  );
}
