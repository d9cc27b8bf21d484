import type { AnyNode } from 'acorn';
import type { Target } from '../../compat/browsers.js';
import { callOf, closest, isFunction, lastName, propertyNameOf, stringValue } from '../../syntax/javascript.js';
import { immediateCall } from './calls.js';
import { FOLLOW_LIMIT } from './guards/conditions.js';
import type { ScriptFacts } from './script-facts.js';
import { isTested } from './tested.js';

/**
 * What only the device can give, and is the whole point of the code that uses it: a security key, a camera, a call.
 * No older API could stand in, so projects keep the feature from old browsers in a style sheet, a page or the server.
 */
const CAPABILITY =
  /^(credentials|PublicKeyCredential|mediaDevices|Media(Stream|Recorder)|ImageCapture|RTC[A-Z]\w+|PaymentRequest|bluetooth|usb|serial|hid|xr|NDEFReader|requestMIDIAccess|[pP]ushManager|SpeechRecognition)$/;

/** The uses of a capability that a target lacks. */
export function capabilityUses(facts: ScriptFacts, target: Target): AnyNode[] {
  const { support } = facts;
  const known = [...facts.identifiers, ...facts.members].filter((node) => {
    const name = lastName(node) ?? '';
    if (!CAPABILITY.test(name) || isTested(node)) return false;
    const owner = node.type === 'MemberExpression' ? facts.kinds().of(node.object) : 'Window';
    return owner === 'Window'
      ? support.lacksOn(target, 'globals', name)
      : owner && support.lacksOn(target, `.${name}`, owner);
  });
  // The data does not know Apple's own API, which is about as old as the standard one.
  const applePay = support.lacksOn(target, 'globals', 'PaymentRequest') ? facts.callsTo('ApplePaySession') : [];
  // Only a device with a touch screen has use for a touch that a script makes up.
  const touches = support.lacksOn(target, 'events', 'touchstart') ? facts.callsToAny('Touch TouchEvent') : [];
  return [...known, ...applePay, ...touches];
}

/** Whether a node runs whenever its function does, or `block`. */
export function isUnconditional(node: AnyNode, block?: AnyNode): boolean {
  for (let { parent } = node; parent && parent !== block; { parent } = parent) {
    if (isFunction(parent)) return !block;
    if (/^(If|Switch|Try|For|While|Conditional|Logical)/.test(parent.type)) return false;
  }
  return true;
}

/** Whether code plainly runs while the page loads, where a crash takes the rest of the page's work with it. */
export function runsAtLoad(node: AnyNode, facts: ScriptFacts): boolean {
  // Each function is visited once, at its least distance, however many ways lead to it.
  const distances = new Map([[closest(node, isFunction), 0]]);
  for (const [owner, distance] of distances) {
    if (!owner) return true;
    if (distance > FOLLOW_LIMIT) continue;
    const starts = immediateCall(owner)
      ? [owner]
      : [owner, ...(facts.scopes().readsOf(owner) ?? [])].filter((use) => callOf(use) !== undefined || isStarter(use));
    for (const caller of starts.map((use) => closest(use, isFunction)))
      if (!distances.has(caller)) distances.set(caller, distance + 1);
  }
  return false;
}

/** A function that is handed to `ready`, or to a listener of the page's own loading. */
function isStarter(value: AnyNode): boolean {
  const call = value.parent;
  if (call?.type !== 'CallExpression') return propertyNameOf(value) === 'onload';
  return (
    /^(\$|jQuery|ready|define|require)$/.test(lastName(call.callee) ?? '') ||
    /^(load|DOMContentLoaded)$/.test(stringValue(call.arguments[0]) ?? '')
  );
}
