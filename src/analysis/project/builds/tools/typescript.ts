import { folderOfGlob } from '../../../../core/globs.js';
import type { Place } from '../../config/setting.js';
import { type Tsconfig, tsconfigAt } from '../../tsconfig.js';
import type { Build, Compilation } from '../build.js';
import { type Folder, optionOf } from '../folder.js';
import { levelOfNames, stagesOfNames } from '../levels.js';

async function compilationOf(folder: Folder, tsconfig: Tsconfig | undefined, place: Place): Promise<Compilation> {
  // Version 6 has a default that moves.
  const isDefaultKnown = tsconfig?.isWhole && ((await folder.majorOf('typescript')) ?? 5) < 6;
  const [target, at = place] = [tsconfig?.option('target'), tsconfig?.configs[0]?.place];
  return {
    scripts: target
      ? stagesOfNames('tsc', target, at, isDefaultKnown ? { edition: 5 } : undefined)
      : [{ tool: 'tsc', place }],
  };
}

/** tsc as a loader or a plugin. */
export async function typescriptWith(
  folder: Folder,
  configFile: string | undefined,
  place: Place,
): Promise<Compilation> {
  return compilationOf(folder, await tsconfigAt(folder.files, folder.at(configFile ?? 'tsconfig.json')), place);
}

export async function typescriptBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  for (const command of await folder.commands(/^tsc$/)) {
    const project = folder.at(optionOf(command, '-p', '--project', '-b', '--build') ?? '.');
    const tsconfig = await tsconfigAt(folder.files, project.endsWith('.json') ? project : `${project}/tsconfig.json`);
    const isOn = (name: string): boolean =>
      command.arguments.includes(`--${name}`) || tsconfig?.option(name).truth === true;
    if (!tsconfig || isOn('noEmit') || isOn('emitDeclarationOnly')) continue;
    const { place } = command;
    const target = optionOf(command, '-t', '--target');
    const include = tsconfig.find('include');
    builds.push({
      tool: 'tsc',
      place,
      folders: include.setting.paths(include.folder).map(folderOfGlob),
      takes: isOn('allowJs') ? undefined : /\.[cm]?tsx?$/,
      ...(target
        ? { scripts: [{ tool: 'tsc', place, level: levelOfNames([target]) }] }
        : await compilationOf(folder, tsconfig, place)),
    });
  }
  return builds;
}
