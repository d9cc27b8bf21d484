import { type Config, Setting } from '../../config/setting.js';
import type { Build } from '../build.js';
import type { Folder } from '../folder.js';
import { configuredBabel, presetEnv } from './babel.js';
import { configuredPostcss } from './postcss.js';

/** Symfony's Encore, which sets webpack up by calls. */
export async function encoreBuild(folder: Folder, config: Config): Promise<Build> {
  const calls = config.calls(/webpack-encore/);
  const named = (name: RegExp) => calls.filter((call) => name.test(call.name));
  const given = (name: RegExp, index: number): Setting =>
    Setting.anyOf(named(name).flatMap((call) => call.arguments[index] ?? []));
  const [env] = named(/^configureBabelPresetEnv$/);
  const options = Setting.anyOf([env?.written ?? new Setting(), given(/^configureBabel$/, 1)]);
  const entries = Setting.anyOf([given(/^add(Style)?Entry$/, 1), given(/^addEntries$/, 0)]);
  return {
    tool: 'Encore',
    place: config.place,
    configs: config.paths,
    entries: await folder.existing(entries.paths(folder.path)),
    bundles: true,
    // A configuration of Babel's own takes the place of Encore's.
    ...((await configuredBabel(folder)) ?? presetEnv(folder, options, env?.place ?? config.place)),
    styles: named(/^enablePostCssLoader$/).length > 0 ? await configuredPostcss(folder) : [],
    aliases: given(/^addAliases$/, 0)
      .entries()
      .flatMap(([find, to]) => to.paths(folder.path).map((path) => ({ find, path }))),
  };
}
