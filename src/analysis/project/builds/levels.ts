// The ways in which tools spell what they build for.
import { parseTarget } from '../../../compat/browsers.js';
import { LATEST_EDITION } from '../../../policy/groups.js';
import type { Place, Setting } from '../config/setting.js';
import type { Level, Stage } from './build.js';

/** The first browsers with `<script type="module">`. */
export const WITH_MODULES = ['chrome 61', 'edge 16', 'firefox 60', 'safari 10.1', 'ios_saf 10.3'];

/** `es2020`, `esnext` or `safari14`, as esbuild, Vite, SWC and tsc write them. Nothing if one is not understood. */
export function levelOfNames(names: readonly string[]): Level | undefined {
  const level: Required<Pick<Level, 'browsers'>> & Level = { browsers: [] };
  for (const name of names.flatMap((one) => one.toLowerCase().split(','))) {
    const [, engine = '', version = ''] = /^\s*([a-z]+?)(next|[\d.]+)\s*$/.exec(name) ?? [];
    const year = version === 'next' ? LATEST_EDITION : Number(version);
    if (engine === 'es')
      level.edition = Math.min(level.edition ?? Infinity, year > 5 && year < 2015 ? year + 2009 : Math.max(year, 5));
    else if (parseTarget(`${engine} ${version}`))
      level.browsers.push(`${engine.replace(/^ios$/, 'ios_saf')} ${version}`);
    else if (!/^(node|deno|hermes|rhino)$/.test(engine)) return undefined;
  }
  return level;
}

/** `targets` as Babel and SWC take it: queries, or the oldest version of each browser. */
function levelOfTargets(targets: Setting): Level | undefined {
  const entries = targets.entries().filter(([name]) => !/^(node|deno|electron|rhino|uglify)$/.test(name));
  if (![targets, ...targets.items(), ...entries.map(([, value]) => value)].every(({ isKnown }) => isKnown))
    return undefined;
  const browsers = entries.flatMap(([name, value]) => {
    if (name === 'esmodules') return value.truth ? WITH_MODULES : [];
    // From version 5, the WebView of Android is renewed with Chrome.
    const versions = value.texts().filter((version) => name !== 'android' || !/^([5-9]|[12]\d)\b/.test(version));
    return name === 'browsers'
      ? value.texts()
      : versions.map((version) => `${name.replace(/^ios$/, 'ios_saf')} ${version}`);
  });
  return { browsers: [...targets.texts(), ...browsers] };
}

/** A stage for each thing that a setting may be, or the default one. */
function stagesOf(read: (setting: Setting) => Level | undefined) {
  return (tool: string, setting: Setting, place: Place, byDefault: Level | undefined): Stage[] =>
    setting.isSet
      ? setting.choices().map((choice) => ({ tool, place: choice.place ?? place, level: read(choice) }))
      : [{ tool, place, level: byDefault }];
}

export const stagesOfTargets = stagesOf(levelOfTargets);
export const stagesOfNames = stagesOf((setting) =>
  setting.items().every(({ isKnown }) => isKnown) ? levelOfNames(setting.texts()) : undefined,
);
