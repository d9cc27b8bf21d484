import { declaredKeys } from './analysis/scripts/keys.js';
import { Script } from './analysis/scripts/script.js';
import { DEFAULT_TARGET, parseTarget } from './compat/browsers.js';
import { memoize } from './core/collections.js';
import type { Problem } from './core/rule.js';
import { apiProblems, RULES as API_RULES } from './rules/api/check.js';
import { RULES as ES5_RULES, syntaxProblems } from './rules/es5/check.js';
import { fixInFile } from './rules/es5/fixes.js';
import { VERSION } from './version.js';

/** Under `settings.guardrails`. They mean what they mean in a group of .guardrails.yml. */
export interface Settings {
  targets?: string[];
  ecmaVersion?: number;
  polyfills?: string[];
}

// The little of ESLint's types that is used, so that the package needs none of its own.
interface RuleContext {
  settings: { guardrails?: Settings };
  sourceCode: { text: string; getLocFromIndex(index: number): { line: number; column: number } };
  report(descriptor: never): void;
}

export interface Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<string, { meta: object; create(context: never): Record<string, () => void> }>;
  configs: { recommended: { name: string; plugins: Record<string, object>; rules: Record<string, 'error' | 'warn'> } };
}

const targetsOf = memoize((names: string) =>
  names.split(',').map((name) => {
    const target = parseTarget(name);
    if (!target)
      throw new Error(
        `settings.guardrails.targets: "${name}" is not a browser and a version, such as "${DEFAULT_TARGET}".`,
      );
    return target;
  }),
);

const analyses = new WeakMap<object, Problem[]>();

/** All the rules of a file share one analysis. An editor sees one file, so polyfills in others must be named in the settings. */
function problemsIn({ sourceCode, settings }: RuleContext): Problem[] {
  let found = analyses.get(sourceCode);
  if (!found) {
    const { targets = [DEFAULT_TARGET], ecmaVersion = 5, polyfills = [] } = settings.guardrails ?? {};
    const script = new Script(sourceCode.text, { targets: targetsOf(targets.join(',')), ecmaVersion });
    const provided = new Set([...script.definitions(), ...polyfills.flatMap(declaredKeys)]);
    found = [
      ...syntaxProblems(script).map(({ occurrence, ...problem }) => ({
        ...problem,
        fix: occurrence && fixInFile(script, occurrence),
      })),
      ...apiProblems(script).filter(({ unless }) => !unless?.keys.some((key) => provided.has(key))),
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
      meta: { type: 'problem', docs: { description: title, url: source }, fixable: 'code', schema: [] },
      create: (context: RuleContext) => ({
        Program(): void {
          const { sourceCode } = context;
          for (const problem of problemsIn(context).filter(({ rule }) => rule === id)) {
            const loc = {
              start: sourceCode.getLocFromIndex(problem.start),
              end: sourceCode.getLocFromIndex(problem.end),
            };
            const fix =
              problem.fix && (() => problem.fix?.map(({ start, end, text }) => ({ range: [start, end], text })));
            context.report({
              loc,
              message: '{{text}}',
              data: { text: `${problem.message} ${problem.help ?? help}` },
              fix,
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
