import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Many tests wait for a child process, so there are more workers than cores. No test mocks a module.
    maxWorkers: 4,
    isolate: false,
    // The bundle's tests run in other processes, so the floor is for the layers that tests import.
    coverage: {
      include: ['src/{core,policy,syntax,compat,analysis,mitigations,fixes,rules,engine}/**/*.ts'],
      reporter: ['text-summary'],
      reportsDirectory: 'build/coverage',
      thresholds: { statements: 90, branches: 85, functions: 90, lines: 90 },
    },
    chaiConfig: { truncateThreshold: 300 },
  },
});
