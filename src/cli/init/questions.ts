import { createInterface } from 'node:readline';
import { CheckError } from '../../core/errors.js';
import { splitList } from '../../core/globs.js';
import { logLine } from '../../report/text-safety.js';
import { print } from '../output.js';
import type { Offer } from './guards.js';
import type { Candidate } from './legacy-folders.js';

export async function askAbout(
  candidates: readonly Candidate[],
  offers: readonly Offer[],
): Promise<{ paths: string[]; offers: Offer[] }> {
  const terminal = createInterface({ input: process.stdin });
  const answers = terminal[Symbol.asyncIterator]();
  /** Without `fallback`, an answer must come. */
  const ask = async (question: string, fallback?: string): Promise<string> => {
    print(`${logLine(question)} `);
    const { value = fallback } = (await answers.next()) as { value?: string };
    if (value === undefined)
      throw new CheckError('No answer came. Without a terminal, use `--yes` or `--legacy GLOB`. Nothing was written.');
    return value.trim();
  };
  const agrees = async (question: string, fallback?: string): Promise<boolean> =>
    !/^n/i.test(await ask(`${question} [Y/n]`, fallback));
  try {
    const paths: string[] = [];
    for (const { glob, reason, browsers = 'iOS 9' } of candidates)
      if (await agrees(`Must ${glob} (${reason}) run on ${browsers}?`)) paths.push(glob);
    const more = await ask(
      `${paths.length > 0 ? 'Other legacy' : 'Legacy'} paths, as globs with commas between (Enter for none):`,
      candidates.length > 0 ? '' : undefined,
    );
    const answered: Offer[] = [];
    for (const offer of offers)
      answered.push({ ...offer, isTaken: await agrees(`Should the hook ${offer.effect}?`, 'no') });
    print('\n');
    return { paths: [...paths, ...(/^(y(es)?|no?)$/i.test(more) ? [] : splitList(more))], offers: answered };
  } finally {
    terminal.close();
  }
}
