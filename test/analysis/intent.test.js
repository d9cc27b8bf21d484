import { describe, expect, test } from 'vitest';
import { readsAs, WORDINGS } from '../../src/analysis/hook-scripts/intent.js';

describe.each(Object.entries(WORDINGS))('%s', (name, { examples, nearMisses }) => {
  test.each(examples)('holds for: %s', (text) => expect(readsAs(name, text)).toBe(true));
  test.each(nearMisses)('does not hold for: %s', (text) => expect(readsAs(name, text)).toBe(false));
});
