import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import noImportCircle from './scripts/no-import-circle.js';

/** From the bottom up. A folder may import from the lines above its own, and from no other. */
const LAYERS = [
  ['core'],
  ['compat', 'syntax', 'snapshots'],
  ['policy'],
  ['analysis'],
  ['mitigations', 'fixes'],
  ['rules'],
  ['engine', 'report'],
  ['github', 'hook'],
  ['testing'],
  ['action', 'cli'],
];
const FOLDERS = LAYERS.flat();
const WITH_INPUT_OUTPUT = ['snapshots', 'github', 'hook', 'testing', 'action', 'cli'];

function importRules(folder) {
  const isPure = !WITH_INPUT_OUTPUT.includes(folder);
  const below = LAYERS.slice(
    0,
    LAYERS.findIndex((layer) => layer.includes(folder)),
  ).flat();
  const allowed = [folder, ...below.filter((other) => !isPure || !WITH_INPUT_OUTPUT.includes(other))];
  const forbidden = FOLDERS.filter((other) => !allowed.includes(other));
  // A selector, since `no-restricted-imports` does not see `import()`.
  const ban = (pattern, message) => ({
    selector: `:matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration)[source.value=/${pattern.replaceAll('/', '\\u002F')}/]`,
    message,
  });
  const bans = [
    ban(`^(\\.\\./)+(${forbidden.join('|')})/`, `${folder}/ may import only from: ${allowed.join(', ')}.`),
    isPure &&
      ban(
        '^node:(fs|child_process|https?|net)',
        'This layer sees a snapshot and nothing else, so that the hook and the Action cannot disagree.',
      ),
  ];
  return { files: [`src/${folder}/**`], rules: { 'no-restricted-syntax': ['error', ...bans.filter(Boolean)] } };
}

export default defineConfig(
  // The examples break the rules on purpose.
  globalIgnores(['build/', 'dist/', 'examples/', 'bench/.work/']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  {
    files: ['src/**/*.{ts,cts}'],
    extends: [typescript.configs.strict],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-import-circle': noImportCircle } } },
    rules: {
      'local/no-import-circle': 'error',
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': ['error', { checksConditionals: true, checksVoidReturn: false }],
    },
  },
  { files: ['src/launcher.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  FOLDERS.map(importRules),
);
