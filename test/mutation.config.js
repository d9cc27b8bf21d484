import { defineConfig } from 'vitest/config';

// Only a test that imports the source can see a mutant. The others run the bundle.
export default defineConfig({
  test: {
    include: ['test/{core,mitigations,engine,analysis}/**/*.test.js', 'test/rules/{api/*,left-out,limits}.test.js'],
    env: { RUNS: '100' },
    testNamePattern: /^(?!.*(50,000|deep |backtracks))/,
    isolate: false,
    testTimeout: 60_000,
  },
});
