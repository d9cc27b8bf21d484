import { parseTarget } from '../../../compat/browsers.js';
import { uniqueBy } from '../../../core/collections.js';
import type { Files } from '../../../core/files.js';
import { code, listOf } from '../../../core/wording.js';
import { LATEST_EDITION } from '../../../policy/groups.js';
import { holdsScripts } from '../../../syntax/file-kinds.js';
import type { Place } from '../config/setting.js';
import type { Stage } from './build.js';
import { buildsOf } from './builds.js';

/** Such as "Vite builds for ES2020". */
export function describeStage({ tool, level, only }: Stage): string {
  if (only) return `${tool} sees to ${listOf(only)}`;
  if (!level) return `what ${tool} lowers cannot be read`;
  const { edition = LATEST_EDITION, browsers = [], browserslistAt: folder } = level;
  if (folder !== undefined) return `${tool} follows browserslist`;
  const names = [
    ...(edition < LATEST_EDITION ? [`ES${edition}`] : []),
    ...browsers.map((name) => parseTarget(name)?.label ?? code(name)),
  ];
  return names.length > 0 ? `${tool} builds for ${listOf(names)}` : `${tool} is given no older target`;
}

/** What the builds of a file are set to do, each fact with its place. */
export async function describeBuilds(files: Files, path: string): Promise<(Place & { text: string })[]> {
  const language = holdsScripts(path) ? 'scripts' : 'styles';
  const facts = (await buildsOf(files).covering(path, language)).flatMap((build) => {
    const { tool, place } = build;
    const stages = build[language]?.filter(({ only }) => only?.length !== 0) ?? [];
    const added = language === 'scripts' ? (build.polyfills ?? []).filter(({ keys }) => keys.length > 0) : [];
    return [
      ...(stages.length > 0 ? stages : [{ tool, place, level: {} }]).map((stage) => ({
        ...stage.place,
        text: describeStage(stage),
      })),
      ...added.map((one) => ({ ...one.place, text: `${tool} adds polyfills` })),
    ];
  });
  return uniqueBy(facts, (fact) => JSON.stringify(fact));
}
