import { defineConfig } from 'vitest/config';

// The tests that drive the real Claude Code.
export default defineConfig({
  test: {
    include: ['test/client/**/*.test.js'],
    globalSetup: 'test/support/install-client.js',
    testTimeout: 180_000,
    maxWorkers: 2,
    chaiConfig: { truncateThreshold: 600 },
  },
});
