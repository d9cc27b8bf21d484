import type { Config } from '../../config/setting.js';
import { type Build, pathsIn } from '../build.js';
import type { Folder } from '../folder.js';

/** What SvelteKit adds to a build of Vite's. */
export async function svelteKit(folder: Folder, vite: Config): Promise<Partial<Build> | undefined> {
  if (!vite.loads(/^@sveltejs\/kit/)) return undefined;
  const [config] = await folder.configs(/^svelte\.config\.[cm]?[jt]s$/);
  const kit = config?.root.get('kit');
  const [lib = folder.at('src/lib')] = kit?.get('files', 'lib').paths(folder.path) ?? [];
  const aliases = kit
    ?.get('alias')
    .entries()
    .flatMap(([name, to]) =>
      to.paths(folder.path).map((path) => ({ find: name.replace(/\/\*$/, ''), path: path.replace(/\/\*$/, '') })),
    );
  return {
    tool: 'SvelteKit',
    folders: [folder.at('src')],
    aliases: [{ find: '$lib', path: lib }, ...(aliases ?? [])],
    server: { files: [/(\.|\/\+)server\.[jt]s$|\.remote\.[jt]s$/, pathsIn(`${lib}/server`)] },
  };
}
