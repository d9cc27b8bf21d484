// The shell's expansions, as far as the line and the environment decide them.
import { expand } from 'brace-expansion';
import type { ParsedScript, Word, WordPart } from 'unbash';
import { escapeGlob } from '../../core/globs.js';
import { type Argument, UNKNOWN } from './run.js';

export interface Expansions {
  variable(name: string): Argument | undefined;
  /** What a command substitution prints. */
  output(script: ParsedScript | undefined): Argument | undefined;
}

const MAX_WORDS = 100;

const literal = (text: string): Argument => ({ text });
const NOT_KNOWN = literal(UNKNOWN);

/** A word may stand for several, or for none. */
export function expandWord(word: Pick<Word, 'text' | 'value' | 'parts'>, expansions: Expansions): Argument[] {
  const parts = word.parts?.map((part) => alternativesOf(part, expansions)) ?? [[literal(word.value)]];
  const joined = parts.reduce((starts, ends) =>
    starts.flatMap((start) => ends.map((end) => concatenate(start, end))).slice(0, MAX_WORDS),
  );
  const user = /^~([\w-]*)(\/|$)/.exec(word.text)?.[1];
  const home = user === undefined ? undefined : ((user ? undefined : expansions.variable('HOME')) ?? NOT_KNOWN);
  if (home) return joined.map(({ text, glob }) => concatenate(home, { text: text.slice(1), glob: glob?.slice(1) }));
  // Only a variable that stands alone is split at its spaces.
  const isSplit = word.parts?.length === 1 && /^(Simple|Parameter)Expansion$/.test(word.parts[0]?.type ?? '');
  return joined.flatMap((one) =>
    isSplit && !one.glob && !one.found ? one.text.split(/\s+/).filter(Boolean).map(literal) : one,
  );
}

function concatenate(start: Argument, end: Argument): Argument {
  if (start.text === '') return end;
  const isGlob = start.glob !== undefined || end.glob !== undefined;
  const glob = isGlob ? (start.glob ?? escapeGlob(start.text)) + (end.glob ?? escapeGlob(end.text)) : undefined;
  return { text: start.text + end.text, glob };
}

function alternativesOf(part: WordPart, expansions: Expansions): Argument[] {
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      return [literal(part.value)];
    case 'Glob':
    case 'ExtendedGlob':
      return [{ text: part.text, glob: part.text }];
    case 'DoubleQuoted':
    case 'LocaleString':
      return [part.parts.flatMap((inner) => alternativesOf(inner, expansions)).reduce(concatenate, literal(''))];
    case 'BraceExpansion':
      return expand(part.text, { max: MAX_WORDS }).map((text) =>
        /[$`]/.test(text) ? NOT_KNOWN : { text, glob: /[*?]/.test(text) ? text : undefined },
      );
    case 'SimpleExpansion':
      return [expansions.variable(part.text.slice(1)) ?? NOT_KNOWN];
    case 'ParameterExpansion': {
      const { parameter, prefix, index, operation } = part;
      const value = prefix || index ? undefined : expansions.variable(parameter);
      if (!operation) return [value ?? NOT_KNOWN];
      if (operation.type !== 'Default' || operation.operator.endsWith('+')) return [NOT_KNOWN];
      const [fallback] = operation.operator.endsWith('?') ? [] : expandWord(operation.operand, expansions);
      return [(value?.text ? value : fallback) ?? NOT_KNOWN];
    }
    case 'CommandExpansion':
      return [expansions.output(part.script) ?? NOT_KNOWN];
    default:
      return [NOT_KNOWN];
  }
}
