import { definitionsIn } from '../../analysis/scripts/definitions.js';
import { FormFinder } from '../../analysis/scripts/forms.js';
import { Scopes } from '../../analysis/scripts/scopes.js';
import { ScriptFacts } from '../../analysis/scripts/script-facts.js';
import type { Target } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import { once } from '../../core/collections.js';
import { parseScript, walk } from '../../syntax/javascript.js';
import { usageProblems } from '../api/usage.js';
import { type ApiProblem, missingApiProblems } from '../api/uses.js';
import { syntaxProblems } from '../es5/check.js';
import { Fixer } from '../es5/fixes.js';

/** How much an analysis finds out. Each includes the one before. */
export type Depth = 'definitions' | 'problems' | 'fixes';

export interface Environment {
  depth: Depth;
  targets: readonly Target[];
  ecmaVersion: number;
}

export interface Analysis {
  problems: ApiProblem[];
  /** The missing APIs that the file provides. */
  definitions: ReadonlySet<string>;
}

/** The `es5/` and `api/` rules, in one parse and one walk. `handlerOf` is the event's type, for an `on…` attribute. */
export function analyzeScript(
  text: string,
  { targets, ecmaVersion, depth }: Environment,
  handlerOf?: string,
): Analysis {
  const support = scriptSupport(targets);
  const parsed = parseScript(text, ecmaVersion, handlerOf !== undefined);
  const { program, grammar } = parsed;
  const isEs5 = grammar === 'allowed' && ecmaVersion === 5;
  const scopes = once(() => new Scopes(program, isEs5));
  const forms = new FormFinder(text);
  const facts = new ScriptFacts(support, scopes, handlerOf);
  walk(program, (node) => {
    if (!isEs5) forms.visit(node);
    else if (node.type === 'FunctionDeclaration') forms.visitDeclaration(node);
    facts.visit(node);
  });
  if (depth === 'definitions') return { problems: [], definitions: definitionsIn(facts) };
  forms.addTrailingCommas(program, parsed.trailingCommas);

  const isBrowserGlobal = (name: string): boolean =>
    /^on[a-z]+$/.test(name) || support.feature('globals', name) !== undefined;
  const fixer =
    depth === 'fixes' && grammar !== 'broken' ? new Fixer(text, program, scopes, isBrowserGlobal) : undefined;
  const syntax = syntaxProblems(parsed, forms.found, { text, ecmaVersion, support, fixer });
  const apis = [...missingApiProblems(facts), ...usageProblems(facts)];
  // In a guessed tree, a feature test may have come apart from what it protects.
  if (grammar === 'broken') for (const problem of apis) problem.severity = 'warning';
  return { problems: [...syntax, ...apis], definitions: definitionsIn(facts) };
}
