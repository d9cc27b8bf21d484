import type { Config } from '../../config/setting.js';
import type { Build } from '../build.js';
import type { Folder } from '../folder.js';

/** What Remix, or React Router as a framework, adds to a build of Vite's. */
export async function remix(folder: Folder, vite: Config): Promise<Partial<Build> | undefined> {
  if (!vite.loads(/^@(remix-run|react-router)\/dev/)) return undefined;
  const [own = vite] = await folder.configs(/^react-router\.config\.[jt]s$/);
  const [app = folder.at('app')] = own.anywhere('appDirectory').paths(folder.path);
  return {
    tool: 'Remix',
    folders: [app],
    isServerFile: (path) => /\.server(\.[jt]sx?$|\/)/.test(path),
    serverExports: (path) =>
      path.startsWith(`${app}/routes/`) || path.startsWith(`${app}/root.`) ? ['loader', 'action', 'headers'] : [],
  };
}
