import type { AnyNode, Literal } from 'acorn';
import { keysOfCoreJs } from '../compat/core-js.js';
import { scriptSupport } from '../compat/scripts.js';
import { summaries } from '../core/remember.js';
import { legacyKindOf } from '../syntax/file-kinds.js';
import { stringValue } from '../syntax/javascript.js';
import { moduleLoadedBy } from './js/calls.js';
import { type Environment, settingsOf } from './js/environment.js';
import { Graph, type GuardNode, startOf } from './js/guards/graph.js';
import { Guards } from './js/guards/guards.js';
import { loadTimeOf } from './js/load-time.js';
import { definitionsIn } from './js/polyfills/definitions.js';
import { CORE_JS_MARK, requiredBySprockets } from './js/polyfills/packages.js';
import { type ScriptPiece, allScriptsIn } from './js/script.js';
import { FIRST, type Load, type Step } from './steps.js';

/** What a file loads and which polyfills it defines, as plain data. */
export interface Outline {
  guards: GuardNode[];
  loads: Load[];
  polyfills: (Step & { keys: string[]; name?: string })[];
  /** Whether it is a document of its own, and no part of others. */
  isWholePage?: boolean;
  /** Whether a server, or its own code, can add scripts that it does not name. */
  loadsUnnamed: boolean;
  /** Whether it calls the function by which some packages install themselves. */
  installs?: boolean;
}

/** A bundle has hundreds of loads and polyfills, and no test stands that far from them. */
const MAX_GUARDS = 20_000;

export function outlineOf(path: string, text: string, environment: Environment): Promise<Outline> {
  return summaries.recall(path, text, `outline ${settingsOf(path, environment)}`, async () => {
    const graph = new Graph();
    const withoutModules = scriptSupport(environment.targets).missing('details', 'module-script');
    const page =
      legacyKindOf(path) === 'template'
        ? (await import('./templates.js')).pageOutlineOf(path, text, graph, environment.targets, withoutModules)
        : undefined;
    const outline: Outline = { guards: [], loads: [], polyfills: [], loadsUnnamed: false, ...page };
    for (const piece of await allScriptsIn(path, text, environment))
      if (!piece.fragment?.attribute) add(piece, outline, graph);
    return {
      ...outline,
      guards: graph.finish(
        [...outline.loads, ...outline.polyfills].map(({ guard }) => guard),
        MAX_GUARDS,
      ),
    };
  });
}

function add(piece: ScriptPiece, outline: Outline, graph: Graph): void {
  const { facts, text } = piece.script;
  const guards = new Guards(piece, graph);
  const atStart = { at: guards.context.locate(0), guard: startOf(piece, graph) };
  const stepAt = (node: AnyNode): Step => ({
    at: guards.context.locate(node.start),
    time: loadTimeOf(node, piece),
    guard: graph.later(guards.at(node)),
  });
  for (const { key, name, node } of definitionsIn(facts))
    outline.polyfills.push({ keys: [key], name, ...stepAt(node) });
  // core-js finds these interfaces through a list that another of its modules holds.
  if (text.includes(CORE_JS_MARK) && text.includes('CSSValueList'))
    outline.polyfills.push({ keys: keysOfCoreJs('web/dom-collections'), ...atStart });
  for (const [at, name] of requiredBySprockets(text))
    outline.loads.push({ name, how: 'directive', isBare: true, ...atStart, at, time: FIRST + at });
  for (const literal of facts.loads) {
    const { parent } = literal;
    const isStatic =
      parent !== undefined && parent.type.endsWith('Declaration') && moduleLoadedBy(parent) !== undefined;
    const at = guards.context.locate(literal.start);
    // A module's imports run before all else in it. An inline one waits for the page, so it has no place in its order.
    const step = isStatic ? { ...atStart, at, time: piece.fragment ? undefined : FIRST + at } : stepAt(literal);
    const isOrdered = isStatic || (parent?.type === 'CallExpression' && moduleLoadedBy(parent) !== undefined);
    const isBare =
      parent?.type === 'ImportDeclaration' ? parent.specifiers.length === 0 : !isStatic && !isBound(parent);
    outline.loads.push(
      ...loadsOfLiteral(literal).map((load) => ({ ...load, ...step, isBare, time: isOrdered ? step.time : undefined })),
    );
  }
  outline.loads.sort((a, b) => a.at - b.at);
  outline.installs ||= facts.callsTo('polyfill').length > 0;
  outline.loadsUnnamed ||=
    facts.callsToAny('getScript importScripts glob context').length > 0 ||
    facts
      .callsToAny('createElement write')
      .some(({ arguments: [first] }) => /^script$/i.test(stringValue(first) ?? 'script'));
}

/** Whether what a `require` or an `import()` gives is put into a variable, so that its uses can be followed. */
function isBound(load: AnyNode | undefined): boolean {
  const parent = load?.parent?.type === 'AwaitExpression' ? load.parent.parent : load?.parent;
  const isAwaited = load?.type !== 'ImportExpression' || parent !== load.parent;
  return isAwaited && parent?.type === 'VariableDeclarator';
}

export function loadsOfLiteral(literal: Literal): Pick<Load, 'name' | 'how'>[] {
  const text = String(literal.value);
  const written = [...text.matchAll(/<script\s[^>]*?src=\\?["']?([^"'\s>\\]+)/g)].map(([, name = '']) => name);
  if (written.length > 0) return written.map((name) => ({ name, how: 'address' }));
  const isModule = moduleLoadedBy(literal.parent) !== undefined || !/\.m?js($|\?)/.test(text);
  return [{ name: text, how: isModule ? 'module' : 'address' }];
}
