// The one entry of the bundle. The launchers in dist/ call these, and each loads only its own chunks.
import type { CheckOptions, Report } from './api.js';

export { runCli } from './cli/main.js';
export { CheckError } from './core/errors.js';

export async function runAction(): Promise<void> {
  // If the run were ever to end without an answer, that is not a pass.
  process.exitCode = 1;
  process.exitCode = (await (await import('./action/main.js')).runAction()) ? 0 : 1;
}

export async function check(options?: CheckOptions): Promise<Report> {
  return (await import('./api.js')).check(options);
}
