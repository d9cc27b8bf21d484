import { type Config, Setting } from '../../config/setting.js';
import { type Build, type Compilation, type Stage, together, unread } from '../build.js';
import { type Folder, folderAt } from '../folder.js';
import { babelWith } from './babel.js';
import { encoreBuild } from './encore.js';
import { esbuildStages } from './esbuild.js';
import { postcssWith } from './postcss.js';
import { swcWith } from './swc.js';
import { typescriptWith } from './typescript.js';

const CONFIG = /^(webpack|rspack)(?!\.mix)\b(?!.*\b(test|karma|spec)\b).*\.[cm]?[jt]s$/;
/** Loaders that lower syntax, with or without an adapter here. */
const LOADER =
  /^(builtin:)?(babel|swc|ts|esbuild|buble|awesome-typescript|@sucrase\/webpack)(-loader)(\?|$)|^(babel|happypack\/loader)$/;

async function compilationOf(
  folder: Folder,
  { text, place, object }: ReturnType<Config['mentions']>[number],
): Promise<Compilation> {
  const options = object.get('options').or(object.get('query'));
  if (text.includes('?')) return unread(text, place);
  if (/^babel/.test(text)) return babelWith(folder, options, place);
  if (/swc/.test(text)) return swcWith(folder, options, place);
  if (/^ts-/.test(text)) return typescriptWith(folder, options.get('configFile').texts()[0], place);
  // Without a target, this loader takes the one of tsconfig.json.
  return /^esbuild/.test(text) && options.get('target').isSet
    ? { scripts: esbuildStages(options, place) }
    : unread(text, place);
}

async function buildOf(folder: Folder, config: Config): Promise<Build> {
  const { place } = config;
  const options = Setting.anyOf(config.root.items());
  const rules = options.get('module', 'rules');
  const isRead = [
    rules,
    ...rules.items(),
    ...rules.items().flatMap((rule) => [rule.get('loader'), ...rule.get('use').items()]),
  ].every((one) => one.isKnown || one.name?.includes('css'));
  const beyond: Stage[] = isRead ? [] : [{ tool: 'webpack', place }];
  const compilation = together(await Promise.all(config.mentions(LOADER).map((one) => compilationOf(folder, one))));
  const postcss = config
    .mentions(/^postcss-loader/)
    .map(({ object, place: at }) =>
      postcssWith(folder, object.get('options', 'postcssOptions', 'plugins').or(object.get('options', 'plugins')), at),
    );
  const [context = folder.path] = options.get('context').paths(folder.path);
  const entry = options.get('entry').isKnown ? options.get('entry') : config.anywhere('entry');
  const entries = await folder.existing(entry.isSet ? entry.paths(context) : [folder.at('src/index')]);
  const listed = [entry, ...entry.entries().map(([, value]) => value)].flatMap((value) => value.items());
  return {
    tool: 'webpack',
    place,
    configs: config.paths,
    entries,
    bundles: true,
    isForNode: options.choices().every((one) => /^(async-)?node|^electron-main/.test(one.get('target').texts().join())),
    ...compilation,
    scripts: [...compilation.scripts, ...(compilation.scripts.length > 0 ? [] : beyond)],
    styles: [
      ...(await Promise.all(postcss)).flat(),
      ...beyond,
      ...config.mentions(/lightningcss|^(sass|less)-loader/).map(({ text: tool, place: at }) => ({ tool, place: at })),
    ],
    loads: listed.flatMap((item) => item.texts().map((name) => ({ name, place: item.place ?? place }))),
    aliases: options
      .get('resolve', 'alias')
      .entries()
      .flatMap(([find, to]) => to.paths(folder.path).map((path) => ({ find: find.replace(/\$$/, ''), path }))),
    modules: options.get('resolve', 'modules').paths(folder.path),
  };
}

export async function webpackBuilds(folder: Folder): Promise<Build[]> {
  const hasManifest = (await folder.manifest()) !== undefined;
  const apart = hasManifest ? await folder.existingFolders(['build', 'config', 'webpack', 'config/webpack']) : [];
  const configs = [
    ...(await folder.configs(CONFIG, await folder.commands(/^(webpack|rspack|encore)(-cli)?$/))),
    ...(await Promise.all(apart.map((path) => folderAt(folder.files, path).configs(CONFIG)))).flat(),
  ];
  // A part that another configuration merges in is read there.
  const whole = configs.filter(({ path }) => !configs.some((other) => other.paths.indexOf(path) > 0));
  return Promise.all(
    [...new Map(whole.map((config) => [config.path, config])).values()].map((config) =>
      config.loads(/webpack-encore/) ? encoreBuild(folder, config) : buildOf(folder, config),
    ),
  );
}
