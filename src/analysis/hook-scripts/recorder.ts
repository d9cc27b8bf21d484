import { type Span, spanOf } from '../../core/rule.js';
import { type Step, STEP_BUDGET } from './trace.js';

/** Takes down the steps of a script while a tracer goes through it. */
export class Recorder {
  /** While a loaded file's code runs: the place in the script itself that led there. */
  site?: Span;
  #budget = STEP_BUDGET;

  /** Steps go to `steps`, except inside `collect`. */
  constructor(private steps: Step[]) {}

  get isSpent(): boolean {
    return this.#budget < 0;
  }

  spend(amount: number): void {
    this.#budget -= amount;
  }

  add(step: Step): void {
    this.steps.push(step);
  }

  collect(visit: () => void): Step[] {
    const outer = this.steps;
    const steps: Step[] = (this.steps = []);
    visit();
    this.steps = outer;
    return steps;
  }

  /** The body of a function or of a loaded file, whose own last `return` ends nothing else. */
  call(visit: () => void): void {
    for (const step of this.collect(visit)) if (step.type !== 'return') this.add(step);
  }

  /** Afterwards, each variable that the branch may or may not have changed is forgotten. */
  branch<Value>(
    isTrouble: boolean,
    variables: Map<string, Value>,
    unknown: Value,
    visit: () => void,
    lacks?: string,
  ): void {
    this.spend(variables.size >> 4);
    const before = new Map(variables);
    this.add({ type: 'branch', steps: this.collect(visit), isTrouble, lacks });
    for (const [name, value] of variables) {
      if (before.has(name) && before.get(name) !== value) variables.set(name, unknown);
    }
  }

  within<Result>(site: Span | undefined, run: () => Result): Result {
    const outer = this.site;
    this.site ??= site && spanOf(site);
    const result = run();
    this.site = outer;
    return result;
  }
}
