import type { Build, Level } from '../build.js';
import { type Folder, operandsOf, optionOf } from '../folder.js';

export async function lightningcssBuilds(folder: Folder): Promise<Build[]> {
  return Promise.all(
    (await folder.commands(/^lightningcss$/)).map(async (command) => {
      const [tool, { place }] = ['Lightning CSS', command];
      const targets = optionOf(command, '-t', '--targets');
      const level: Level = command.arguments.includes('--browserslist')
        ? { browserslistAt: folder.path, browsers: ['defaults'] }
        : { browsers: targets ? [targets] : [] };
      const sources = operandsOf(command, /^(-[odt]|--(output-\w+|targets))$/).map((name) => folder.at(name));
      return { tool, place, entries: await folder.existing(sources), styles: [{ tool, place, level }] };
    }),
  );
}
