// From a type to that of a member, an item or a result, where nothing is known but the type.
import { globalType, lookUp, PROPERTIES } from './built-ins.js';
import { declaredOn, resultOf, typeNamed } from './results.js';
import { atMost, EVIDENT, evident, isBuiltIn, type Step, type Type, UNKNOWN } from './type.js';

const MAX_STEPS = 12;

export function follow(type: Type | undefined, step: Step): Type | undefined {
  const found = type && (byStatement(type, step) ?? (isBuiltIn(type) ? byPlatform(type, step) : undefined));
  return atMost(EVIDENT, found);
}

/** The same by what the source states, here or in another module. */
export function byStatement(type: Type | undefined, step: Step): Type | undefined {
  const [, name, call] = /^\.(.*?)(\(\))?$/s.exec(step) ?? [];
  const stated = name === undefined ? type && partOf(type, step) : type?.member?.(name);
  if (stated) return call ? byStatement(stated, call) : stated;
  const leads = type?.leads?.filter(({ steps }) => steps.length < MAX_STEPS) ?? [];
  return leads.length > 0 && !isBuiltIn(type)
    ? { ...UNKNOWN, leads: leads.map((lead) => ({ ...lead, steps: [...lead.steps, step] })) }
    : undefined;
}

function partOf(type: Type, step: Step): Type | undefined {
  if (step === '()') return type.result?.();
  if (step === 'await') return type.name === 'Promise' ? type.item : isBuiltIn(type) ? type : undefined;
  return type.items && step !== '[]' ? type.items[Number(step.slice(1, -1))] : type.item;
}

function byPlatform(type: Type, step: Step): Type | undefined {
  if (!step.startsWith('.')) return type.name === 'String' && step.startsWith('[') ? type : undefined;
  if (step.endsWith('()'))
    return resultOf({
      receiver: type,
      method: step.slice(1, -2),
      given: [],
      typeOf: () => undefined,
      hasNamesake: false,
    });
  const name = step.slice(1);
  if (type.name === 'Window') return evident(globalType(name));
  return typeNamed(lookUp(PROPERTIES, type.name, name) ?? PROPERTIES.get(`*.${name}`)) ?? declaredOn(type, name);
}
