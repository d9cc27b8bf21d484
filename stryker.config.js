export default {
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation.config.js', related: false },
  mutate: [
    'src/mitigations/*.ts',
    'src/core/*.ts',
    'src/engine/{comparison,file-checks,findings,merge-result,moved,outcome,run,side}.ts',
  ],
  // A mutant in a module's top level needs a new process and the whole suite.
  ignoreStatic: true,
  ignorePatterns: ['dist', 'plugin', 'bench', 'build'],
  incremental: true,
  incrementalFile: 'build/mutation/incremental.json',
  tempDirName: 'build/mutation/work',
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { logTests: false, reportTests: false },
  thresholds: { break: 85 },
};
