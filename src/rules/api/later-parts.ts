// Options and events that came later than the call that takes them.
import { CallSite } from '../../analysis/js/call-site.js';
import { provisionOf } from '../../analysis/js/polyfills/keys.js';
import type { ScriptFacts } from '../../analysis/js/script-facts.js';
import { lineageOf, OWN } from '../../analysis/js/types/built-ins.js';
import type { UseReader } from '../../analysis/js/use-reader.js';
import { describeLacks, type Lack } from '../../compat/table.js';
import { spanOf } from '../../core/rule.js';
import { keyName, lastName, stringValue } from '../../syntax/javascript.js';
import type { ApiProblem } from './problem.js';

/** What no later version has either is some other browser's extra. */
const untilLater = (lacks: readonly Lack[] | undefined): Lack[] => lacks?.filter(({ since }) => since) ?? [];

export function optionProblems(facts: ScriptFacts, useAt: UseReader): ApiProblem[] {
  const { support } = facts;
  const calls = facts.calls().filter(({ callee }) => support.names(`(${lastName(callee)}`).length > 0);
  return calls.flatMap((call) => {
    const site = new CallSite(call, facts);
    const options = site.args.flatMap((_, at) => site.objectAt(at)?.properties ?? []);
    const type =
      options.length === 0 ? undefined : (facts.types().nameOf(call.callee)?.replace(/\$$/, '') ?? site.receiver());
    return options.flatMap((property): ApiProblem | [] => {
      const name = property.type === 'Property' ? keyName(property) : undefined;
      const owner = type && lineageOf(type).find((one) => support.feature(`(${site.name}`, `${one}.${name}`));
      const lacks = untilLater(support.missing(`(${site.name}`, `${owner}.${name}`));
      if (!name || !owner || lacks.length === 0) return [];
      return {
        rule: 'api/usage',
        ...spanOf(property),
        anchor: `${site.name} ${name}`,
        impact: 'silent',
        message: `The option \`${name}\` of \`${site.name}\` is missing from ${describeLacks(lacks)}, so it is ignored there.`,
        help: 'Make sure that the code works without it.',
        use: useAt(call, lacks, {
          testedAs: [name],
          provision: provisionOf([owner.replace(/\..*/, ''), `${owner}.${site.name}`]),
        }),
      };
    });
  });
}

/** What these tell of also happens where they are missing. A listener for any other missing event loses nothing. */
const OF_OLDER_THINGS =
  /^(scrollend|fullscreen(change|error)|selectionchange|beforeinput|auxclick|voiceschanged|transition(run|start|cancel)|animationcancel)$/;

export function eventProblems(facts: ScriptFacts, useAt: UseReader): ApiProblem[] {
  const named = (names: string): string[] =>
    facts.callsToAny(names).map((call) => stringValue(call.arguments[0])?.toLowerCase() ?? '');
  return facts.callsTo('addEventListener').flatMap((call): ApiProblem | [] => {
    const [first] = call.arguments;
    const event = stringValue(first) ?? '';
    const lacks = OF_OLDER_THINGS.test(event) ? untilLater(facts.support.missing('events', event)) : [];
    const receiver = lacks.length > 0 ? new CallSite(call, facts).receiver() : undefined;
    if (!first || !receiver || receiver === OWN) return [];
    const isServed =
      named('addEventListener').some((other) => /^(webkit|moz|ms)/.test(other) && other.endsWith(event)) ||
      named('Event CustomEvent').some((other) => other === event);
    if (isServed) return [];
    return {
      rule: 'api/usage',
      ...spanOf(first),
      anchor: `${event} event`,
      impact: 'silent',
      message: `The \`${event}\` event is missing from ${describeLacks(lacks)}, so this listener never runs there.`,
      help: `Test for it with \`'on${event}' in window\`, and fall back on an older event.`,
      use: useAt(call, lacks, { testedAs: [`on${event}`] }),
    };
  });
}
