import { inFile, type Rule } from '../../core/rule.js';

const block = (name: string): string =>
  `function ${name}(form) {
  var fields = form.querySelectorAll('input');
  var values = {};
  for (var i = 0; i < fields.length; i++) {
    if (fields[i].name && !fields[i].disabled) {
      values[fields[i].name] = fields[i].value.trim();
    }
  }
  return values;
}
`;

export const LEGACY_RULES: Rule[] = [
  {
    id: 'legacy/duplicate-code',
    severity: 'notice',
    title: 'A change adds a block that already stands in the group',
    why: 'Without modules it is easier to copy a helper than to share it, and the copies then drift apart.',
    help: 'Call the existing code, or move it to a file that both pages load. `duplicateTokens` sets the threshold.',
    source: 'docs/configuration.md#legacy',
    bad: {
      before: { 'legacy/a.js': block('read') },
      files: { 'legacy/a.js': block('read'), 'legacy/b.js': block('collect') },
    },
    good: {
      before: { 'legacy/a.js': block('read') },
      files: { 'legacy/a.js': block('read'), 'legacy/b.js': 'var collect = read;\n' },
    },
  },
  {
    id: 'file/unchecked',
    severity: 'error',
    title: 'A guarded file could not be checked',
    why: 'A pass must mean that the file was read.',
    help: 'Save it as text within the limits, or list it under `ignore` in the policy.',
    source: 'docs/configuration.md#limits',
    bad: inFile('legacy/app.js', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1'),
    good: inFile('legacy/app.js', 'run();'),
  },
];

/** Stands for every `eslint/<rule>`, whose level comes from the group's own `eslint:` key. */
export function eslintRule(id: string): Rule {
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
