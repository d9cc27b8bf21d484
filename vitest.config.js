import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Many tests wait for a child process, so there are more workers than cores. No test mocks a module.
    maxWorkers: 4,
    isolate: false,
    chaiConfig: { truncateThreshold: 300 },
  },
});
