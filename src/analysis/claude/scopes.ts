import ignore from 'ignore';
import type { PathTest } from '../../core/globs.js';
import { withoutBraces } from './dead-patterns.js';

/** As Claude Code matches `paths`: gitignore patterns without case, once braces are expanded and a last `/**` is cut. */
export function scopeTest(glob: string): PathTest {
  const scope = ignore().add(withoutBraces(glob).map((pattern) => pattern.replace(/(?<=.)\/\*\*$/, '')));
  return (path) => ignore.isPathValid(path) && scope.ignores(path);
}
