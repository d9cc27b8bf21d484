import type { HereDocBody, ParsedScript, Word, WordPart } from 'unbash';
import type { Span } from '../../core/rule.js';
import { commandsIn, wordsOf } from '../../syntax/shell.js';
import { UNKNOWN } from './trace.js';

// Folders and text that differ by machine, as marks inside an expanded word.
export const PROJECT = '\uE000';
export const HOME = '\uE001';
export const PLUGIN = '\uE002';
export const STDIN = '\uE003';
export const PLUGIN_DATA = '\uE004';
/** The folder of the script that is being read. */
export const OWN_FOLDER = '\uE005';

const PROVIDED = new Map([
  ['CLAUDE_PROJECT_DIR', PROJECT],
  ['HOME', HOME],
  ['CLAUDE_PLUGIN_ROOT', PLUGIN],
  ['CLAUDE_PLUGIN_DATA', PLUGIN_DATA],
  ['PWD', '.'],
]);

export interface Expander {
  variables: ReadonlyMap<string, string>;
  /** Hears of each variable that the script has not set. */
  onUnset(name: string, at: Span, hasDefault: boolean): void;
  /** Runs a command substitution, and gives what it prints. */
  capture(script: ParsedScript): string;
}

/** A word's text after expansion, with UNKNOWN for each part that depends on the run. */
export function expand(word: Word | HereDocBody, expander: Expander): string {
  const text =
    word.parts?.map((part) => expandPart(part, expander)).join('') ?? (word.type === 'Word' ? word.value : word.text);
  return (word.type === 'Word' && word.text.startsWith('~/') ? HOME + text.slice(1) : text).slice(0, 20_000);
}

function expandPart(part: WordPart, expander: Expander): string {
  const lookUp = (name: string): string | undefined => {
    const value = expander.variables.get(name) ?? PROVIDED.get(name);
    if (value === undefined)
      expander.onUnset(
        name,
        { start: part.pos, end: part.end },
        part.type === 'ParameterExpansion' && part.operation?.type === 'Default',
      );
    return value;
  };
  switch (part.type) {
    case 'Literal':
    case 'AnsiCQuoted':
      return part.value;
    case 'SingleQuoted':
      // Claude Code replaces this one itself, before any shell sees it.
      return part.value.replaceAll('${CLAUDE_PLUGIN_ROOT}', PLUGIN);
    case 'DoubleQuoted':
    case 'LocaleString':
      return part.parts.map((inner) => expandPart(inner, expander)).join('');
    case 'SimpleExpansion':
      return lookUp(part.text.slice(1)) ?? UNKNOWN;
    case 'ParameterExpansion': {
      const value = lookUp(part.parameter);
      const { operation } = part;
      if (!operation) return part.prefix || part.index ? UNKNOWN : (value ?? UNKNOWN);
      if (operation.type !== 'Default' || operation.operator.endsWith('+')) return UNKNOWN;
      const fallback = expand(operation.operand, expander);
      return value === PLUGIN || value === PLUGIN_DATA ? fallback : value === '' ? fallback : (value ?? UNKNOWN);
    }
    case 'CommandExpansion':
    case 'ProcessSubstitution': {
      if (!part.script) return UNKNOWN;
      const [first] = commandsIn(part.script);
      const command = first
        ? wordsOf(first)
            .map(({ value }) => value)
            .join(' ')
        : '';
      const output = expander.capture(part.script);
      if (command === 'git rev-parse --show-toplevel') return PROJECT;
      if (/^dirname (-- )?\$(0|\{0\}|\{?BASH_SOURCE(\[0\])?(:-\$0)?\}?)$/.test(command)) return OWN_FOLDER;
      return command === 'pwd'
        ? '.'
        : /^(cat( -| \/dev\/stdin)?|)$/.test(command) &&
            !first?.redirects.some(({ type }) => type === 'HereDoc') &&
            !/<\s*["$\w.]/.test(part.text)
          ? STDIN
          : output;
    }
    default:
      return UNKNOWN;
  }
}
