import { memoizeWeakly } from '../../core/collections.js';
import { readsAs } from './intent.js';
import { type Exit, flatten, type Print, type Step, type Trace, UNKNOWN } from './trace.js';

/** One way through a script: a branch, up to its exit or its end. */
export interface Ending {
  exit?: Exit;
  /** What the branch itself prints. */
  said: Print[];
  /** That, and all else that may have been printed on the way. */
  seen: Print[];
  /** What is certainly printed on the way, in order. */
  sure: Print[];
  /** Whether something unread may have printed in the branch. */
  isOpaque: boolean;
  /** Whether stdout may be a JSON reply, which then decides in place of the exit code. */
  mayReply: boolean;
  isConditional: boolean;
  isTrouble: boolean;
}
const MAX_CARRIED = 200;

/** Several rules ask, for each hook that runs the script. */
export const endingsOf = memoizeWeakly(findEndings);

function findEndings({ steps }: Trace): readonly Ending[] {
  const endings: Ending[] = [];
  // Gives what the branch may have printed when it lets the script go on.
  const follow = (branch: readonly Step[], outer: Ending): Print[] => {
    const ending: Ending = {
      ...outer,
      said: [],
      seen: outer.seen.slice(-MAX_CARRIED),
      sure: outer.sure.slice(-MAX_CARRIED),
      isOpaque: false,
    };
    const from = ending.seen.length;
    let hasReturned = false;
    for (const step of branch) {
      if (step.type === 'print') for (const list of [ending.said, ending.seen, ending.sure]) list.push(step);
      else if (step.type === 'opaque') ending.isOpaque = true;
      else if (step.type === 'branch') {
        ending.seen.push(
          ...follow(step.steps, { ...ending, isConditional: true, isTrouble: outer.isTrouble || step.isTrouble }).slice(
            -MAX_CARRIED,
          ),
        );
        ending.isOpaque ||= step.steps.some(({ type }) => type === 'opaque');
      } else {
        if (step.type === 'exit') ending.exit = step;
        hasReturned = true;
        break;
      }
    }
    ending.isTrouble ||=
      ending.said.some(({ text }) => readsAs('reportsTrouble', text)) &&
      !ending.said.some(({ text }) => readsAs('announcesBlock', text));
    ending.mayReply = ending.seen.some(mayBeReply) && !ending.sure.some(isPlainOutput);
    endings.push(ending);
    return hasReturned && ending.exit ? [] : ending.seen.slice(from);
  };
  follow(steps, {
    said: [],
    seen: [],
    sure: [],
    isOpaque: false,
    mayReply: false,
    isConditional: false,
    isTrouble: false,
  });
  return endings;
}

export const looksLikeJson = ({ text }: Print): boolean => text.trimStart().startsWith('{');

/** Output that is, or may be, a JSON reply. */
export const mayBeReply = (print: Print): boolean =>
  print.stream === 'stdout' && (looksLikeJson(print) || print.text.trim() === UNKNOWN);

/** Words on stdout, after which nothing there counts as JSON. A piece of a JSON text is not words. */
export const isPlainOutput = ({ stream, text }: Print): boolean =>
  stream === 'stdout' &&
  !/^\s*["{}[\]]\s*("|$|\{)|^\s*"/.test(text) &&
  !text.trimStart().startsWith('{') &&
  text.replaceAll(UNKNOWN, '').trim() !== '';

export const deniesInJson = (print: Print): boolean =>
  looksLikeJson(print) && /"(deny|block)"|"continue":\s*false/.test(print.text);

export interface Abilities {
  /** It exits with 2, or prints a denial. */
  blocks: boolean;
  /** It does, or it may in a way that reading did not show. */
  mayBlock: boolean;
}

/** The place of an `exit 0` that every run reaches, and that has code after it. */
function earlyExitIn(steps: readonly Step[]): number {
  const at = steps.findIndex((step) => step.type === 'exit' && step.code === 0 && step.literal);
  return at === steps.length - 1 || flatten(steps.slice(0, at)).some(({ type }) => type === 'return') ? -1 : at;
}

export function abilitiesOf(trace: Trace): Abilities {
  const early = earlyExitIn(trace.steps);
  const steps = flatten(early === -1 ? trace.steps : trace.steps.slice(0, early));
  const blocks = steps.some(
    (step) =>
      (step.type === 'exit' && step.code === 2) ||
      (step.type === 'print' && step.stream === 'stdout' && deniesInJson(step)),
  );
  const mayDeny = (print: Print): boolean =>
    mayBeReply(print) &&
    (print.text.trim() === UNKNOWN ||
      print.text.includes(`"${UNKNOWN}":`) ||
      /ecision":\s*"?\d|"ask"/.test(print.text));
  const isUnsure = ({ exit, said, mayReply }: Ending): boolean =>
    (exit !== undefined && exit.code === undefined) || (mayReply && said.some(mayDeny));
  return {
    blocks,
    mayBlock:
      blocks ||
      (trace.isPartial && (early === -1 || steps.some(({ type }) => type === 'opaque'))) ||
      endingsOf(trace).some(isUnsure),
  };
}

/** Whether anything may reach stdout, from the script or from code that was not read. */
export const mayWriteStdout = ({ isPartial, steps }: Trace): boolean =>
  isPartial ||
  flatten(steps).some((step) => step.type === 'opaque' || (step.type === 'print' && step.stream === 'stdout'));
