import type { Target } from '../compat/browsers.js';
import type { Lack } from '../compat/table.js';
import { ContentMemory, ROOM_FOR_TREES } from '../core/remember.js';
import { firstIndexAbove } from '../core/source.js';
import { attributeOf } from '../syntax/html.js';
import { cover, renderings } from '../syntax/template-tags.js';
import { type Fragment, parseTemplate, type Template, typeOf } from '../syntax/template.js';
import { type Graph, OPEN } from './js/guards/graph.js';
import { LAST, type Load } from './steps.js';

const recent = new ContentMemory<Template>(ROOM_FOR_TREES);

export function templateOf(path: string, text: string): Template {
  return recent.get(text, path.slice(path.lastIndexOf('/') + 1), () => parseTemplate(path, text));
}

export function piecesOfTemplate(
  path: string,
  text: string,
  languages: readonly Fragment['language'][],
): { text: string; fragment: Fragment }[] {
  return templateOf(path, text)
    .fragments.filter(({ language }) => languages.includes(language))
    .flatMap((fragment) =>
      renderings(withoutLoneValues(fragment), fragment.tags).map((one) => ({ text: one, fragment })),
    );
}

const NAMES_TEMPLATE = /^[-+~#>=@\s]*(extends|include|require|import|render|layout|inherit|embed|template)(_once)?\b/;

/** What a page's own tags load. `withoutModules` are the targets that skip a module and run a `nomodule` script. */
export function pageOutlineOf(
  path: string,
  text: string,
  graph: Graph,
  targets: readonly Target[],
  withoutModules: readonly Lack[] = [],
): { loads: Load[]; isWholePage: boolean; loadsUnnamed: boolean } {
  const { elements, tags, comments } = templateOf(path, text);
  const scripts = elements.filter(({ name }) => name === 'script');
  const fallback = scripts.find((script) => attributeOf(script, 'nomodule'));
  const older = withoutModules.map(({ target }) => target.label);
  // iOS 10.3 has modules, and runs a `nomodule` script too.
  const newer = targets
    .filter(({ label }) => !older.includes(label) && !/^(iOS|Safari) 10/.test(label))
    .map(({ label }) => label);
  const loads = scripts.flatMap((script): Load | [] => {
    const { offsets } = attributeOf(script, 'src') ?? {};
    if (!offsets) return [];
    const isModule = typeOf(script) === 'module';
    const skipping = attributeOf(script, 'nomodule') ? newer : isModule && fallback ? older : [];
    const guard =
      skipping.length > 0
        ? graph.add({ is: 'evidence', kind: 'module-fallback', at: script.start, targets: skipping })
        : OPEN;
    const time = attributeOf(script, 'async')
      ? undefined
      : script.start + (isModule || attributeOf(script, 'defer') ? LAST : 0);
    const name = text.slice(offsets[0], offsets.at(-1)).replaceAll('&amp;', '&');
    return { name, how: 'address', isBare: true, at: script.start, time, guard };
  });
  const inAttributes = elements.flatMap(({ attributes }) => attributes);
  const starts = inAttributes.map(({ start }) => start);
  const outer = tags.filter(
    (tag) => tag.kind !== 'comment' && tag.start >= (inAttributes[firstIndexAbove(starts, tag.start) - 1]?.end ?? 0),
  );
  for (const { content, start: at } of outer) {
    for (const [, name = ''] of content.slice(0, 10_000).matchAll(/["']([^"'\s]+)["']/g)) {
      const isScript = /\.m?js($|\?)/.test(name);
      const how = isScript
        ? 'address'
        : NAMES_TEMPLATE.test(content)
          ? 'template'
          : /^\W*javascript/.test(content)
            ? 'directive'
            : undefined;
      if (how) loads.push({ name, how, isBare: true, at, guard: OPEN });
    }
  }
  const isWholePage = /^\s*<!doctype/i.test(text) || elements.some(({ name }) => name === 'html');
  // A comment may be an include of the server's, or hold scripts for old Internet Explorer.
  const hasMore =
    comments.some((comment) => /^#include|^\[if /.test(comment.text)) ||
    scripts.some((one) => attributeOf(one, 'data-main'));
  return { loads, isWholePage, loadsUnnamed: !isWholePage || outer.length > 0 || hasMore };
}

/** A tag that prints whole declarations or statements would otherwise be read as the start of the next one. */
function withoutLoneValues({ text, tags, language }: Fragment): string {
  const isLone = ({ start, end }: { start: number; end: number }): boolean => {
    const before = text.slice(Math.max(0, start - 200), start).trimEnd();
    const after = text.slice(end, end + 200);
    return language === 'style'
      ? /(^|[;{}])$/.test(before) && /^(\s+[^\s{:]|\s*[;}]|\s*$)/.test(after)
      : /(^|[;}])$/.test(before) && /^\s+[\w$]/.test(after);
  };
  return cover(
    text,
    tags.filter((tag) => tag.kind === 'value' && isLone(tag)),
    () => ' ',
  );
}
