import type { AnyNode } from 'acorn';
import { append } from '../core/collections.js';
import { summaries } from '../core/remember.js';
import { isAssigned, keyName, lastName } from '../syntax/javascript.js';
import { type Access, exportName, EXPORTS, type Foreign, foreignOf, GLOBAL, targetOf } from './js/access.js';
import { immediateCall, moduleLoadedBy } from './js/calls.js';
import { type Environment, settingsOf } from './js/environment.js';
import { Graph, type Guard, type GuardNode } from './js/guards/graph.js';
import { Guards } from './js/guards/guards.js';
import type { Value } from './js/guards/values.js';
import { allScriptsIn } from './js/script.js';

/** What keeps a browser from seeing a value false and true, and the same for the result of calling it. */
export type Outcomes = [Guard, Guard, Guard, Guard];

export const outcomeIn = (outcomes: Outcomes, isCalled: boolean, outcome: boolean): Guard =>
  outcomes[Number(isCalled) * 2 + Number(outcome)] as Guard;

/** Where a file meets the others, as plain data. */
export interface Links {
  guards: GuardNode[];
  /** Its globals and exports, with the properties below them. */
  offers: { name: string; isExport: boolean; outcomes: Outcomes }[];
  /** The globals and the exports of other modules that it uses, each with what guards all those uses. */
  uses: (Foreign & { guard: Guard })[];
  /** The modules whose exports it passes on, with the names that they get here. */
  passesOn: { from: string; name: string; as: string }[];
}

const MAX_KEYS = 3;

export function linksOf(path: string, text: string, environment: Environment): Promise<Links> {
  return summaries.recall(path, text, `links ${settingsOf(path, environment)}`, async () => {
    const graph = new Graph();
    const links: Links = { guards: [], offers: [], uses: [], passesOn: [] };
    for (const piece of await allScriptsIn(path, text, environment)) {
      const guards = new Guards(piece, graph);
      addOffers(guards, links);
      addUses(guards, links);
    }
    return {
      ...links,
      guards: graph.finish([
        ...links.offers.flatMap(({ outcomes }) => outcomes),
        ...links.uses.map(({ guard }) => guard),
      ]),
    };
  });
}

function addOffers({ context, conditions }: Guards, { offers, passesOn }: Links): void {
  const { facts, accesses, values } = context;
  const offer = (names: string[], isExport: boolean, access: Access): void => {
    const held: Value[] = values.at(access).filter((one) => isExport || !one || 'type' in one);
    const outcomes = [false, true].flatMap((isCalled) =>
      [false, true].map((outcome) => conditions.excludesValues(held, isCalled, outcome)),
    ) as Outcomes;
    if (held.length > 0) offers.push({ name: isExport ? exportName(names) : names.join('.'), isExport, outcomes });
    for (const key of names.length < MAX_KEYS ? values.keysAt(access) : [])
      if (key !== 'prototype') offer([...names, key], isExport, { root: access.root, keys: [...access.keys, key] });
  };
  for (const statement of facts.program.body) {
    const from = statement.type.startsWith('Export') ? moduleLoadedBy(statement) : undefined;
    if (statement.type === 'ExportAllDeclaration' && from)
      passesOn.push({ from, name: '', as: lastName(statement.exported) ?? '' });
    if (statement.type === 'ExportDefaultDeclaration') offer([], true, accesses.of(statement.declaration as AnyNode));
    if (statement.type !== 'ExportNamedDeclaration') continue;
    for (const { local, exported } of statement.specifiers) {
      const [name, as] = [local, exported].map((one) => exportName([lastName(one) ?? ''])) as [string, string];
      if (from) passesOn.push({ from, name, as });
      else offer([as || 'default'], true, accesses.of(local));
    }
    const { declaration } = statement;
    const declared =
      declaration?.type === 'VariableDeclaration' ? declaration.declarations : declaration ? [declaration] : [];
    for (const { id } of declared) if (id.type === 'Identifier') offer([id.name], true, accesses.of(id));
  }
  offer([], true, { root: EXPORTS, keys: [] });
  const [global] = facts.scopes().all;
  const names = [...(global?.variables ?? []).map(({ name }) => name), ...values.keysAt({ root: GLOBAL, keys: [] })];
  for (const name of new Set(names)) offer([name], false, { root: GLOBAL, keys: [name] });
}

function addUses(guards: Guards, { uses }: Links): void {
  const { facts, accesses, graph } = guards.context;
  const byName = new Map<string, { foreign: Foreign; node: AnyNode }[]>();
  const reads = facts.scopes().all.flatMap(({ references }) => references.filter((use) => use.isRead()));
  for (const { identifier } of reads) {
    let node: AnyNode = identifier;
    while (node.parent?.type === 'MemberExpression' && node.parent.object === node && isPlainKey(node.parent))
      node = node.parent;
    const foreign = isAssigned(node) || isAliased(node, guards) ? undefined : foreignOf(accesses.of(node));
    const isPlatforms = foreign && !foreign.from && facts.support.feature('globals', foreign.name.replace(/\..*/, ''));
    if (foreign && !isPlatforms && (foreign.from ?? foreign.name))
      append(byName, `${foreign.from} ${foreign.name}`, { foreign, node });
  }
  for (const same of byName.values()) {
    const guard = graph.all(same.map(({ node }) => graph.defer(() => guards.reaching(node))));
    uses.push({ ...(same[0]?.foreign as Foreign), guard });
  }
}

const isPlainKey = (member: Extract<AnyNode, { type: 'MemberExpression' }>): boolean =>
  !/^(call|apply|bind|)$/.test(keyName(member) ?? '');

/** Whether a value only gets another name here, whose own uses are then its uses. */
function isAliased(node: AnyNode, { context: { facts, accesses } }: Guards): boolean {
  const { parent } = node;
  if (parent?.type === 'LogicalExpression' && parent.left === node && parent.operator === '||')
    return targetOf(parent) !== undefined || isPassedOn(parent);
  const target = targetOf(node);
  const names =
    target?.type === 'ObjectPattern' ? target.properties.map((one) => ('value' in one ? one.value : one)) : [target];
  const isAlias = (name: AnyNode | undefined): boolean =>
    name?.type === 'Identifier' &&
    facts.scopes().variableOf(name)?.scope.type !== 'global' &&
    typeof accesses.of(name).root === 'string';
  return isPassedOn(node) || (names.every(isAlias) && parent?.parent?.parent?.type !== 'ExportNamedDeclaration');
}

/** The argument of a function that is called at once. */
function isPassedOn(node: AnyNode): boolean {
  const callee = node.parent?.type === 'CallExpression' ? node.parent.callee : undefined;
  return callee?.type === 'FunctionExpression' && immediateCall(callee)?.parameters.includes(node) === true;
}
