import type { AssignmentExpression } from 'acorn';
import { type CallNode, CallSite } from '../../analysis/js/call-site.js';
import type { Guards } from '../../analysis/js/guards/guards.js';
import { apiKey, type ApiProblem, declaredKeys } from '../../analysis/js/polyfills/keys.js';
import { isElement } from '../../analysis/js/types/built-ins.js';
import { isNamedAsElement } from '../../analysis/js/likely-kinds.js';
import { regexFeatures } from '../../analysis/js/regex.js';
import type { ScriptFacts } from '../../analysis/js/script-facts.js';
import { describeLacks, type Support } from '../../compat/table.js';
import { memoize } from '../../core/collections.js';
import { spanOf } from '../../core/rule.js';
import { lastName, stringValue, writtenText } from '../../syntax/javascript.js';
import { COMPATIBILITY_DATA, defineRules, inScript } from '../define.js';
import { FORMS } from '../es5/forms.js';
import { CALL_FORMS, type CallForm, THROWS } from './call-forms.js';

/** Calls to a function that every target has, in a form that one lacks. */
export function usageProblems(facts: ScriptFacts, guards: () => Guards): ApiProblem[] {
  const sitesOf = (names: string): CallSite[] => facts.callsToAny(names).map((call) => new CallSite(call, facts));
  return [
    ...facts.constructions.flatMap((call) => constructorProblems(call, facts, guards())),
    ...missingForms(facts.support).flatMap((form) =>
      sitesOf(form.callees).flatMap((site) => formProblems(form, site, guards)),
    ),
    ...sitesOf('RegExp').flatMap((site) => regexForms(site).flatMap((form) => formProblems(form, site, guards))),
    ...facts.settings.flatMap((assignment) => settingProblems(assignment, facts, guards)),
  ];
}

const missingForms = memoize((support: Support) =>
  CALL_FORMS.filter(({ detail }) => support.missing('details', detail)),
);

function formProblems(form: CallForm, site: CallSite, guards: () => Guards): ApiProblem[] {
  const { call, facts } = site;
  const { detail, flag, polyfills = [] } = form;
  const api = { name: detail, owner: 'Window', flag };
  const at = form.find(site);
  const lacks = at
    ? guards()
        .exposed(call, api, facts.support.missing('details', detail) ?? [])
        .filter(({ target }) => !form.needs || !facts.support.lacksOn(target, ...form.needs(site)))
    : [];
  if (!at || lacks.length === 0) return [];
  const throws = form.throws?.(site);
  // Trying a regular expression is the only way to test for its syntax.
  if (throws && guards().isCaught(call)) return [];
  const provided = polyfills.map((name) => name.replace('$', site.name));
  return [
    {
      rule: 'api/usage',
      ...spanOf(at),
      anchor: detail,
      severity: throws && !guards().isInDoubt(call, api, lacks) ? 'error' : 'warning',
      message: `${form.label(site)} is missing from ${describeLacks(lacks)}, so ${form.effect}.`,
      help: form.help(site),
      unless: provided[0] ? { name: provided[0].replace(/.*\./, ''), keys: provided.flatMap(declaredKeys) } : undefined,
    },
  ];
}

function constructorProblems(call: CallNode, facts: ScriptFacts, guards: Guards): ApiProblem[] {
  const name = lastName(call.callee) ?? '';
  if (facts.kinds().of(call.callee) !== `${name}$` || guards.isCaught(call)) return [];
  const api = { name, owner: 'Window', isConstructor: true };
  const withName = facts.support
    .missing('constructors', name)
    ?.filter(({ target }) => !facts.support.lacksOn(target, 'globals', name));
  const lacks = guards.exposed(call, api, withName ?? []);
  if (lacks.length === 0) return [];
  // Trying it is the only way to test for a constructor, and the script then picks its way by the result.
  const isProbed = facts
    .callsTo(name)
    .some((other) => other.parent?.type === 'ExpressionStatement' && guards.isCaught(other));
  const message = `\`new ${name}()\` is missing from ${describeLacks(lacks)}, so this line throws there.`;
  const help = 'Use the older factory, such as `document.createEvent` or `new Blob()`, or load a polyfill.';
  return [
    {
      rule: 'api/usage',
      start: call.start,
      end: call.callee.end,
      // A `throw` throws either way.
      severity:
        call.parent?.type === 'ThrowStatement' || isProbed || guards.isInDoubt(call, api, lacks) ? 'warning' : 'error',
      message,
      help,
      unless: { name, keys: [apiKey('Window', name)] },
    },
  ];
}

function regexForms({ call: { callee }, args: [pattern, flags], facts }: CallSite): CallForm[] {
  const features = regexFeatures(writtenText(pattern, 'a'), stringValue(flags) ?? '');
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

const SETTINGS = {
  style: {
    detail: 'style-assignment',
    label: 'Assigning to `style`',
    effect: 'it is ignored there, or throws in strict code',
    help: 'Assign to `style.cssText`.',
  },
  responseType: {
    detail: 'json-response',
    label: "`responseType = 'json'`",
    effect: '`response` stays text there',
    help: 'Leave `responseType` alone and call `JSON.parse(request.responseText)`.',
  },
};

function settingProblems(
  { left, right }: AssignmentExpression,
  facts: ScriptFacts,
  guards: () => Guards,
): ApiProblem[] {
  const name = lastName(left);
  if (left.type !== 'MemberExpression' || (name !== 'style' && name !== 'responseType')) return [];
  const { detail, label, effect, help } = SETTINGS[name];
  const missing = facts.support.missing('details', detail);
  if (!missing || (name === 'responseType' && stringValue(right) !== 'json')) return [];
  const kind = facts.kinds().of(left.object);
  const mayBeElement = kind ? isElement(kind) : isNamedAsElement(left.object) && facts.kinds().of(right) === 'String';
  if (name === 'style' ? !mayBeElement : kind !== 'XMLHttpRequest') return [];
  const lacks = guards().exposed(left, { name: detail, owner: 'Window' }, missing);
  const message = `${label} is missing from ${describeLacks(lacks)}, so ${effect}.`;
  return lacks.length > 0
    ? [{ rule: 'api/usage', ...spanOf(left.property), anchor: detail, severity: 'warning', message, help }]
    : [];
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
