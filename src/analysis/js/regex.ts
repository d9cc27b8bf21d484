import { RegExpParser, RegExpSyntaxError, visitRegExpAST } from '@eslint-community/regexpp';
import type { CallExpression, NewExpression } from 'acorn';
import { own } from '../../core/collections.js';
import type { Span } from '../../core/rule.js';
import type { FormName } from './form-names.js';
import type { Scopes } from './scopes.js';
import { textOf } from './texts.js';

export interface RegexFeature extends Span {
  form: FormName;
  /** These three are set for flags, which share one form. */
  since?: number;
  label?: string;
  detail?: string;
}

const FLAG_EDITIONS: Record<string, number> = { u: 2015, y: 2015, s: 2018, d: 2022, v: 2024 };

/** The post-ES5 parts of a regular expression, with offsets into `/pattern/flags`. */
export function regexFeatures(pattern: string, flags: string): RegexFeature[] {
  const features: RegexFeature[] = [];
  for (const [index, flag] of [...flags].entries()) {
    const since = own(FLAG_EDITIONS, flag);
    const start = pattern.length + 2 + index;
    if (since)
      features.push({
        form: 'regex-flag',
        start,
        end: start + 1,
        since,
        label: `The regular-expression flag \`${flag}\``,
        detail: `flag-${flag}`,
      });
  }
  const add = (form: FormName, { start, end }: Span): void =>
    void features.push({ form, start: start + 1, end: end + 1 });
  try {
    const modes = { unicode: flags.includes('u'), unicodeSets: flags.includes('v') };
    visitRegExpAST(new RegExpParser().parsePattern(pattern, 0, pattern.length, modes), {
      onAssertionEnter: (node) => node.kind === 'lookbehind' && add('regex-lookbehind', node),
      onCapturingGroupEnter: (node) => node.name && add('regex-named-group', node),
      onCharacterSetEnter: (node) => node.kind === 'property' && add('regex-property-escape', node),
      onGroupEnter: (node) => node.modifiers && add('regex-modifier', node),
    });
  } catch (error) {
    // An invalid literal is reported as broken syntax, and an invalid string is no matter of compatibility.
    if (!(error instanceof RegExpSyntaxError)) throw error;
  }
  return features;
}

/** The same for the arguments of `RegExp`, as far as they are written out or constant. */
export const patternFeatures = (
  { arguments: [pattern, flags] }: CallExpression | NewExpression,
  scopes: () => Scopes,
): RegexFeature[] => regexFeatures(textOf(pattern, scopes, 'a'), textOf(flags, scopes, ''));
