import { isCaught } from '../../analysis/scripts/api-uses.js';
import { type CallNode, CallSite } from '../../analysis/scripts/call-site.js';
import { apiKey } from '../../analysis/scripts/keys.js';
import { regexFeatures } from '../../analysis/scripts/regex.js';
import type { ScriptFacts } from '../../analysis/scripts/script-facts.js';
import { describeLacks, type Support } from '../../compat/table.js';
import { memoize, words } from '../../core/collections.js';
import { spanOf } from '../../core/rule.js';
import { lastName, stringValue } from '../../syntax/javascript.js';
import { COMPATIBILITY_DATA, defineRules, inScript } from '../define.js';
import { FORMS } from '../es5/forms.js';
import { CALL_FORMS, type CallForm, THROWS } from './call-forms.js';
import type { ApiProblem } from './uses.js';

/** Calls to a function that every target has, in a form that one lacks. */
export function usageProblems(facts: ScriptFacts): ApiProblem[] {
  const sitesOf = (names: string): CallSite[] =>
    words(names).flatMap((name) => facts.callsTo(name).map((call) => new CallSite(call, facts)));
  return [
    ...facts.constructions.flatMap((call) => constructorProblems(call, facts)),
    ...missingForms(facts.support).flatMap((form) => sitesOf(form.callees).flatMap((site) => formProblems(form, site))),
    ...sitesOf('RegExp').flatMap((site) => regexForms(site).flatMap((form) => formProblems(form, site))),
  ];
}

const missingForms = memoize((support: Support) =>
  CALL_FORMS.filter(({ detail }) => support.missing('details', detail)),
);

function formProblems(form: CallForm, site: CallSite): ApiProblem[] {
  const { call, facts } = site;
  const { detail, flag, polyfill } = form;
  const lacks = facts.support.missing('details', detail);
  const at = form.find(site);
  if (!at || !lacks || facts.guards().protects(call, { name: detail, owner: 'Window', flag })) return [];
  const throws = form.throws?.(site);
  // Trying a regular expression is the only way to test for its syntax.
  if (throws && isCaught(call)) return [];
  return [
    {
      rule: 'api/usage',
      ...spanOf(at),
      anchor: detail,
      severity: throws ? 'error' : 'warning',
      message: `${form.label(site)} is missing from ${describeLacks(lacks)}, so ${form.effect}.`,
      help: form.help(site),
      unless: polyfill ? { name: polyfill, keys: [apiKey('Window', polyfill)] } : undefined,
    },
  ];
}

function constructorProblems(call: CallNode, facts: ScriptFacts): ApiProblem[] {
  const name = lastName(call.callee) ?? '';
  const lacks =
    call.type === 'NewExpression' && !facts.support.missing('globals', name)
      ? facts.support.missing('constructors', name)
      : undefined;
  if (
    !lacks ||
    facts.kinds().of(call.callee) !== `${name}$` ||
    isCaught(call) ||
    facts.guards().protects(call, { name, owner: 'Window' })
  )
    return [];
  const message = `\`new ${name}()\` is missing from ${describeLacks(lacks)}, so this line throws there.`;
  const help = 'Use the older factory, such as `document.createEvent` or `new Blob()`, or load a polyfill.';
  return [
    {
      rule: 'api/usage',
      start: call.start,
      end: call.callee.end,
      message,
      help,
      unless: { name, keys: [apiKey('Window', name)] },
    },
  ];
}

function regexForms({ call: { callee }, args: [pattern, flags], facts }: CallSite): CallForm[] {
  const features = regexFeatures(stringValue(pattern) ?? '', stringValue(flags) ?? '');
  if (features.length === 0 || facts.kinds().of(callee) !== 'RegExp$') return [];
  return features.map(({ form, detail = form, label = FORMS[form].label }) => ({
    callees: 'RegExp',
    detail,
    find: () => (form === 'regex-flag' ? flags : pattern) ?? callee,
    label: () => label,
    effect: THROWS,
    help: () => FORMS[form].help,
    flag: /sticky|unicode|dotAll|hasIndices|lookbehind/i,
    throws: () => true,
  }));
}

export const USAGE_RULES = defineRules('api', COMPATIBILITY_DATA, {
  usage: {
    severity: 'error',
    title: 'An argument or result that a target lacks',
    why: 'The function exists, but its older form takes other arguments or returns nothing.',
    help: 'Use the older form of the call.',
    bad: inScript("new RegExp('a', 'y');"),
    good: inScript("new RegExp('a', 'g');"),
  },
});
