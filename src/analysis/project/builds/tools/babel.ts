import { keysOfCoreJs, keysOfUsage } from '../../../../compat/core-js.js';
import { own } from '../../../../core/collections.js';
import { declaredKeys } from '../../../js/polyfills/keys.js';
import { Config, type Place, Setting } from '../../config/setting.js';
import { type Build, type Compilation, together, unread } from '../build.js';
import { type Folder, operandsOf } from '../folder.js';
import { stagesOfTargets } from '../levels.js';

const CONFIG = /^(\.babelrc|babel\.config)(\.(json|[cm]?[jt]s))?$/;
const ENV = /^(@babel\/|babel-)?(preset-)?env$/;
/** These wrap preset-env. Vue's and Nuxt's add core-js by usage, unless they are told not to. */
const LIKE_ENV = /react-app|next\/babel/;
const INJECTING = /^@(vue\/(app|cli-plugin-babel\/preset|babel-preset-app)|nuxt\/babel-preset-app)$/;
const LOWERS_NOTHING = /(typescript|react|flow|solid|preact|minify|jsx|css-prop)$/;

/** Plugins that replace each call of one built-in. */
const REPLACING: Record<string, string> = {
  'object-assign': 'Object.assign',
  'array-includes': 'Array.includes',
  'object-set-prototype-of-to-assign': 'Object.setPrototypeOf',
  'array-from': 'Array.from',
};
/** Plugins that lower something whose name they do not hold. */
const LOWERING: Record<string, string[]> = {
  'class-properties': ['class-field', 'private-member'],
  'private-methods': ['private-member'],
  'class-static-block': ['static-block'],
  'object-rest-spread': ['object-spread'],
  'block-scoping': ['const', 'let'],
  'async-generator-functions': ['async-iteration'],
  'async-to-generator': ['async'],
  'async-to-promises': ['async'],
  'exponentiation-operator': ['exponent'],
  regenerator: ['generator'],
  parameters: ['default-parameter', 'rest-parameter'],
  classes: ['class', 'super'],
  'shorthand-properties': ['method-shorthand', 'property-shorthand'],
  'computed-properties': ['computed-key'],
};

const shortName = (plugin: string): string =>
  plugin.replace(/^(@babel\/|babel-)?(plugin-)?((transform|proposal)-)?/, '');
const formsOf = (plugin: string): string[] =>
  own(LOWERING, shortName(plugin)) ?? [shortName(plugin).replace(/(-operator)?s?$/, '')];

/** `corejs: 3` means 3.0, whichever version is installed. */
export const coreJsVersionIn = (option: Setting): string | undefined => option.get('version').or(option).texts()[0];

/** preset-env, or what stands for it. `folder` is where Babel runs. */
export function presetEnv(folder: Folder, options: Setting, place: Place, usageByDefault = false): Compilation {
  const mode = options.get('useBuiltIns');
  const corejs = options.get('corejs');
  const version = coreJsVersionIn(corejs) ?? (corejs.isSet || usageByDefault ? undefined : '2');
  const isByUsage = mode.isSet ? mode.texts().includes('usage') : usageByDefault;
  const targets = options.get('targets');
  const isEmpty = targets.isKnown && targets.texts().length + targets.entries().length === 0;
  const byDefault = { browserslistAt: folder.path, edition: 5 };
  const stages = options.get('forceAllTransforms').truth
    ? [{ tool: 'Babel', place, level: { edition: 5 } }]
    : stagesOfTargets('Babel', isEmpty ? new Setting() : targets, place, byDefault);
  const only = options.get('include').texts().flatMap(formsOf);
  return {
    scripts: [...stages, ...(only.length > 0 ? [{ tool: 'Babel', place, only }] : [])].map((stage) => ({
      ...stage,
      rewritesPatterns: true,
    })),
    polyfills: isByUsage ? [{ keys: keysOfUsage(version), place: mode.place ?? place }] : [],
    coreJs: mode.texts().includes('entry') ? version : undefined,
  };
}

function ofOptions(folder: Folder, options: Setting, place: Place): Compilation {
  const all = Setting.anyOf([options, options.get('env', 'production'), ...options.get('overrides').items()]);
  const listed = (key: string): { name: string; given: Setting; at: Place }[] =>
    all
      .get(key)
      .items()
      .flatMap((item) => item.choices())
      .filter(({ truth }) => truth !== false)
      .map((item) => {
        const [name, given = new Setting()] = item.items();
        return { name: name?.name ?? '', given, at: item.place ?? place };
      });
  const presets = listed('presets').map(({ name, given, at }): Compilation => {
    const withTargets = given.get('targets').isSet ? given : Setting.anyOf([given, options]);
    if ([ENV, LIKE_ENV, INJECTING].some((kind) => kind.test(name)))
      return presetEnv(folder, withTargets, at, INJECTING.test(name));
    if (/(es2015|latest)(-\w+)?$/.test(name))
      return { scripts: [{ tool: 'Babel', place: at, level: { edition: 5 }, rewritesPatterns: true }] };
    return LOWERS_NOTHING.test(name) ? { scripts: [] } : unread('Babel', at);
  });
  const plugins = listed('plugins').map(({ name, given, at }): Compilation => {
    const corejs = given.get('corejs');
    const api = own(REPLACING, shortName(name));
    const injects = shortName(name) === 'polyfill-corejs3' || (shortName(name) === 'runtime' && corejs.truth);
    const keys = injects ? keysOfCoreJs('stable') : api ? declaredKeys(api) : [];
    return {
      scripts: [{ tool: 'Babel', place: at, only: formsOf(name) }],
      polyfills: keys.length > 0 ? [{ keys, place: at }] : [],
    };
  });
  return together([...presets, ...plugins, ...(all.get('extends').isSet ? [unread('Babel', place)] : [])]);
}

/** Babel's own configuration in one folder. */
async function configIn(folder: Folder): Promise<{ options: Setting; place: Place } | undefined> {
  const [config] = await folder.configs(CONFIG);
  if (config) return { options: config.root, place: config.place };
  const manifest = (await folder.manifest())?.fields.babel
    ? await Config.read(folder.files, folder.at('package.json'))
    : undefined;
  const options = manifest?.root.get('babel');
  return options?.place && { options, place: options.place };
}

/** What Babel does by the nearest configuration. Nothing where there is none. */
export async function configuredBabel(folder: Folder): Promise<Compilation | undefined> {
  for (const one of folder.chain) {
    const config = await configIn(one);
    if (config) return ofOptions(folder, config.options, config.place);
  }
  return undefined;
}

/** Babel as a loader or a plugin, with options of its own. */
export async function babelWith(folder: Folder, options: Setting, place: Place): Promise<Compilation> {
  const inline = ofOptions(folder, options, place);
  const isElsewhere = options.get('configFile').texts().length > 0;
  const configured =
    options.get('babelrc').truth === false && inline.scripts.length > 0 ? undefined : await configuredBabel(folder);
  const whole = together([
    inline,
    ...(configured ? [configured] : []),
    ...(isElsewhere ? [unread('Babel', place)] : []),
  ]);
  // A configuration may lie nearer to the source than to the bundler's.
  return configured || inline.scripts.length > 0 ? whole : unread('Babel', place);
}

export async function babelBuilds(folder: Folder): Promise<Build[]> {
  const builds: Build[] = [];
  for (const command of await folder.commands(/^babel$/)) {
    const sources = operandsOf(command, /^(-[dox]|--(out-\w+|extensions|ignore|only|presets|plugins|config-file))$/);
    const hasOwn = command.arguments.some((word) => /^--(presets|plugins|config-file)/.test(word));
    const compilation = (!hasOwn && (await configuredBabel(folder))) || unread('Babel', command.place);
    builds.push({
      tool: 'Babel',
      place: command.place,
      folders: await folder.existingFolders(sources),
      ...compilation,
    });
  }
  return builds;
}

/** A configuration that nothing is seen to run. Its polyfills count, but it may be a test runner's, so its targets do not. */
export async function looseBabel(folder: Folder): Promise<Build[]> {
  const config = await configIn(folder);
  if (!config) return [];
  const { polyfills, coreJs, scripts } = ofOptions(folder, config.options, config.place);
  return [
    {
      tool: 'Babel',
      place: config.place,
      polyfills,
      coreJs,
      scripts: [...scripts, { tool: 'Babel', place: config.place }],
    },
  ];
}
