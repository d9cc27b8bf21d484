import type { AssignmentExpression } from 'acorn';
import { CallSite } from '../../analysis/js/call-site.js';
import type { CallNode } from '../../analysis/js/calls.js';
import { apiKey, provisionOf } from '../../analysis/js/polyfills/keys.js';
import { patternFeatures } from '../../analysis/js/regex.js';
import type { ScriptFacts } from '../../analysis/js/script-facts.js';
import type { Script } from '../../analysis/js/script.js';
import { isElement } from '../../analysis/js/types/built-ins.js';
import { isNamedAsElement } from '../../analysis/js/types/telling.js';
import type { UseReader } from '../../analysis/js/use-reader.js';
import { describeLacks, type Support } from '../../compat/table.js';
import { memoize } from '../../core/collections.js';
import { spanOf } from '../../core/rule.js';
import { lastName, stringValue } from '../../syntax/javascript.js';
import { COMPATIBILITY_DATA, defineRules, inScript } from '../define.js';
import { FORMS } from '../es5/forms.js';
import { CALL_FORMS, type CallForm, THROWS } from './call-forms.js';
import { eventProblems, optionProblems } from './later-parts.js';
import type { ApiProblem } from './problem.js';

/** Calls to a function that every target has, in a form that one lacks. */
export function usageProblems({ facts }: Script, useAt: UseReader): ApiProblem[] {
  const sitesOf = (names: string): CallSite[] => facts.callsToAny(names).map((call) => new CallSite(call, facts));
  return [
    ...facts.constructions.flatMap((call) => constructorProblems(call, facts, useAt)),
    ...missingForms(facts.support).flatMap((form) =>
      sitesOf(form.callees).flatMap((site) => formProblems(form, site, useAt)),
    ),
    ...sitesOf('RegExp').flatMap((site) => regexForms(site).flatMap((form) => formProblems(form, site, useAt))),
    ...optionProblems(facts, useAt),
    ...eventProblems(facts, useAt),
    ...facts.settings.flatMap((assignment) => settingProblems(assignment, facts, useAt)),
  ];
}

const missingForms = memoize((support: Support) =>
  CALL_FORMS.filter(({ detail }) => support.missing('details', detail)),
);

function formProblems(form: CallForm, site: CallSite, useAt: UseReader): ApiProblem[] {
  const { call, facts, name } = site;
  const { detail, testedAs, polyfills = [] } = form;
  const at = form.find(site);
  const lacks = (at ? facts.support.missing('details', detail) : undefined)?.filter(
    ({ target }) => !form.needs || !facts.support.lacksOn(target, ...form.needs(site)),
  );
  if (!at || !lacks?.length) return [];
  const throws = form.throws?.(site);
  const provision = provisionOf(polyfills.map((one) => one.replace('$', name)));
  return [
    {
      rule: 'api/usage',
      ...spanOf(at),
      anchor: detail,
      impact: throws ? 'crash' : 'silent',
      message: `${form.label(site)} is missing from ${describeLacks(lacks)}, so ${form.effect}.`,
      help: form.help(site),
      use: useAt(call, lacks, { throws, provision, testedAs, isInstance: true, isTried: name === 'RegExp' }),
    },
  ];
}

function constructorProblems(call: CallNode, facts: ScriptFacts, useAt: UseReader): ApiProblem[] {
  const name = lastName(call.callee) ?? '';
  const lacks = facts.support
    .missing('constructors', name)
    ?.filter(({ target }) => !facts.support.lacksOn(target, 'globals', name));
  if (facts.types().nameOf(call.callee) !== `${name}$` || !lacks?.length) return [];
  return [
    {
      rule: 'api/usage',
      start: call.start,
      end: call.callee.end,
      // A `throw` throws either way.
      impact: call.parent?.type === 'ThrowStatement' ? 'silent' : 'crash',
      message: `\`new ${name}()\` is missing from ${describeLacks(lacks)}, so this line throws there.`,
      help: 'Use the older factory, such as `document.createEvent` or `new Blob()`, or load a polyfill.',
      use: useAt(call, lacks, { throws: true, isTried: true, provision: { name, keys: [apiKey('Window', name)] } }),
    },
  ];
}

function regexForms({ call, args: [pattern, flags], facts }: CallSite): CallForm[] {
  const features = patternFeatures(call, facts.scopes);
  if (features.length === 0 || facts.types().nameOf(call.callee) !== 'RegExp$') return [];
  return features.map(({ form, detail = form, label = FORMS[form].label }) => ({
    callees: 'RegExp',
    detail,
    find: () => (form === 'regex-flag' ? flags : pattern) ?? call.callee,
    label: () => label,
    effect: THROWS,
    help: () => FORMS[form].help,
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

function settingProblems({ left, right }: AssignmentExpression, facts: ScriptFacts, useAt: UseReader): ApiProblem[] {
  const name = lastName(left);
  if (left.type !== 'MemberExpression' || (name !== 'style' && name !== 'responseType')) return [];
  const { detail, label, effect, help } = SETTINGS[name];
  const lacks = facts.support.missing('details', detail);
  if (!lacks || (name === 'responseType' && stringValue(right) !== 'json')) return [];
  const type = facts.types().nameOf(left.object);
  const mayBeElement = type
    ? isElement(type)
    : isNamedAsElement(left.object) && facts.types().nameOf(right) === 'String';
  if (name === 'style' ? !mayBeElement : type !== 'XMLHttpRequest') return [];
  const message = `${label} is missing from ${describeLacks(lacks)}, so ${effect}.`;
  return [
    {
      rule: 'api/usage',
      ...spanOf(left.property),
      anchor: detail,
      impact: 'silent',
      message,
      help,
      use: useAt(left, lacks),
    },
  ];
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
