/**
 * What a hook's author means, judged by the words that the script prints. These are the only guesses from prose in the
 * hook rules. A test holds each to its examples.
 */
interface Wording {
  test(text: string): boolean;
  examples: string[];
  nearMisses: string[];
}

const DISCLAIMER =
  /(non-?|\bnot |n't |never |would (be|have been) |will be |\bun)block|permission denied|advisory|warn(ing)?[- ]only|proceeding|allowing|continuing/i;

const anyOf =
  (patterns: RegExp[], unless: RegExp[] = []) =>
  (text: string): boolean =>
    patterns.some((pattern) => pattern.test(text)) && !unless.some((pattern) => pattern.test(text));

export const WORDINGS = {
  /** Says in so many words that something was stopped. */
  announcesBlock: {
    test: anyOf(
      [/\b(BLOCKED|BLOCKING|DENIED|REJECTED)\b/, /^[^\p{L}]*(\[[^\]]*\]\s*)?(blocked|denied|rejected|refused)\b/iu],
      [DISCLAIMER],
    ),
    examples: ['BLOCKED: no force pushes', '[guard] Denied: .env is private'],
    nearMisses: ['NON-BLOCKING: lint failed', 'This would be blocked in CI', 'The blocked list is empty'],
  },
  /** Beside a failing exit code, shows that the author meant to stop something. */
  suggestsBlock: {
    test: anyOf(
      [
        /\b(block(ed|ing)|denied|forbidden|prohibited|not (allowed|permitted)|refus(ed|ing)|rejected|disallowed|must not|protected)\b|🚫|⛔|🛑/iu,
      ],
      [DISCLAIMER, /^\W*warn/i],
    ),
    examples: ['Editing migrations is not allowed', '⛔ main'],
    nearMisses: ['Warning: this file is protected', 'cat: permission denied'],
  },
  /** Weaker still: it shows the intent only in a guard that has no other way to block. */
  objects: {
    test: anyOf(
      [
        /\b(do not|don't|may not|cannot (edit|modify|write|change|commit|push|delete|use|run)|violat\w+|dangerous|instead|before (you )?(stop|finish)\w*)\b/i,
      ],
      [DISCLAIMER],
    ),
    examples: ['Use pnpm instead', 'Run the tests before you finish'],
    nearMisses: ['Cannot find the log', 'Dangerous, but allowing it'],
  },
  /** The hook speaks of its own failure, not of what it guards against. */
  reportsTrouble: {
    test: anyOf([
      /not (found|installed|available)|is required|requires?\b|needs\b|missing|usage:|invalid json|failed to|could(n't| not)|unable to|no input|skipping|timed? ?out/i,
    ]),
    examples: ['jq is not installed', 'Failed to read the input'],
    nearMisses: ['Force pushes are forbidden'],
  },
  /** Is meant to be read as a warning. */
  warns: {
    test: anyOf([/^[^\p{L}]*(\[[^\]]*\]\s*)?(warn(ing)?|caution|reminder)\b|^\s*⚠/iu]),
    examples: ['WARNING: prefer --force-with-lease', '⚠ large file'],
    nearMisses: ['No warning today'],
  },
  /** Of a whole script: it also speaks the protocols of other assistants in some of its branches. */
  servesOtherAssistants: {
    test: anyOf([/\b(copilot|cursor|gemini|codex)[-_ ]?(cli|ide|hooks?|agent)\b/i]),
    examples: ['# Also runs under Gemini CLI'],
    nearMisses: ['cursor = db.cursor()'],
  },
} satisfies Record<string, Wording>;

export function readsAs(wording: keyof typeof WORDINGS, text: string): boolean {
  return WORDINGS[wording].test(text);
}
