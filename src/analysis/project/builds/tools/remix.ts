import type { Config } from '../../config/setting.js';
import { type Build, pathsIn } from '../build.js';
import type { Folder } from '../folder.js';

/** What Remix, or React Router as a framework, adds to a build of Vite's. */
export async function remix(folder: Folder, vite: Config): Promise<Partial<Build> | undefined> {
  if (!vite.loads(/^@(remix-run|react-router)\/dev/)) return undefined;
  const [own = vite] = await folder.configs(/^react-router\.config\.[jt]s$/);
  const [app = folder.at('app')] = own.anywhere('appDirectory').paths(folder.path);
  return {
    tool: 'Remix',
    folders: [app],
    server: {
      files: [/\.server(\.[jt]sx?$|\/)/],
      exports: { files: pathsIn(app, /routes\/|root\./), names: ['loader', 'action', 'headers'] },
    },
  };
}
