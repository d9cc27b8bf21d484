import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NO_INPUT_OUTPUT = {
  group: [
    'node:fs',
    'node:fs/*',
    'node:child_process',
    'node:http*',
    'node:net',
    '**/snapshots/*',
    '**/github/*',
    '**/cli/*',
  ],
  message: 'Rules and reports see a snapshot and nothing else, so that the hook and the Action cannot disagree.',
};

export default defineConfig(
  // The examples break the rules on purpose.
  globalIgnores(['build/', 'dist/', 'examples/', 'bench/.work/']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  {
    files: ['src/**/*.{ts,cts}'],
    extends: [typescript.configs.strict],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': ['error', { checksConditionals: true, checksVoidReturn: false }],
    },
  },
  { files: ['src/launcher.cts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['src/{core,compat,syntax,policy,rules,engine,report}/**'],
    rules: { 'no-restricted-imports': ['error', { patterns: [NO_INPUT_OUTPUT] }] },
  },
);
