/** Past one of these a file gets an error, never a silent skip. docs/configuration.md states them. */
export const LIMITS = {
  fileBytes: 5 * 1024 * 1024,
  /** For a built file, and for its source map. */
  outputBytes: 100 * 1024 * 1024,
  symlinkHops: 40,
  yamlAliases: 100,
  nestingDepth: 100,
  globExpansions: 1000,
  patternMilliseconds: 2000,
} as const;
