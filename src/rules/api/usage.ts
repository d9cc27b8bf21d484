import type { AnyNode, CallExpression, NewExpression, ObjectExpression } from 'acorn';
import { apiKey } from '../../analysis/scripts/keys.js';
import { isElement, OWN } from '../../analysis/scripts/kind-tables.js';
import { regexFeatures } from '../../analysis/scripts/regex.js';
import { onlyValue } from '../../analysis/scripts/scopes.js';
import type { ScriptFacts } from '../../analysis/scripts/script-facts.js';
import { describeLacks } from '../../compat/table.js';
import { keyName, lastName, stringValue } from '../../syntax/javascript.js';
import { FORMS } from '../es5/rules.js';
import { type ApiProblem, isCaught } from './uses.js';

type Call = CallExpression | NewExpression;

interface Usage {
  at: AnyNode;
  /** Its key in the table's `details`. */
  detail: string;
  label: string;
  effect: string;
  help: string;
  /** The names under which people test for it. */
  flag: RegExp;
  throws?: boolean;
  /** The global whose polyfill also serves it. */
  polyfill?: string;
}

/** Calls to a function that every target has, in a form that one lacks. */
export function usageProblems(facts: ScriptFacts): ApiProblem[] {
  const listened = facts.calls.flatMap((call) =>
    lastName(call.callee) === 'addEventListener' ? (stringValue(call.arguments[0]) ?? []) : [],
  );
  const hasFallback: Record<string, boolean> = {
    'pointer-events': listened.some((type) => /^(touch|mouse)/.test(type)),
    'media-query-events': facts.calls.some(({ callee }) => lastName(callee) === 'addListener'),
  };
  return facts.calls.flatMap((call) => [
    ...constructorProblems(call, facts),
    ...usagesOf(call, facts).flatMap(({ at, detail, label, effect, help, flag, throws, polyfill }): ApiProblem[] => {
      const lacks = facts.support.missing('details', detail);
      if (!lacks || hasFallback[detail]) return [];
      if (facts.guards().protects(call, { name: detail, owner: 'Window', flag })) return [];
      // Trying a regular expression is the only way to test for its syntax.
      if (throws && isCaught(call)) return [];

      return [
        {
          rule: 'api/usage',
          start: at.start,
          end: at.end,
          anchor: detail,
          severity: throws ? 'error' : 'warning',
          message: `${label} is missing from ${describeLacks(lacks)}, so ${effect}.`,
          help,
          unless: polyfill ? { name: polyfill, keys: [apiKey('Window', polyfill)] } : undefined,
        },
      ];
    }),
  ]);
}

function constructorProblems(call: Call, facts: ScriptFacts): ApiProblem[] {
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

function usagesOf(call: Call, facts: ScriptFacts): Usage[] {
  const {
    callee,
    arguments: [first, second, third],
  } = call;
  const name = lastName(callee) ?? '';
  const receiver = (): string | undefined =>
    callee.type === 'MemberExpression'
      ? facts.kinds().of(callee.object)
      : facts.scopes().isGlobal(callee)
        ? 'Window'
        : OWN;
  const objectIn = (node: AnyNode | undefined): ObjectExpression | undefined => {
    const value = node?.type === 'Identifier' ? onlyValue(facts.scopes().variableOf(node)) : node;
    return value?.type === 'ObjectExpression' ? value : undefined;
  };
  if (name === 'RegExp') return regexUsages(call, facts);
  if (
    callee.type === 'MemberExpression' &&
    /^(add|remove)EventListener$/.test(name) &&
    stringValue(first) === 'change' &&
    receiver() === 'MediaQueryList'
  ) {
    return [
      {
        at: callee.property,
        detail: 'media-query-events',
        label: `\`MediaQueryList.${name}\``,
        effect: 'this line throws there',
        help: `Call \`${name.replace('Event', '')}(listener)\`.`,
        flag: /^(add|remove)EventListener$/,
        throws: true,
      },
    ];
  }
  if (name === 'addEventListener')
    return listenerUsages(first, third, objectIn(third)).filter(() => receiver() !== OWN);
  const hasScrollOption = objectIn(name === 'scrollIntoView' ? first : undefined)?.properties.some(
    (one) => one.type === 'Property' && /^(behavior|block|inline)$/.test(keyName(one) ?? ''),
  );
  if (first && hasScrollOption && receiver() !== OWN) {
    return [
      {
        at: first,
        detail: 'scroll-into-view-options',
        label: 'The options object of `scrollIntoView`',
        effect: 'it is read as `true` and the page jumps to the top of the element',
        help: 'Pass `true` or `false`.',
        flag: /scrollBehavior|smooth/i,
      },
    ];
  }
  if (/^scroll(To|By)?$/.test(name) && first && objectIn(first) && receiver() === 'Window') {
    return [
      {
        at: first,
        detail: 'scroll-options',
        label: `The options object of \`${name}\``,
        effect: 'the page does not scroll to that place',
        help: 'Pass two numbers: `window.scrollTo(x, y)`.',
        flag: /scrollBehavior|smooth/i,
      },
    ];
  }
  const locale = name === 'localeCompare' ? second : name.startsWith('toLocale') ? first : undefined;
  if (locale && receiver() !== OWN) {
    return [
      {
        at: locale,
        detail: 'locale-arguments',
        label: `The locale argument of \`${name}\``,
        effect: "it is ignored, as are the options, and the device's own format is used",
        help: 'Format the value yourself, or on the server.',
        flag: /intl|locale/i,
        polyfill: 'Intl',
      },
    ];
  }
  if (
    name === 'toggle' &&
    second &&
    facts.support.missing('details', 'toggle-force') &&
    receiver() === 'DOMTokenList'
  ) {
    return [
      {
        at: second,
        detail: 'toggle-force',
        label: 'The second argument of `classList.toggle`',
        effect: 'the class flips whatever its value',
        help: 'Call `add` or `remove`.',
        flag: /force/i,
      },
    ];
  }
  const next = call.parent;
  if (
    name === 'play' &&
    next?.type === 'MemberExpression' &&
    !next.optional &&
    /^(then|catch)$/.test(keyName(next) ?? '') &&
    receiver() !== OWN
  ) {
    return [
      {
        at: next.property,
        detail: 'play-promise',
        label: 'The promise from `play()`',
        effect: 'this line throws there',
        help: 'Keep the result and test it: `var started = media.play(); if (started) { started.catch(…); }`.',
        flag: /promise/i,
        throws: isElement(receiver()),
      },
    ];
  }
  return [];
}

function listenerUsages(
  type: AnyNode | undefined,
  argument: AnyNode | undefined,
  options: ObjectExpression | undefined,
): Usage[] {
  const usages: Usage[] = [];
  // An object is read as `true`, which is just what `{ capture: true }` asks for.
  const isOnlyCapture =
    options?.properties.length === 1 &&
    options.properties.every(
      (one) =>
        one.type === 'Property' &&
        keyName(one) === 'capture' &&
        one.value.type === 'Literal' &&
        one.value.value === true,
    );
  // An empty object, given a getter later, is how support for the options is tested.
  if (argument && options?.properties.some((one) => one.type !== 'Property' || one.kind === 'init') && !isOnlyCapture) {
    usages.push({
      at: argument,
      detail: 'listener-options',
      label: 'The options object of `addEventListener`',
      effect: 'it is read as `capture = true`, and `once` and `passive` are lost',
      help: 'Pass `false`. For `once`, call `removeEventListener` in the listener.',
      flag: /passive|once|option/i,
    });
  }
  if (type && /^pointer(down|up|move|over|out|enter|leave|cancel)$/.test(stringValue(type) ?? '')) {
    usages.push({
      at: type,
      detail: 'pointer-events',
      label: `The \`${stringValue(type)}\` event`,
      effect: 'this listener never runs',
      help: 'Listen for the touch and mouse events as well.',
      flag: /pointer/i,
      polyfill: 'PointerEvent',
    });
  }
  return usages;
}

function regexUsages({ callee, arguments: [pattern, flags] }: Call, facts: ScriptFacts): Usage[] {
  const features = regexFeatures(stringValue(pattern) ?? '', stringValue(flags) ?? '');
  if (features.length === 0 || facts.kinds().of(callee) !== 'RegExp$') return [];
  return features.map(({ form, detail = form, label = FORMS[form].label }) => ({
    at: (form === 'regex-flag' ? flags : pattern) ?? callee,
    detail,
    label,
    effect: 'this line throws there',
    help: FORMS[form].help,
    flag: /sticky|unicode|dotAll|hasIndices|lookbehind/i,
    throws: true,
  }));
}
