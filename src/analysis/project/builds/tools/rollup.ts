import { type Call, Setting } from '../../config/setting.js';
import { type Build, type Compilation, together, unread } from '../build.js';
import type { Folder } from '../folder.js';
import { babelWith } from './babel.js';
import { swcWith } from './swc.js';
import { stagesOfNames } from '../levels.js';
import { typescriptWith } from './typescript.js';

export async function rollupBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  for (const config of await folder.configs(
    /^roll(up|down)\b.*\.[cm]?[jt]s$/,
    await folder.commands(/^roll(up|down)$/),
  )) {
    const plugins: [RegExp, (options: Setting, call: Call) => Compilation | Promise<Compilation>][] = [
      [/plugin-babel$/, (options, { place }) => babelWith(folder, options, place)],
      [/plugin-swc\d?$/, (options, { place }) => swcWith(folder, options.get('swc').or(options), place)],
      [
        /plugin-esbuild$/,
        (options, { place }) => ({ scripts: stagesOfNames('esbuild', options.get('target'), place, undefined) }),
      ],
      [
        /plugin-(typescript2?|ts)$/,
        (options, { place }) => typescriptWith(folder, options.get('tsconfig').texts()[0], place),
      ],
      [/plugin-buble$/, (_, { place }) => ({ scripts: [{ tool: 'Bublé', place, level: { edition: 5 } }] })],
      [/sucrase|closure/, (_, { place }) => unread('Rollup', place)],
    ];
    const parts = await Promise.all(
      plugins.flatMap(([name, read]) =>
        config.calls(name).map(async (call) => read(call.arguments[0] ?? new Setting(), call)),
      ),
    );
    const options = Setting.anyOf(config.root.items());
    const isRead = options.get('plugins').isKnown && !options.get('transform').isSet;
    builds.push({
      tool: 'Rollup',
      place: config.place,
      configs: config.paths,
      entries: await folder.existing(config.anywhere('input').paths(folder.path)),
      bundles: true,
      ...together(parts.length > 0 || isRead ? parts : [unread('Rollup', config.place)]),
      styles: config.loads(/css|sass|less|styles/) ? [{ tool: 'Rollup', place: config.place }] : undefined,
    });
  }
  return builds;
}
