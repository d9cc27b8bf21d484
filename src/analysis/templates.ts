import { ContentMemory, ROOM_FOR_TREES } from '../core/remember.js';
import { attributeOf } from '../syntax/html.js';
import { cover, renderings } from '../syntax/template-tags.js';
import { type Fragment, parseTemplate, type Template, typeOf } from '../syntax/template.js';
import type { Piece, ScriptTag } from './pieces.js';

const recent = new ContentMemory<Template>(ROOM_FOR_TREES);

export function templateOf(path: string, text: string): Template {
  return recent.get(text, path.slice(path.lastIndexOf('/') + 1), () => parseTemplate(path, text));
}

export function piecesOfTemplate(path: string, text: string, languages: readonly Fragment['language'][]): Piece[] {
  return templateOf(path, text)
    .fragments.filter(({ language }) => languages.includes(language))
    .flatMap((fragment) =>
      renderings(withoutLoneValues(fragment), fragment.tags).map((one) => ({ text: one, fragment })),
    );
}

export function scriptTagsOf(path: string, text: string): ScriptTag[] {
  const scripts = templateOf(path, text).elements.filter(({ name }) => name === 'script');
  const hasNoModule = scripts.some((script) => attributeOf(script, 'nomodule'));
  return scripts.map((script) => {
    const { offsets } = attributeOf(script, 'src') ?? {};
    const address = offsets && text.slice(offsets[0], offsets.at(-1)).replaceAll('&amp;', '&');
    return { address, hasFallback: hasNoModule && typeOf(script) === 'module' };
  });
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
