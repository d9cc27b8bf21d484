import { Config } from '../../config/setting.js';
import type { Build } from '../build.js';
import { type Folder, operandsOf } from '../folder.js';
import { configuredBabel } from './babel.js';
import { configuredPostcss } from './postcss.js';

export async function parcelBuilds(folder: Folder): Promise<Build[]> {
  const commands = await folder.commands(/^parcel$/);
  const place = commands[0]?.place;
  if (!place) return [];
  const manifest = await Config.read(folder.files, folder.at('package.json'));
  const named = commands.flatMap((command) =>
    operandsOf(command, /^(-d|--(dist|out)-dir)$/).map((name) => folder.at(name)),
  );
  const babel = await configuredBabel(folder);
  // Its own `targets` may name other browsers for each output. Version 2 lowers nothing without a browserslist.
  const hasEngines = manifest?.anywhere('browsers').isSet;
  const byDefault = (await folder.majorOf('parcel-bundler')) === undefined ? [] : ['> 0.25%'];
  const stage = {
    tool: 'Parcel',
    place,
    level: hasEngines ? undefined : { browserslistAt: folder.path, browsers: byDefault },
  };
  return [
    {
      tool: 'Parcel',
      place,
      entries: await folder.existing([...named, ...(manifest?.anywhere('source').paths(folder.path) ?? [])]),
      bundles: true,
      ...babel,
      // It gives a page's module a `nomodule` twin.
      scripts: [stage, { tool: 'Parcel', place, only: ['module-script'] }, ...(babel?.scripts ?? [])],
      styles: [stage, ...(await configuredPostcss(folder))],
      aliases: [{ find: '~', path: folder.path }],
    },
  ];
}
