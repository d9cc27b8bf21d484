// Plays the trials of a plan, side by side, and judges each test.
import { mkdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { groupBy } from '../core/collections.js';
import type { Plan } from './plan.js';
import { type Bare, Player } from './player.js';
import { onStage } from './stage.js';
import type { Test, TestReport, TestResult, Trial, Untested, Verdict } from './trial.js';

export interface Progress {
  onStart(client: string, tests: number): void;
  /** In the order of the plan. Without a result for a test that its trial showed nothing about. */
  onResult(result?: TestResult): void;
}

const MAX_PLAYERS = 4;
/** Each player needs a copy and a start of its own, which fewer trials or more files do not repay. */
const TRIALS_PER_PLAYER = 6;
const MAX_COPIED_FILES = 20_000;
const MAX_FINDINGS = 3;

function resultOf(
  test: Test,
  { outcome, by, passed, details = [], warnings = [] }: Verdict,
  { project }: Plan,
): TestResult {
  const { name, origin, expect, path, line } = test;
  const findings = (passed ? [] : project.findings.filter(test.concerns).slice(0, MAX_FINDINGS)).map((one) => ({
    rule: one.rule,
    path: one.path,
    line: one.line,
    message: one.message,
  }));
  return { name, origin, expect, outcome, by: by ?? null, passed, path, line, details, warnings, findings };
}

/** Tests with the same trial share it. */
async function judgeAll(tests: readonly Test[], player: Player, canary: Promise<Bare>): Promise<(Verdict | string)[]> {
  const trial = tests[0]?.trial as Trial;
  const isReused = player.isReusing;
  const seen = await player.play(trial, canary);
  const verdicts = tests.map((test) => test.judge(seen));
  // A hook may read how the session began, so no failure is reported but from a new client.
  const hasStartHooks = seen.hooks.some(({ event }) => event === 'SessionStart');
  if (!isReused || !hasStartHooks || seen.hasTimedOut || verdicts.every((one) => typeof one === 'string' || one.passed))
    return verdicts;
  player.stop();
  return judgeAll(tests, player, canary);
}

export function runPlan(plan: Plan, seconds: number, progress?: Progress): Promise<TestReport> {
  const { tests, contents, setUp } = plan;
  const waiting = [...groupBy(tests, ({ trial }) => JSON.stringify(trial)).values()];
  const limits = [
    availableParallelism(),
    MAX_PLAYERS,
    waiting.length / TRIALS_PER_PLAYER,
    MAX_COPIED_FILES / contents.copied.length,
  ];
  const verdicts = new Map<Test, Verdict | string>();
  const results: TestResult[] = [];
  const untested: Untested[] = [...plan.untested];
  const tell = (): void => {
    for (let test; (test = tests[results.length + untested.length - plan.untested.length]) && verdicts.has(test);) {
      const verdict = verdicts.get(test) as Verdict | string;
      if (typeof verdict === 'string')
        untested.push({ name: test.name, path: test.path, line: test.line, reason: verdict });
      else results.push(resultOf(test, verdict, plan));
      progress?.onResult(typeof verdict === 'string' ? undefined : results.at(-1));
    }
  };
  return onStage(async (stage) => {
    const players = Array.from({ length: Math.max(1, Math.floor(Math.min(...limits))) }, (_, at) => {
      mkdirSync(join(stage, String(at)));
      return new Player(join(stage, String(at)), contents, setUp, seconds);
    });
    // Each must have come to rest before the stage is cleared.
    const onEach = async (work: (player: Player) => Promise<void>): Promise<void> => {
      const failure = (await Promise.allSettled(players.map(work))).find((one) => one.status === 'rejected');
      if (failure) throw failure.reason;
    };
    try {
      await onEach((player) => player.open());
      const canary = (players[0] as Player).playCanary().then((bare) => {
        progress?.onStart(bare.version, tests.length);
        return bare;
      });
      await onEach(async (player) => {
        try {
          if (player === players[0]) await canary;
          for (let same; (same = waiting.shift()); tell()) {
            const judged = await judgeAll(same, player, canary);
            for (const [at, test] of same.entries()) verdicts.set(test, judged[at] as Verdict | string);
          }
        } finally {
          waiting.length = 0;
        }
      });
      return {
        version: 1,
        passed: results.every(({ passed }) => passed),
        client: (await canary).version,
        tests: results,
        untested,
        notes: setUp.notes,
      };
    } finally {
      for (const player of players) player.close();
    }
  });
}
