// Files that break a group's promise and files that keep it, for trying a hook.
import { posix } from 'node:path';
import { groupsFor } from './groups.js';
import type { Policy } from './policy.js';

const SAMPLES = {
  script: {
    name: 'guardrails-doctor.js',
    // The last line is for a group whose syntax a build lowers.
    violating:
      'const greet = async (user) => `Hello ${user?.name}`;\nusing file = open();\n' +
      "requestIdleCallback(new CompressionStream('gzip'), document.startViewTransition(), /(?<=a)b/);\n",
    clean: 'var greeting = 1;\n',
  },
  style: {
    name: 'guardrails-doctor.css',
    violating: '.cards { display: grid; gap: 8px; }\n.a { & .b { color: red; } }\n',
    clean: '.cards { display: block; }\n',
  },
};

/** A file that does not exist yet, in a folder that the policy guards. Nothing is written to it. */
export function sampleFor(
  policy: Policy,
  paths: readonly string[],
): { path: string; violating: string; clean: string } | undefined {
  const folders = [
    ...paths.filter((path) => groupsFor(policy.legacy, path).length > 0).map(posix.dirname),
    ...policy.legacy.flatMap((group) => group.paths).map((glob) => glob.replace(/(^|\/)[^/]*[*?{].*/, '')),
  ];
  for (const { name, ...texts } of Object.values(SAMPLES)) {
    const path = [...new Set(folders)]
      .map((folder) => posix.join(folder, name))
      .find((one) => groupsFor(policy.legacy, one).length > 0);
    if (path) return { path, ...texts };
  }
  return undefined;
}
