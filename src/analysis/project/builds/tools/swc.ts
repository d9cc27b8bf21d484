import { keysOfUsage } from '../../../../compat/core-js.js';
import { type Place, Setting } from '../../config/setting.js';
import type { Build, Compilation } from '../build.js';
import { type Folder, operandsOf } from '../folder.js';
import { stagesOfNames, stagesOfTargets } from '../levels.js';

export async function swcWith(folder: Folder, inline: Setting, start: Place): Promise<Compilation> {
  const [config] = (await Promise.all(folder.chain.map((one) => one.configs(/^\.swcrc$/)))).flat();
  const options = Setting.anyOf([inline, ...(config?.root.items() ?? [])]);
  const env = options.get('env');
  const place = env.place ?? config?.place ?? start;
  if (!env.isSet) return { scripts: stagesOfNames('SWC', options.get('jsc', 'target'), place, { edition: 5 }) };
  const [mode, version] = [env.get('mode').texts(), env.get('coreJs').texts()[0]];
  return {
    scripts: stagesOfTargets('SWC', env.get('targets'), place, { browserslistAt: folder.path, edition: 5 }),
    polyfills: mode.includes('usage') ? [{ keys: keysOfUsage(version), place }] : [],
    coreJs: mode.includes('entry') ? version : undefined,
  };
}

export async function swcBuilds(folder: Folder): Promise<Build[]> {
  return Promise.all(
    (await folder.commands(/^swc$/)).map(async (command) => ({
      tool: 'SWC',
      place: command.place,
      folders: await folder.existingFolders(operandsOf(command, /^(-[doC]|--(out-\w+|config(-file)?))$/)),
      ...(command.arguments.some((word) => /^(-C|--config)/.test(word))
        ? { scripts: [{ tool: 'SWC', place: command.place }] }
        : await swcWith(folder, new Setting(), command.place)),
    })),
  );
}
