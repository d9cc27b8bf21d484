// A build may write its scripts twice, and the page then picks for each browser.
import { posix } from 'node:path';
import type { Target } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import type { Files } from '../../core/files.js';
import type { Problem } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { holdsScripts } from '../../syntax/file-kinds.js';
import { attributeOf } from '../../syntax/html.js';
import { typeOf } from '../../syntax/template.js';
import { getsModernBundle } from '../project/builds/two-bundles.js';
import { isPage } from '../project/loading.js';
import { scriptPathIn } from '../project/resolve.js';
import { templateOf } from '../templates.js';

/** Files that run together, and the browsers that get them. */
export interface Bundle {
  checked: string[];
  /** Those that the providers may read: the checked ones, and the pages that load them. */
  seen: string[];
  targets: readonly Target[];
}

const LEGACY_CHUNK = /-legacy[.-][^/]*$/;
/** Next.js serves this one as `nomodule`, from pages that it writes only when they are asked for. */
const NEXT_FALLBACK = /(^|\/)static\/chunks\/polyfills-[^/]*\.js$/;
/** plugin-legacy's test for the modern bundle has asked for this since its version 8. */
const NEWER_PROBE = 'import.meta.resolve not supported';

export async function bundlesAmong(files: Files, paths: string[], targets: readonly Target[]): Promise<Bundle[]> {
  const lacks = (target: Target, form: string): boolean =>
    scriptSupport(targets).lacksOn(target, 'details', form) === true;
  if (paths.some((path) => NEXT_FALLBACK.test(path))) {
    const others = paths.filter((path) => !NEXT_FALLBACK.test(path));
    return [
      { checked: others, seen: others, targets: targets.filter((one) => !lacks(one, 'module-script')) },
      { checked: others, seen: paths, targets: targets.filter((one) => lacks(one, 'module-script')) },
    ].filter((bundle) => bundle.targets.length > 0);
  }
  const scripts = paths.filter((path) => holdsScripts(path) && !isPage(path));
  const textOf = async (path: string): Promise<string> => (await files.textIfReadable(path))?.text ?? '';
  const legacy = scripts.filter((path) => LEGACY_CHUNK.test(path));
  const isTwice =
    legacy.length < scripts.length &&
    (await Promise.all(legacy.map(textOf))).some((text) => text.includes('System.register('));
  if (!isTwice) return [{ checked: paths, seen: paths, targets }];

  const others = paths.filter((path) => !LEGACY_CHUNK.test(path) || !holdsScripts(path));
  const isNewer = (await Promise.all(others.filter(holdsScripts).map(textOf))).some((text) =>
    text.includes(NEWER_PROBE),
  );
  const isModern = (target: Target): boolean =>
    getsModernBundle(target, isNewer ? Infinity : 0) ??
    !['dynamic-import', 'async-iteration'].some((form) => lacks(target, form));
  return [
    { checked: legacy, seen: legacy, targets: targets.filter((target) => !isModern(target)) },
    { checked: others.filter((path) => scripts.includes(path)), seen: others, targets: targets.filter(isModern) },
    { checked: others.filter((path) => !scripts.includes(path)), seen: paths, targets },
  ].filter((bundle) => bundle.targets.length > 0);
}

/** Whether a problem is syntax in the script that plugin-legacy means old browsers to fail on. */
export function isInProbe({ path, text }: Source, { rule, start }: Problem): boolean {
  const isSyntax = isPage(path) && rule.startsWith('es5/');
  const { fragments = [] } = isSyntax ? templateOf(path, text) : {};
  return fragments.some(
    (one) =>
      one.locate(0) <= start &&
      start < one.locate(one.text.length) &&
      /__vite_is_modern_browser ?= ?(true|!0)/.test(one.text),
  );
}

/** The pages, and the scripts that they load as classic ones. Those share their top-level names. */
export async function classicAmong(files: Files, paths: readonly string[]): Promise<Set<string>> {
  const pages = paths.filter(isPage);
  const names = new Set<string>();
  for (const page of pages) {
    const { text = '' } = (await files.textIfReadable(page)) ?? {};
    for (const element of templateOf(page, text).elements) {
      const address = element.name === 'script' && typeOf(element) !== 'module' && attributeOf(element, 'src')?.value;
      if (address) names.add(posix.basename(scriptPathIn(address) ?? ''));
    }
  }
  return new Set([...pages, ...paths.filter((path) => names.has(posix.basename(path)))]);
}
