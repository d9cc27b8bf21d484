import { Config, type Place, Setting } from '../../config/setting.js';
import type { Build, Stage } from '../build.js';
import { type Folder, operandsOf, optionOf } from '../folder.js';
import { levelOfNames, stagesOfNames } from '../levels.js';

export const esbuildStages = (options: Setting, place: Place): Stage[] =>
  stagesOfNames('esbuild', options.get('target'), place, {});

/** It lowers CSS for the browsers that its target names, and not for an edition. */
const buildOf = (place: Place, stages: Stage[], more: Partial<Build>): Build => ({
  tool: 'esbuild',
  place,
  scripts: stages,
  styles: stages,
  ...more,
});

export async function esbuildBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  for (const command of await folder.commands(/^esbuild$/)) {
    const { place } = command;
    const named = operandsOf(command).map((name) => folder.at(name.replace(/^\w+=/, '')));
    const entries = await folder.existing(named);
    const level = levelOfNames(optionOf(command, '--target')?.split(',') ?? []);
    builds.push(
      buildOf(place, [{ tool: 'esbuild', place, level }], {
        entries,
        folders: named.flatMap((name) => /^([^*]*)\/[^/]*\*/.exec(name)?.[1] ?? []),
        bundles: command.arguments.includes('--bundle'),
        isForNode: optionOf(command, '--platform') === 'node',
      }),
    );
  }
  const started = (await folder.majorOf('esbuild')) === undefined ? [] : await folder.commands(/^(node|tsx|ts-node)$/);
  const scripts = await folder.existing(
    started
      .filter(({ script }) => /^(build|bundle$|compile|dist|prod)|:build/.test(script))
      .flatMap((command) =>
        operandsOf(command)
          .slice(0, 1)
          .map((name) => folder.at(name)),
      ),
  );
  const texts = await Promise.all(scripts.map((path) => folder.files.textIfReadable(path)));
  const mayCall = texts.flatMap((source) =>
    source?.text.includes('esbuild') ? Config.read(folder.files, source.path) : [],
  );
  const configs = [...(await folder.configs(/^esbuild\b.*\.[cm]?[jt]s$/)), ...(await Promise.all(mayCall))];
  for (const config of new Map(configs.map((one) => [one?.path, one])).values()) {
    for (const { arguments: given, place } of config
      ?.calls(/^esbuild$/)
      .filter(({ name }) => /^(build|context)/.test(name)) ?? []) {
      const options = given[0] ?? new Setting();
      // A plugin may hand the source to another compiler.
      const more = config?.loads(/babel|swc|postcss|lightningcss|browserslist/) ? [{ tool: 'esbuild', place }] : [];
      builds.push(
        buildOf(place, [...esbuildStages(options, place), ...more], {
          entries: await folder.existing(options.get('entryPoints').paths(folder.path)),
          bundles: options.get('bundle').truth,
          isForNode: options.get('platform').texts().join() === 'node',
          aliases: options
            .get('alias')
            .entries()
            .flatMap(([find, to]) => to.paths(folder.path).map((path) => ({ find, path }))),
          configs: config?.paths,
        }),
      );
    }
  }
  return builds;
}
