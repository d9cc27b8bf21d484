import { getInput } from '@actions/core';
import { CheckError } from '../core/errors.js';
import { splitList } from '../core/globs.js';
import { didYouMean } from '../core/nearest.js';
import { FAIL_LEVELS, type FailOn, type Scope, SCOPES } from '../core/report.js';
import { choices, code } from '../core/wording.js';
import { globFault } from '../policy/validate.js';

export interface Inputs {
  legacyPaths: string[];
  buildOutput: string[];
  config?: string;
  failOn: FailOn;
  scope: Scope;
  comments: boolean;
  maxComments: number;
  sarifFile?: string;
  resolveThreads: boolean;
  overrideLabel?: string;
  base?: string;
  head?: string;
}

export const optionalInput = (name: string): string | undefined => getInput(name) || undefined;

function oneOf<const Value extends string>(name: string, values: readonly Value[], fallback: Value): Value {
  const given = optionalInput(name) ?? fallback;
  const value = values.find((one) => one === given.toLowerCase());
  if (!value)
    throw new CheckError(
      `The input ${code(name)} must be ${choices(values)}, not ${code(given)}.${didYouMean(given, values)}`,
    );
  return value;
}

/** Inputs are text, but people write a YAML list in them all the same. */
const listInput = (name: string): string[] =>
  splitList(
    getInput(name)
      .replace(/^\[(["'].*["'])\]$/s, '$1')
      .replace(/^\s*(- +|#.*)/gm, ''),
  );

export function readInputs(): Inputs {
  const maxComments = optionalInput('max-comments') ?? '25';
  if (!/^\d+$/.test(maxComments))
    throw new CheckError(`The input \`max-comments\` must be a whole number, not ${code(maxComments)}.`);
  const legacyPaths = listInput('legacy-paths');
  const fault = legacyPaths.map(globFault).find(Boolean);
  if (fault) throw new CheckError(`The input \`legacy-paths\` is not usable. ${fault}`);
  return {
    legacyPaths,
    buildOutput: listInput('build-output'),
    config: optionalInput('config')?.replace(/^\.\//, ''),
    failOn: oneOf('fail-on', FAIL_LEVELS, 'error'),
    scope: oneOf('scope', SCOPES, 'new'),
    comments: oneOf('comments', ['true', 'false'], 'true') === 'true',
    maxComments: Number(maxComments),
    sarifFile: optionalInput('sarif-file'),
    resolveThreads: oneOf('resolve-threads', ['true', 'false'], 'false') === 'true',
    overrideLabel: optionalInput('override-label'),
    base: optionalInput('base'),
    head: optionalInput('head'),
  };
}
