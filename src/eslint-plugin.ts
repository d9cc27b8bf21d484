import { readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Graph } from './analysis/js/guards/graph.js';
import type { Environment } from './analysis/js/environment.js';
import { environmentOf, parsePlainly, Script } from './analysis/js/script.js';
import { DEFAULT_TARGET, parseTarget, type Target } from './compat/browsers.js';
import { resolveQueries } from './compat/queries.js';
import { memoize } from './core/collections.js';
import { messageOf } from './core/errors.js';
import type { Fix, Problem } from './core/rule.js';
import { withEvidenceInFile } from './mitigations/in-file.js';
import { isCleared } from './mitigations/table.js';
import { isCompiled, syntaxSettings, targetsOf, toList } from './policy/groups.js';
import { CONFIG_NAMES, queriesIn } from './policy/browserslist.js';
import { apiProblems, RULES as API_RULES } from './rules/api/check.js';
import { rewriteUse } from './fixes/apis.js';
import { guardsOf, type UseProblem } from './analysis/use.js';
import { RULES as ES5_RULES, syntaxProblems } from './rules/es5/check.js';
import { rewriteFor } from './fixes/syntax.js';
import { listOf } from './core/wording.js';
import { provenInFile } from './fixes/proofs/project.js';
import { parseCompiled } from './syntax/compiled-script.js';
import { legacyKindOf } from './syntax/file-kinds.js';
import { VERSION } from './version.js';

/** Under `settings.guardrails`. They mean what they mean in a group of .guardrails.yml. */
export interface Settings {
  targets?: string | string[];
  ecmaVersion?: number | 'latest';
  compiled?: boolean;
  polyfills?: string[];
}

// The little of ESLint's types that is used, so that the package needs none of its own.
interface RuleContext {
  settings: { guardrails?: Settings };
  filename: string;
  sourceCode: { text: string; getLocFromIndex(index: number): { line: number; column: number } };
  report(descriptor: never): void;
}

export interface Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<string, { meta: object; create(context: never): Record<string, () => void> }>;
  configs: { recommended: { name: string; plugins: Record<string, object>; rules: Record<string, 'error' | 'warn'> } };
}

/** Queries go through browserslist, which reads the project's own configuration from the disk. */
function targetsFor(entries: readonly string[], filename: string): readonly Target[] {
  if (entries.every(parseTarget)) return targetsOf(entries.join());
  try {
    const queries = entries.flatMap((entry) =>
      entry === 'browserslist' ? queriesAbove(dirname(resolve(filename))) : [entry],
    );
    const targets = targetsOf(resolved(JSON.stringify(queries)).join());
    if (targets.length === 0) throw new Error('They name no browser that there is data for');
    return targets;
  } catch (error) {
    throw new Error(
      `settings.guardrails.targets: "${entries.join(', ')}" is not a browser and a version, such as "${DEFAULT_TARGET}", or a browserslist query. ${messageOf(error)}`,
      { cause: error },
    );
  }
}

const resolved = memoize((queries: string) => resolveQueries(JSON.parse(queries) as string[]));

const queriesAbove = memoize((folder: string): string[] => {
  for (const name of CONFIG_NAMES) {
    const path = join(folder, name);
    const queries = statSync(path, { throwIfNoEntry: false })?.isFile()
      ? queriesIn({ path: name, text: readFileSync(path, 'utf8') })
      : undefined;
    if (queries !== undefined) return typeof queries === 'string' ? resolveQueries(queries) : queries;
  }
  return dirname(folder) === folder ? ['defaults'] : queriesAbove(dirname(folder));
});

function scriptFor(text: string, filename: string, group: Environment): Script {
  const extension =
    legacyKindOf(filename) === 'compiled-script' ? filename.replace(/.*\./, '').toLowerCase() : undefined;
  const isBuilt = isCompiled(filename, group);
  const environment = environmentOf(group, isBuilt, extension);
  const parsed = parsePlainly({ text, extension }, environment, isBuilt) ?? parseCompiled(text, extension ?? 'js');
  return new Script(text, environment, parsed);
}

type Fixable = Problem & { found?: Fix };

const analyses = new WeakMap<object, Fixable[]>();

/** All the rules of a file share one analysis. An editor sees one file, so polyfills in others must be named in the settings. */
function problemsIn({ sourceCode, settings, filename }: RuleContext): Fixable[] {
  let found = analyses.get(sourceCode);
  if (!found) {
    const { targets = [DEFAULT_TARGET], polyfills = [], ...syntax } = settings.guardrails ?? {};
    const group = { targets: targetsFor(toList(targets), filename), ...syntaxSettings(syntax) };
    const script = scriptFor(sourceCode.text, filename, group);
    const graph = new Graph();
    const piece = { text: script.text, script };
    const problems = apiProblems(piece, graph);
    const guards = graph.finish(guardsOf(problems));
    const standing = <Found extends UseProblem>(all: Found[]): Found[] =>
      withEvidenceInFile(piece, { problems: all, guards }, polyfills).filter((problem) => !isCleared(problem));
    found = [
      ...standing(syntaxProblems(script)).map(({ occurrence, ...problem }) => ({
        ...problem,
        found: occurrence && provenInFile(rewriteFor(script, occurrence)),
      })),
      ...standing(problems).map((problem) => ({
        ...problem,
        found: problem.evident && provenInFile(rewriteUse(script, problem.evident)),
      })),
    ];
    analyses.set(sourceCode, found);
  }
  return found;
}

const SCRIPT_RULES = [...ES5_RULES, ...API_RULES];

const rules: Plugin['rules'] = Object.fromEntries(
  SCRIPT_RULES.map(({ id, title, help, source }) => [
    id,
    {
      meta: {
        type: 'problem',
        docs: { description: title, url: source },
        fixable: 'code',
        hasSuggestions: true,
        schema: [],
      },
      create: (context: RuleContext) => ({
        Program(): void {
          const { sourceCode } = context;
          for (const problem of problemsIn(context).filter(({ rule }) => rule === id)) {
            const loc = {
              start: sourceCode.getLocFromIndex(problem.start),
              end: sourceCode.getLocFromIndex(problem.end),
            };
            const { edits, unproven = [] } = problem.found ?? {};
            const fix = edits && (() => edits.map(({ start, end, text }) => ({ range: [start, end], text })));
            const desc = `Rewrite it, if ${listOf(unproven)}.`;
            context.report({
              loc,
              message: '{{text}}',
              data: { text: `${problem.message} ${problem.help ?? help}` },
              ...(unproven.length > 0 ? { suggest: [{ desc, fix }] } : { fix }),
            } as never);
          }
        },
      }),
    },
  ]),
);

const plugin: Plugin = {
  meta: { name: 'guardrails-check', version: VERSION, namespace: 'guardrails' },
  rules,
  configs: {
    recommended: {
      name: 'guardrails/recommended',
      plugins: {},
      // An ESLint rule has one severity, and some `api/` findings are only likely.
      rules: Object.fromEntries(
        SCRIPT_RULES.map(({ id }) => [`guardrails/${id}`, id.startsWith('api/') ? 'warn' : 'error']),
      ),
    },
  },
};
plugin.configs.recommended.plugins.guardrails = plugin;

export default plugin;
