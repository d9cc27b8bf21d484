import { Config, type Place, Setting } from '../../config/setting.js';
import type { Build, Stage } from '../build.js';
import { type Folder, operandsOf } from '../folder.js';

const CONFIG = /^(postcss\.config|\.postcssrc)(\.\w+)?$/;
const LOWERS_NOTHING =
  /^(cssnano|stylelint|postcss-(import|url|reporter|flexbugs-fixes|pxtorem|rtl(css)?|normalize|modules|scss|discard-\w+)|@fullhuman\/.*)$/;

/** `plugins` is a list, or an object by their names. */
export function postcssPlugins(folder: Folder, plugins: Setting, start: Place): Stage[] {
  const named = plugins.entries();
  const listed =
    named.length > 0 ? [] : plugins.items().map((item): [string, Setting] => [item.items()[0]?.name ?? '', item]);
  return [...named, ...listed].flatMap(([name, setting]): Stage | [] => {
    const stage = { tool: name || 'PostCSS', place: setting.place ?? start };
    if (setting.truth === false || LOWERS_NOTHING.test(name)) return [];
    if (name === 'autoprefixer') return { ...stage, only: ['prefixes'] };
    if (/^(postcss-nest(ed|ing)|tailwindcss\/nesting)$/.test(name)) return { ...stage, only: ['nesting'] };
    const hasOwnTargets =
      /^postcss-(preset-env|cssnext|lightningcss)$/.test(name) && !setting.get('browsers').texts().length;
    return hasOwnTargets ? { ...stage, level: { browserslistAt: folder.path, browsers: ['defaults'] } } : stage;
  });
}

/** What PostCSS does by the nearest configuration. */
export async function configuredPostcss(folder: Folder): Promise<Stage[]> {
  for (const one of folder.chain) {
    const [config] = await one.configs(CONFIG);
    if (config) return postcssPlugins(folder, config.root.get('plugins'), config.place);
    const manifest = (await one.manifest())?.fields.postcss
      ? await Config.read(one.files, one.at('package.json'))
      : undefined;
    if (manifest) return postcssPlugins(folder, manifest.root.get('postcss', 'plugins'), manifest.place);
  }
  return [];
}

export async function postcssBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  for (const command of await folder.commands(/^postcss$/)) {
    const { place } = command;
    const hasOwn = command.arguments.some((word) => /^(-u|--use|--config)/.test(word));
    const entries = await folder.existing(
      operandsOf(command, /^(-[od]|--(output|dir))$/).map((name) => folder.at(name)),
    );
    builds.push({
      tool: 'PostCSS',
      place,
      entries,
      styles: hasOwn ? [{ tool: 'PostCSS', place }] : await configuredPostcss(folder),
    });
  }
  return builds;
}

/** A configuration that nothing is seen to run. */
export async function loosePostcss(folder: Folder): Promise<Build[]> {
  const [config] = await folder.configs(CONFIG);
  const stages = config && [
    ...postcssPlugins(folder, config.root.get('plugins'), config.place),
    { tool: 'PostCSS', place: config.place },
  ];
  return config ? [{ tool: 'PostCSS', place: config.place, styles: stages }] : [];
}

export const postcssWith = async (folder: Folder, plugins: Setting | undefined, place: Place): Promise<Stage[]> => [
  ...postcssPlugins(folder, plugins ?? new Setting(), place),
  ...(await configuredPostcss(folder)),
];
