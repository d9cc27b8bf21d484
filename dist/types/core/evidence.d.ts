/**
 * What a problem does where nothing mitigates it. `crash`: code throws or does not load, or a guard does not hold.
 * `banned`: the policy rules it out. `silent`: things go on, with a difference. `none`: it is only advice.
 */
export type Impact = 'crash' | 'banned' | 'silent' | 'none';
/** Why a rule cannot be sure that a problem is what it seems. */
export type Uncertainty = 'unknown-receiver' | 'plain-global' | 'unknown-build' | 'template-tags' | 'broken-syntax' | 'unread' | 'newer-name' | 'unproven';
export type MitigationKind = 'feature-test' | 'fallback' | 'event-never-fired' | 'module-fallback' | 'polyfill' | 'declared-polyfill' | 'build' | 'declared-build' | 'server-only' | 'forwarded' | 'polyfills-own' | 'namesake' | 'try' | 'browser-test' | 'guarded-method' | 'polyfill-on-some-pages' | Uncertainty;
/** What a provider has found. src/mitigations/table.ts says what it is worth. */
export interface Evidence {
    kind: MitigationKind;
    path: string;
    line: number;
    /** Set where it holds for only some of the targets that lack the feature: their labels. */
    onlyFor?: string[];
}
/** Evidence that bears on a finding, with its place. A `proof` clears a use, and `likely` makes an error a warning. */
export interface Mitigation extends Evidence {
    strength: 'proof' | 'likely';
    reason: string;
}
