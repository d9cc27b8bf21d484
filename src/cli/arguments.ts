import { parseArgs } from 'node:util';
import { CheckError } from '../core/errors.js';
import { didYouMean } from '../core/nearest.js';
import { choices, code } from '../core/wording.js';

/** A flag is a switch, takes any text, may be repeated, or takes one of some values. */
type FlagType = 'switch' | 'text' | 'list' | readonly string[];
type ValueOf<Type> = Type extends 'switch'
  ? boolean
  : Type extends 'list'
    ? string[]
    : Type extends readonly (infer Value)[]
      ? Value
      : string;

export interface Arguments<Flags> {
  flags: { [Name in keyof Flags]?: ValueOf<Flags[Name]> } & { directory?: string };
  positionals: string[];
}

/** Every command also takes `-C DIR`. */
export function parseArguments<const Flags extends Record<string, FlagType>>(
  args: string[],
  own: Flags,
  maxPositionals = 0,
): Arguments<Flags> {
  const types = new Map<string, FlagType>(Object.entries({ ...own, directory: 'text' as const }));
  const options = Object.fromEntries(
    [...types].map(([name, type]) => [
      name,
      {
        type: type === 'switch' ? ('boolean' as const) : ('string' as const),
        ...(name === 'directory' ? { short: 'C' } : {}),
      },
    ]),
  );
  const flags: Record<string, unknown> = {};
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true, allowPositionals: true });
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    const type = types.get(name);
    if (!type)
      throw new CheckError(
        `Unknown flag ${code(rawName)}.${didYouMean(
          rawName,
          [...types.keys()].map((known) => `--${known}`),
        )} See \`guardrails --help\`.`,
      );
    if (type === 'switch' && value !== undefined) throw new CheckError(`${code(rawName)} takes no value.`);
    if (type !== 'switch' && (value === undefined || (!inlineValue && value.startsWith('-'))))
      throw new CheckError(`${code(rawName)} needs a value.`);
    if (typeof type !== 'string' && !type.includes(value ?? ''))
      throw new CheckError(
        `${code(rawName)} must be ${choices(type)}, not ${code(value ?? '')}.${didYouMean(value ?? '', type)}`,
      );
    flags[name] =
      type === 'switch' ? true : type === 'list' ? [...((flags[name] as string[] | undefined) ?? []), value] : value;
  }
  const extra = positionals[maxPositionals];
  if (extra !== undefined) throw new CheckError(`Unexpected argument ${code(extra)}. See \`guardrails --help\`.`);
  return { flags: flags as Arguments<Flags>['flags'], positionals };
}
