import type { AnyNode } from 'acorn';
import { provisionOf } from '../../analysis/js/polyfills/keys.js';
import type { Script } from '../../analysis/js/script.js';
import type { UseReader } from '../../analysis/js/use-reader.js';
import { describeLacks } from '../../compat/table.js';
import { own } from '../../core/collections.js';
import { spanOf } from '../../core/rule.js';
import { callOf, closest, holds, isFunction, keyName, lastName, stringValue } from '../../syntax/javascript.js';
import type { ApiProblem } from './problem.js';

/** Code that a target accepts, and then runs in another way. */
interface Behaviour {
  /** Its key in the table's `details`. */
  detail: string;
  find(script: Script): readonly AnyNode[];
  /** `targets` are the browsers, in words. */
  message(node: AnyNode, targets: string): string;
  help(node: AnyNode): string;
  /** The APIs whose polyfills fix it. */
  polyfills?: string[];
}

const OLDER_KEY_NAMES: Record<string, string> = {
  Escape: 'Esc',
  Delete: 'Del',
  ArrowLeft: 'Left',
  ArrowRight: 'Right',
  ArrowUp: 'Up',
  ArrowDown: 'Down',
  ' ': 'Spacebar',
};
const olderName = (node: AnyNode): string | undefined => own(OLDER_KEY_NAMES, stringValue(node) ?? '');

const BEHAVIOURS: Behaviour[] = [
  {
    detail: 'key-names',
    find: newerKeyNames,
    message: (node, targets) =>
      `This key is called \`${olderName(node)}\` on ${targets}, so the comparison fails there.`,
    help: () => 'Accept both names, or compare `keyCode`.',
    polyfills: ['key', 'KeyboardEvent.key'],
  },
  {
    detail: 'function-name',
    find: ({ facts }) =>
      facts.readsOfProperty('constructor').flatMap(({ parent }) => {
        const isCompared = parent?.parent?.type === 'BinaryExpression' && /^[!=]=/.test(parent.parent.operator);
        return parent?.type === 'MemberExpression' && keyName(parent) === 'name' && isCompared ? parent.property : [];
      }),
    message: (_, targets) => `A function's \`name\` is missing from ${targets}, so it is undefined there.`,
    help: () => 'Use `instanceof`.',
    polyfills: ['Function', 'Function.name', 'Symbol'],
  },
  {
    detail: 'settings-before-open',
    find: settingsBeforeOpen,
    message: (node, targets) => `Setting \`${lastName(node)}\` before \`open\` throws on ${targets}.`,
    help: () => 'Call `open` first.',
  },
  {
    detail: 'iterable-nodes',
    find: iteratedNodeLists,
    message: (_, targets) =>
      `A list of nodes cannot be iterated on ${targets}, compiled or not, so this line throws there.`,
    help: () => 'Make it an array first: `Array.prototype.slice.call(list)`.',
    polyfills: ['Symbol', 'NodeList.values'],
  },
  {
    detail: 'binding-per-iteration',
    find: capturedLoopVariables,
    message: (node, targets) =>
      `All rounds of the loop share one \`${lastName(node)}\` on ${targets}, so a function that runs later sees its last value.`,
    help: () => "Copy it into a `const` in the loop's body.",
  },
];

export function behaviourProblems(script: Script, useAt: UseReader): ApiProblem[] {
  return BEHAVIOURS.flatMap(({ detail, find, message, help, polyfills = [] }) => {
    const lacks = script.facts.support.missing('details', detail) ?? [];
    return (lacks.length > 0 ? find(script) : []).map((node): ApiProblem => ({
      rule: 'api/usage',
      ...spanOf(node),
      anchor: detail,
      impact: 'silent',
      message: message(node, describeLacks(lacks)),
      help: help(node),
      use: useAt(node, lacks, { provision: provisionOf(polyfills) }),
    }));
  });
}

/** The names that `key` is compared with, unless the script knows the older one too. React's events have the newer. */
function newerKeyNames({ facts, parsed }: Script): AnyNode[] {
  if (facts.loads.some(({ value }) => value === 'react')) return [];
  const withKeyCode = new Set(facts.keyCodeReads.map((node) => closest(node, isFunction)));
  const compared = facts.readsOfProperty('key').flatMap((read): AnyNode[] => {
    const { parent } = read;
    if (withKeyCode.has(closest(read, isFunction))) return [];
    if (parent?.type === 'SwitchStatement') return parent.cases.flatMap(({ test }) => test ?? []);
    return parent?.type === 'BinaryExpression' ? [parent.left, parent.right] : [];
  });
  return compared.filter(
    (node) => olderName(node) && !holds(parsed.program, (other) => stringValue(other) === olderName(node)),
  );
}

function settingsBeforeOpen({ facts }: Script): AnyNode[] {
  return facts.callsTo('open').flatMap((open) => {
    const request = open.callee.type === 'MemberExpression' ? open.callee.object : undefined;
    const variable =
      request && facts.types().nameOf(request) === 'XMLHttpRequest' && facts.scopes().variableOf(request);
    const members = (variable || undefined)?.references
      .map(({ identifier }) => identifier.parent)
      .filter((member) => member?.type === 'MemberExpression')
      .filter((member) => member.start < open.start && closest(member, isFunction) === closest(open, isFunction));
    if (!members || members.some((member) => keyName(member) === 'open' && callOf(member))) return [];
    return members
      .filter(
        (member) =>
          /^(responseType|timeout)$/.test(keyName(member) ?? '') && member.parent?.type === 'AssignmentExpression',
      )
      .map(({ property }) => property);
  });
}

/** Only where the syntax itself is no finding. */
function iteratedNodeLists({ forms, facts, environment }: Script): AnyNode[] {
  if (environment.ecmaVersion < 2015) return [];
  return forms.flatMap(({ form, node }) => {
    const list =
      node.type === 'ForOfStatement'
        ? node.right
        : node.type === 'SpreadElement' && form === 'spread'
          ? node.argument
          : node.type === 'ArrayPattern' && node.parent?.type === 'VariableDeclarator'
            ? node.parent.init
            : undefined;
    if (!list || (!environment.compiled && facts.support.missing('details', form))) return [];
    return /^(NodeList|HTMLCollection)$/.test(facts.types().nameOf(list) ?? '') ? list : [];
  });
}

function capturedLoopVariables({ forms, facts, environment }: Script): AnyNode[] {
  if (environment.compiled !== false || environment.ecmaVersion < 2015) return [];
  const isCalledAtOnce = (owner: AnyNode | undefined): boolean =>
    owner?.parent?.type === 'CallExpression' &&
    (owner.parent.callee === owner ||
      /^(each|forEach|map|filter|some|every|reduce|sort|find\w*)$/.test(lastName(owner.parent.callee) ?? ''));
  return forms.flatMap(({ form, node }) => {
    if (form !== 'let' || node.type !== 'VariableDeclaration' || !/^For(In)?Statement$/.test(node.parent?.type ?? ''))
      return [];
    return node.declarations.flatMap(({ id }) => {
      const owners =
        facts
          .scopes()
          .variableOf(id)
          ?.references.map(({ identifier }) => closest(identifier, isFunction)) ?? [];
      return owners.some((owner) => owner !== closest(node, isFunction) && !isCalledAtOnce(owner)) ? id : [];
    });
  });
}
