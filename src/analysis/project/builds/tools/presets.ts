import { uniqueBy } from '../../../../core/collections.js';
import { Setting } from '../../config/setting.js';
import { type Build, unread } from '../build.js';
import type { Folder } from '../folder.js';
import { configuredBabel, presetEnv } from './babel.js';

/** Tools that set up webpack and Babel for a project: the package, its name, and where it takes the source from. */
const PRESETS: [dependency: string, tool: string, entries: string[], folders: string[]][] = [
  ['react-scripts', 'Create React App', ['src/index'], ['src']],
  ['@vue/cli-service', 'Vue CLI', ['src/main'], ['src']],
  ['@wordpress/scripts', 'wp-scripts', [], ['src']],
  ['laravel-mix', 'Laravel Mix', [], ['resources/js', 'resources/assets/js', 'resources/sass', 'resources/css']],
  ...['shakapacker', '@rails/webpacker'].map((name): (typeof PRESETS)[number] => [
    name,
    'Webpacker',
    [],
    ['app/javascript', 'app/packs'],
  ]),
];

export async function presetBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  const place = { path: folder.at('package.json'), line: 1 };
  for (const [dependency, tool, entries, folders] of PRESETS) {
    if (!(await folder.dependsOn(dependency))) continue;
    builds.push({
      tool,
      place,
      entries: await folder.existing(entries.map((name) => folder.at(name))),
      folders: await folder.existingFolders(folders),
      bundles: true,
      ...((dependency !== 'react-scripts' && (await configuredBabel(folder))) ||
        presetEnv(folder, new Setting(), place)),
      styles: [{ tool, place }],
      aliases: tool === 'Vue CLI' ? [{ find: '@', path: folder.at('src') }] : [],
    });
  }
  return builds;
}

const UNREAD_CONFIG =
  /^(gulpfile|Gruntfile|ember-cli-build|gatsby-config|(astro|tsup|tsdown|rslib|rsbuild|stencil|quasar|wxt|brunch|farm|vant)[.-]config)\b/i;

/** Tools for which there is no adapter. They may lower anything, so the policy's word stands. */
export async function unreadBuilds(folder: Folder): Promise<Build[]> {
  const files = (await folder.names()).filter((name) => UNREAD_CONFIG.test(name));
  const commands = await folder.commands(/^(browserify|microbundle|buble|tsup|tsdown|unbuild|bunchee|pkgroll|tsdx)$/);
  const babel = files.length + commands.length > 0 ? await configuredBabel(folder) : undefined;
  const tools = [
    ...files.map((name) => ({
      tool: name.replace(/(file|[.-]config|-build)?\..*/, ''),
      place: { path: folder.at(name), line: 1 },
    })),
    ...commands.map(({ program: tool, place }) => ({ tool, place })),
  ];
  return uniqueBy(tools, ({ tool }) => tool).map(({ tool, place }) => ({
    tool,
    place,
    ...babel,
    ...unread(tool, place),
    styles: [{ tool, place }],
  }));
}
