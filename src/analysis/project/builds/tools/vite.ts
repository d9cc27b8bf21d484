import { keysOfCoreJs, keysOfUsage } from '../../../../compat/core-js.js';
import { keysOfLoad } from '../../../js/polyfills/packages.js';
import { type Config, type Place, Setting } from '../../config/setting.js';
import type { Alias, Build, Compilation, Level, Stage } from '../build.js';
import type { Folder } from '../folder.js';
import { levelOfNames, stagesOfNames, stagesOfTargets } from '../levels.js';
import { since } from '../two-bundles.js';
import { postcssWith } from './postcss.js';
import { remix } from './remix.js';
import { svelteKit } from './sveltekit.js';

/** `build.target` where none is set, from each major version on. */
const DEFAULTS: [number, string][] = [
  [8, 'chrome111,edge111,firefox114,safari16.4,ios16.4'],
  [7, 'chrome107,edge107,firefox104,safari16'],
  [4, 'es2020,chrome87,edge88,firefox78,safari14'],
  [0, 'es2019,chrome87,edge88,firefox78,safari13'],
];

export const defaultLevelOf = (major: number): Level | undefined => levelOfNames(since(DEFAULTS, major));

/** What Vite's settings say, wherever they stand. */
export async function viteFacts(folder: Folder, options: Setting, place: Place, major: number) {
  const stagesOf = (target: Setting): Stage[] => {
    const [name = ''] = target.texts();
    if (!/^(modules|baseline-widely-available)$/.test(name))
      return stagesOfNames('Vite', target, place, defaultLevelOf(major));
    return [{ tool: 'Vite', place: target.place ?? place, level: defaultLevelOf(name === 'modules' ? 6 : major) }];
  };
  const [target, css] = [options.get('build', 'target'), options.get('css')];
  const alias = options.get('resolve', 'alias');
  const aliasOf = (find: string | RegExp | undefined, to: Setting): Alias[] =>
    find ? to.paths(folder.path).map((path) => ({ find, path })) : [];
  return {
    bundles: true,
    scripts: stagesOf(target),
    styles: [
      ...stagesOf(options.get('build', 'cssTarget').or(target)),
      { tool: 'Vite', place, only: ['prefixes'] },
      ...(css.get('lightningcss', 'targets').isSet
        ? [{ tool: 'Lightning CSS', place, level: { browserslistAt: folder.path } }]
        : []),
      ...(await postcssWith(folder, css.get('postcss', 'plugins'), place)),
    ],
    aliases: alias
      .items()
      .flatMap((item) =>
        item.get('replacement').isSet
          ? aliasOf(item.get('find').pattern ?? item.get('find').texts()[0], item.get('replacement'))
          : item.entries().flatMap(([find, to]) => aliasOf(find, to)),
      ),
  } satisfies Partial<Build>;
}

/** plugin-legacy makes a second bundle with Babel. Each bundle has polyfills of its own. */
async function legacyBundle(folder: Folder, config: Config): Promise<Compilation | undefined> {
  const [call] = config.calls(/plugin-legacy/);
  if (!call) return undefined;
  const {
    place,
    arguments: [options = new Setting()],
  } = call;
  const major = (await folder.majorOf('@vitejs/plugin-legacy')) ?? 0;
  const keysOf = (setting: Setting, additional: string, byDefault: boolean): string[] => [
    ...(setting.texts().length > 0
      ? setting.texts().flatMap((name) => keysOfCoreJs(name.includes('/') ? name : `modules/${name}`))
      : (setting.isSet ? setting.truth !== false : byDefault)
        ? keysOfUsage()
        : []),
    ...[additional, 'additionalPolyfills'].flatMap((key) =>
      options
        .get(key)
        .texts()
        .flatMap((name) => keysOfLoad({ name, how: 'module' }, true)),
    ),
  ];
  const hasLegacy = options.get('renderLegacyChunks').truth !== false;
  const hasModern = options.get('renderModernChunks').truth !== false;
  const byDefault = { browserslistAt: folder.path, browsers: ['last 2 versions and not dead, > 0.3%, Firefox ESR'] };
  return {
    scripts: [
      ...stagesOfTargets('plugin-legacy', options.get('targets'), place, byDefault).map((stage) => ({
        ...stage,
        rewritesPatterns: true,
      })),
      { tool: 'plugin-legacy', place, only: hasLegacy ? ['module-script'] : [] },
    ],
    polyfills: [
      {
        keys: hasLegacy ? keysOf(options.get('polyfills'), 'additionalLegacyPolyfills', true) : [],
        place,
        onlyIn: hasModern ? { bundle: 'legacy', major } : undefined,
      },
      {
        keys: keysOf(options.get('modernPolyfills'), 'additionalModernPolyfills', false),
        place,
        onlyIn: hasLegacy ? { bundle: 'modern', major } : undefined,
      },
    ],
  };
}

export async function viteBuilds(folder: Folder): Promise<Build[]> {
  const commands = await folder.commands(/^(vite|vp)$/);
  const configs = await folder.configs(/^vite\b.*config.*\.[cm]?[jt]s$/, commands);
  const major = configs.length + commands.length > 0 ? ((await folder.majorOf('vite')) ?? Infinity) : 0;
  const builds: Build[] = [];
  for (const config of configs.length > 0 ? configs : commands.slice(0, 1).map(() => undefined)) {
    const [options, place] = [config?.root ?? new Setting(), (config ?? commands[0])?.place as Place];
    const [root = folder.path] = options.get('root').paths(folder.path);
    const build = options.get('build');
    const plugged =
      config
        ?.calls(/^laravel-vite-plugin$/)
        .flatMap(({ arguments: [first] }) => (first ? first.get('input').or(first) : [])) ?? [];
    const input = Setting.anyOf([
      build.get('rollupOptions', 'input'),
      build.get('rolldownOptions', 'input'),
      build.get('lib', 'entry'),
      ...plugged,
    ]);
    // Paths start where the command runs, which may be a package further up.
    const starts = [root, ...folder.chain.map(({ path }) => path)];
    const named = await folder.existing(starts.flatMap((start) => input.paths(start)));
    const entries = named.length > 0 ? named : await folder.existing([`${root}/index.html`.replace(/^\//, '')]);
    const framework = config && ((await svelteKit(folder, config)) ?? (await remix(folder, config)));
    const isRuby = config?.loads(/^vite-plugin-(ruby|rails)$/);
    // Without any of these, the file only sets up Vitest.
    if (
      entries.length === 0 &&
      !framework &&
      !isRuby &&
      !build.isSet &&
      !commands.some((one) => one.arguments.includes('build'))
    )
      continue;
    const facts = await viteFacts(folder, options, place, major);
    const legacy = config && (await legacyBundle(folder, config));
    const isHandedOn = config?.loads(/plugin-babel|plugin-swc|unplugin-swc|browserslist-to-esbuild/);
    builds.push({
      tool: 'Vite',
      place,
      entries,
      folders: isRuby ? await folder.existingFolders(['app/frontend', 'app/javascript']) : undefined,
      isForNode:
        build.get('ssr').truth === true ||
        facts.scripts.length === 0 ||
        /^node/.test(build.get('target').texts().join()),
      configs: config?.paths,
      ...facts,
      ...framework,
      aliases: [...facts.aliases, ...(framework?.aliases ?? [])],
      scripts: [...(legacy?.scripts ?? []), ...facts.scripts, ...(isHandedOn ? [{ tool: 'Vite', place }] : [])],
      styles: [
        ...facts.styles,
        ...(legacy ? [{ tool: 'plugin-legacy', place, level: { browsers: ['chrome 61'] } }] : []),
        ...(config?.loads(/tailwind|unocss/) ? [{ tool: 'Vite', place }] : []),
      ],
      polyfills: legacy?.polyfills,
    });
  }
  return builds;
}
