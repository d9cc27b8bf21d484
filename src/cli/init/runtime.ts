// Where the workflow and the hook get Guardrails from.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ownHandlersIn } from '../../analysis/claude/own-hook.js';
import type { Gate } from '../../analysis/project/workflows.js';
import type { Source } from '../../core/source.js';
import { COPY_FOLDER } from '../../policy/policy.js';
import { parseJson } from '../../syntax/json.js';
import { hasCopy } from './copy.js';
import { installedFrom } from './origin.js';
import { isOursToUpgrade } from './workflow.js';

export interface Runtime {
  /** What the workflow `uses`. */
  action: string;
  /** The step that the project has already, and whether it may be pointed at `action`. */
  gate?: Gate;
  mayRewrite: boolean;
  /** Where the project has Guardrails: an install, or the copy. Without one, the hook is the plugin's. */
  folder?: string;
  /** As `OWNER/REPO@SHA`. */
  origin?: string;
  schema: string;
}

interface Given {
  root: string;
  home: string;
  paths: readonly string[];
  gates: readonly Gate[];
  settings?: Source;
  action?: string;
  /** Whether more than the workflow must run it. */
  isRunLocally: boolean;
}

export async function runtimeFor({
  root,
  home,
  paths,
  gates,
  settings,
  action: named,
  isRunLocally,
}: Given): Promise<Runtime> {
  const install = ['', ...paths.flatMap((path) => /^(.+\/)package\.json$/.exec(path)?.[1] ?? [])]
    .map((folder) => `${folder}node_modules/guardrails-check`)
    .find((folder) => /^[\w./ -]*$/.test(folder) && existsSync(join(root, folder)));
  const origin = await installedFrom(home);
  const gate =
    gates.find((one) => isOursToUpgrade(one, origin)) ?? gates.find((one) => one.action && !one.npmStep) ?? gates[0];
  const mayRewrite = gate !== undefined && (isOursToUpgrade(gate, origin) || (named !== undefined && !gate.npmStep));
  const action = (gate && !mayRewrite ? gate.action : (named ?? origin)) ?? `./${COPY_FOLDER}`;
  // A hook line that is there goes on working, and so does what else runs the copy.
  const isWired = ownHandlersIn(settings && parseJson(settings.text).root).length > 0;
  const needsOwn = hasCopy(root) || (isRunLocally && (!origin || isWired));
  // The hook runs what the workflow runs, if that is in the project.
  const isCopy = action.replace(/\/$/, '') === `./${COPY_FOLDER}` || (!install && needsOwn);
  const folder = isCopy ? COPY_FOLDER : install;
  const hosted = (origin ?? action).replace(/^([^/]+\/[^/@]+)(.*)@(.*)$/, 'https://raw.githubusercontent.com/$1/$3$2');
  return { action, gate, mayRewrite, folder, origin, schema: `${folder ? `./${folder}` : hosted}/dist/schema.json` };
}
