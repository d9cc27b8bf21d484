/** Something to write, or the reason to leave it. */
export type Step =
  { path: string; verb: 'create' | 'update'; write(): void } | { path: string; verb: 'keep' | 'skip'; reason: string };
