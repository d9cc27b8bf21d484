import { once } from '../../core/collections.js';
import type { Rule } from '../../core/rule.js';
import { code } from '../../core/wording.js';
import { groupsFor } from '../../policy/groups.js';
import { entriesOf, get, itemsOf, toPlain } from '../../syntax/data.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import type { Family } from '../family.js';

/** Stands for every `eslint/<rule>`, whose level comes from the group's own `eslint:` key. */
function eslintRule(id: string): Rule {
  const name = id.slice('eslint/'.length);
  return {
    id,
    severity: 'error',
    title: `ESLint's ${name}`,
    why: 'The policy turns this ESLint rule on for the legacy scripts.',
    help: `See https://eslint.org/docs/latest/rules/${name}`,
    source: `https://eslint.org/docs/latest/rules/${name}`,
    bad: { files: {} },
    good: { files: {} },
  };
}

const checks = once(() => import('./check.js'));

export const eslintFamily: Family = {
  name: 'eslint',
  rank: 5,
  rules: async () => [],
  ruleFor: (id) => (/^eslint\/[\w-]+$/.test(id) ? eslintRule(id) : undefined),
  reads: (path, { legacy }) => legacyKindOf(path) === 'script' && groupsFor(legacy, path).some(({ eslint }) => eslint),
  async checkFile(side, { path, source, before }) {
    const { eslintProblems } = await checks();
    for (const group of groupsFor(side.policy.legacy, path).filter(({ eslint }) => eslint)) {
      for (const problem of await eslintProblems(source, group, await before?.())) side.report(source, problem);
    }
  },
  async checkPolicy(root, fail) {
    const entries = itemsOf(get(root, 'legacy')).flatMap((group) => entriesOf(get(group, 'eslint', 'rules')));
    for (const { key, start, value } of entries) {
      const fault = (await checks()).eslintRuleFault(key, toPlain(value));
      if (fault) fail(start, `ESLint refuses ${code(key)}. Only its core rules are bundled. ${fault}`);
    }
  },
};
