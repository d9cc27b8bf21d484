import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    // Those need a sandbox, and have a configuration of their own.
    exclude: ['test/client/**'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Many tests wait for a child process, so there are more workers than cores. No test mocks a module.
    maxWorkers: 4,
    isolate: false,
    // The bundle's tests run in other processes, so the floor is for the layers that tests import.
    coverage: {
      enabled: Boolean(process.env.COVERAGE),
      include: ['src/{core,policy,syntax,compat,analysis,mitigations,fixes,rules,engine}/**/*.ts'],
      reporter: ['text-summary'],
      reportsDirectory: 'build/coverage',
      thresholds: { statements: 93, branches: 84, functions: 93, lines: 95 },
    },
    chaiConfig: { truncateThreshold: 300 },
  },
});
