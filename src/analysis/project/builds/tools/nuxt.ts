import { Setting } from '../../config/setting.js';
import { type Build, pathsIn } from '../build.js';
import type { Folder } from '../folder.js';
import { presetEnv } from './babel.js';
import { viteFacts } from './vite.js';

const FOLDERS = [
  'app',
  'assets',
  'components',
  'composables',
  'layouts',
  'middleware',
  'pages',
  'plugins',
  'store',
  'stores',
  'utils',
];

export async function nuxtBuilds(folder: Folder): Promise<Build[]> {
  const [config] = await folder.configs(/^nuxt\.config\.[cm]?[jt]s$/);
  if (!config) return [];
  const { root: options, place } = config;
  const major = (await folder.majorOf('nuxt')) ?? 3;
  const hasApp = major >= 4 && (await folder.existingFolders(['app'])).length > 0;
  const [source = hasApp ? folder.at('app') : folder.path] = options.get('srcDir').paths(folder.path);
  const servers = [folder.at('server'), `${source}/server`, folder.at('modules')];
  // Each release of Nuxt brings a Vite of its own choice. This is the oldest that the major has had.
  const vite = await viteFacts(folder, options.get('vite'), place, major >= 4 ? 7 : 4);
  return [
    {
      tool: 'Nuxt',
      place,
      configs: config.paths,
      entries: await folder.existing([folder.at('app.vue'), folder.at('error.vue')]),
      folders: source === folder.path ? await folder.existingFolders(FOLDERS) : [source],
      ...(major < 3 ? { bundles: true, ...presetEnv(folder, new Setting(), place, true) } : vite),
      styles: [{ tool: 'Nuxt', place }, ...vite.styles],
      aliases: [
        ...['~~', '@@'].map((find) => ({ find, path: folder.path })),
        ...['~', '@'].map((find) => ({ find, path: source })),
        ...options
          .get('alias')
          .entries()
          .flatMap(([find, to]) => to.paths(folder.path).map((path) => ({ find, path }))),
      ],
      server: { files: [...servers.map((start) => pathsIn(start)), /(^|\/)(plugins|components)\/.*\.server\.\w+$/] },
    },
  ];
}
