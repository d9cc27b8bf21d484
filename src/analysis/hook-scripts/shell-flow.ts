import type { Redirection } from 'unbash';
import { expand, type Expander, STDIN } from './shell-words.js';
import { type Print, UNKNOWN } from './trace.js';

/** Where a command's streams lead, and what becomes of its exit code. */
export interface Flow {
  stdout?: Print['stream'];
  stderr?: Print['stream'];
  /** What is piped in: STDIN for the hook's input. */
  input: string;
  /** Whether that is the hook's own pipe, which can be read once, and not a copy of its text. */
  isPipe: boolean;
  /** Whether the exit code becomes the script's. */
  status: 'kept' | 'lost' | 'unknown';
  inSubshell: boolean;
  /** It is in a subshell whose exit code nothing takes. */
  isCutOff?: boolean;
  /** A condition or a `||` takes its failure, so `set -e` does not. */
  isTested?: boolean;
  /** Its stdout goes to a variable or down a pipe. */
  isCaptured?: boolean;
}

export const WHOLE_SCRIPT: Flow = {
  stdout: 'stdout',
  stderr: 'stderr',
  input: STDIN,
  isPipe: true,
  status: 'kept',
  inSubshell: false,
};

export function redirected(outer: Flow, redirects: readonly Redirection[], expander: Expander): Flow {
  const flow = { ...outer };
  for (const redirect of redirects) {
    if (redirect.type === 'HereDoc' || redirect.operator.startsWith('<')) flow.isPipe = false;
    if (redirect.type === 'HereDoc') {
      flow.input = redirect.delimiter?.quoted ? redirect.body.text : expand(redirect.body, expander);
      continue;
    }
    const target = redirect.target ? expand(redirect.target, expander) : '';
    if (redirect.operator.startsWith('<'))
      flow.input = redirect.type === 'HereString' ? target : target === '/dev/stdin' ? STDIN : UNKNOWN;
    else {
      const stream = streamAt(target, redirect.operator === '>&', flow);
      const descriptor = redirect.descriptor?.type === 'FileDescriptor' ? redirect.descriptor.value : 1;
      if (descriptor === 1) flow.stdout = stream;
      if (descriptor === 2 || redirect.operator.startsWith('&')) flow.stderr = stream;
    }
  }
  return flow;
}

/** Nothing for a file. */
function streamAt(target: string, isCopy: boolean, { stdout, stderr }: Flow): Print['stream'] | undefined {
  if (target === '/dev/stderr' || (isCopy && target === '2')) return stderr;
  return target === '/dev/stdout' || (isCopy && target === '1') ? stdout : undefined;
}
