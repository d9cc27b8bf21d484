import { words } from '../../../../core/collections.js';
import { declaredKeys } from '../../../js/polyfills/keys.js';
import { keysOfEntry } from '../../../js/polyfills/packages.js';
import { type Build, pathsIn } from '../build.js';
import type { Folder } from '../folder.js';
import { configuredBabel } from './babel.js';

const FOR_ALL = `String.trimStart String.trimEnd Symbol.description Array.flat Array.flatMap Array.at Promise.finally
  Object.fromEntries Object.hasOwn URL.canParse`;
/** These come in a `nomodule` script. */
const WITHOUT_MODULES = `fetch URL URLSearchParams Object.assign Object.entries Object.values Promise Promise.allSettled Map Set
  WeakMap WeakSet Symbol Reflect Array.from Array.of Array.find Array.findIndex Array.includes Array.fill String.includes
  String.startsWith String.endsWith String.repeat String.padStart String.padEnd String.matchAll String.replaceAll`;

const SERVER_FILE =
  /(src\/)?(pages\/api\/|app\/(.*\/)?(route|sitemap|robots|(opengraph|twitter)-image)\.\w+$|(middleware|proxy|instrumentation)\.\w+$)/;
const SERVER_EXPORTS = 'getServerSideProps getStaticProps getStaticPaths generateMetadata generateStaticParams';

export async function nextBuilds(folder: Folder): Promise<Build[]> {
  const [config] = await folder.configs(/^next\.config\.[cm]?[jt]s$/);
  const place = (config ?? (await folder.commands(/^next$/))[0])?.place;
  if (!place) return [];
  const major = (await folder.majorOf('next')) ?? Infinity;
  const browsers =
    major >= 16
      ? ['chrome 111', 'edge 111', 'firefox 111', 'safari 16.4']
      : major >= 13
        ? ['chrome 64', 'edge 79', 'firefox 67', 'opera 51', 'safari 12']
        : ['ie 11'];
  const stage = { tool: 'Next.js', place, level: { browserslistAt: major >= 13 ? folder.path : undefined, browsers } };
  const babel = await configuredBabel(folder);
  return [
    {
      tool: 'Next.js',
      place,
      bundles: true,
      configs: config?.paths,
      folders: await folder.existingFolders(['src/app', 'src/pages', 'app', 'pages']),
      scripts: [stage, ...(babel?.scripts ?? [])],
      styles: [{ tool: 'Next.js', place }],
      polyfills: [
        { keys: words(FOR_ALL).flatMap(declaredKeys), place },
        {
          keys: words(WITHOUT_MODULES).flatMap(keysOfEntry),
          place,
          onlyIn: { bundle: 'nomodule' },
        },
        ...(babel?.polyfills ?? []),
      ],
      server: {
        files: [pathsIn(folder.path, SERVER_FILE)],
        readsMarks: true,
        exports: { files: pathsIn(folder.path, /(src\/)?(pages|app)\//), names: words(SERVER_EXPORTS) },
      },
    },
  ];
}
