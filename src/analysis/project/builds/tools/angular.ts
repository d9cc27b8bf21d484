import { escapeRegExp } from '../../../../core/wording.js';
import type { Build } from '../build.js';
import type { Folder } from '../folder.js';

/** Angular's own workspace, or a project of Nx. */
export async function angularBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  const isAngular =
    (await folder.names()).includes('angular.json') || (await folder.majorOf('@angular/core')) !== undefined;
  for (const config of isAngular ? await folder.configs(/^(angular|project)\.json$/) : []) {
    const isNx = config.path.endsWith('project.json');
    const start = isNx ? '' : folder.path;
    for (const project of isNx
      ? [config.root]
      : config.root
          .get('projects')
          .entries()
          .map(([, one]) => one)) {
      const target = project.get('architect').or(project.get('targets')).get('build');
      const options = target.get('options');
      const place = target.place ?? config.place;
      if (!/angular/.test(target.get('builder').or(target.get('executor')).texts().join())) continue;
      const polyfills = options.get('polyfills');
      const lists = ['styles', 'scripts'].flatMap((key) =>
        options
          .get(key)
          .items()
          .map((item) => item.get('input').or(item)),
      );
      const main = await folder.existing(options.get('browser').or(options.get('main')).paths(start));
      const others = await folder.existing([polyfills, ...lists].flatMap((setting) => setting.paths(start)));
      const [root = folder.path] = project.get('root').paths(start);
      const stage = { tool: 'Angular', place, level: { browserslistAt: root } };
      builds.push({
        tool: 'Angular',
        place,
        entries: [...others, ...main],
        folders: main.length > 0 ? undefined : project.get('sourceRoot').paths(start),
        isClosed: main.length > 0,
        bundles: true,
        scripts: [stage],
        styles: [stage],
        loads: polyfills.items().flatMap((item) => item.texts().map((name) => ({ name, place: item.place ?? place }))),
        server: {
          files: [options.get('server'), options.get('ssr', 'entry')]
            .flatMap((one) => one.paths(start))
            .map((path) => new RegExp(`^${escapeRegExp(path)}$`)),
        },
      });
    }
  }
  return builds;
}
