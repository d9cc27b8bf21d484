import { missingImageFormat } from '../../analysis/styles/image-formats.js';
import { scriptSupport } from '../../compat/scripts.js';
import { styleSupport } from '../../compat/styles.js';
import { describeLacks } from '../../compat/table.js';
import { uniqueBy } from '../../core/collections.js';
import type { Problem } from '../../core/rule.js';
import { firstIndexAbove } from '../../core/source.js';
import { attributeOf, type Element } from '../../syntax/html.js';
import { cover, PLACEHOLDER, renderings } from '../../syntax/template-tags.js';
import { type Fragment, parseTemplate, type Template, typeOf } from '../../syntax/template.js';
import type { ApiProblem } from '../api/uses.js';
import { checkStyle } from '../css/check.js';
import { type Analysis, analyzeScript, type Environment } from '../legacy/script.js';

/** The script and style rules inside a template, at its own offsets, and the `html/` rules. */
export function analyzeTemplate(text: string, environment: Environment, whole?: 'script' | 'style'): Analysis {
  const template = parseTemplate(text, whole);
  const definitions = new Set<string>();
  const withoutModules = scriptSupport(environment.targets).missing('details', 'module-script');
  const inFragments = template.fragments.flatMap((fragment) => {
    // Only browsers that run modules see their code.
    if (fragment.language === 'module' && withoutModules) return [];
    const problems = renderings(withoutLoneValues(fragment), fragment.tags).flatMap((rendering) => {
      if (fragment.language === 'style') return checkStyle(rendering, environment.targets);
      const analysis = analyzeScript(rendering, environment, fragment.event);
      for (const key of fragment.attribute ? [] : analysis.definitions) definitions.add(key);
      return analysis.problems;
    });
    return uniqueBy(problems, ({ rule, start, end }) => `${rule} ${start} ${end}`).flatMap(relocator(fragment));
  });
  const modules =
    withoutModules && !template.elements.some((element) => attributeOf(element, 'nomodule'))
      ? template.elements.filter(isModule)
      : [];
  const moduleProblems = modules.map((element): Problem => {
    const { start, end } = attributeOf(element, 'type') ?? element;
    const message = `Module scripts are missing from ${describeLacks(withoutModules ?? [])}, so this script never runs.`;
    return { rule: 'html/module-script', start, end, anchor: attributeOf(element, 'src')?.value ?? 'inline', message };
  });
  return { problems: [...inFragments, ...moduleProblems, ...imageProblems(text, template, environment)], definitions };
}

const isModule = (element: Element): boolean => element.name === 'script' && typeOf(element) === 'module';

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

/** Moves a problem to the file's offsets, unless the template's tags may be what caused it. */
function relocator({ text, tags, locate, attribute, event }: Fragment): (problem: ApiProblem) => ApiProblem[] {
  const starts = tags.map(({ start }) => start);
  return (problem) => {
    const { rule, start, end, fix } = problem;
    const moved = { ...problem, start: locate(start), end: locate(end) };
    // In an attribute, a fix's quotes could end the value. Around tags, no fix is provable.
    moved.fix =
      attribute || tags.length > 0
        ? undefined
        : fix?.map((edit) => ({ ...edit, start: locate(edit.start), end: locate(edit.end) }));
    // Browsers forgive a stray word in a `style` attribute, and pages are full of them.
    if (rule === 'css/syntax' && attribute) moved.severity = 'warning';
    // `javascript:void()` and a bare `javascript:` are common ways to do nothing.
    if (rule === 'es5/syntax' && attribute && !event) return [];
    if (tags.length === 0) return [moved];

    if (rule === 'css/syntax') return [];
    if (rule === 'es5/syntax')
      return [
        {
          ...moved,
          rule: 'html/partly-checked',
          message: 'With its template tags this script does not parse, so it was only partly checked.',
        },
      ];
    if (rule === 'es5/trailing-comma') {
      const next = tags[firstIndexAbove(starts, start)];
      return next && text.slice(end, next.start).trim() === '' ? [] : [moved];
    }
    const mayBeInvented = /^es5\/((property|method)-shorthand|destructuring|computed-key)$|^css\/nesting$/.test(rule);
    return mayBeInvented && text.startsWith(PLACEHOLDER, start) ? [] : [moved];
  };
}

function imageProblems(text: string, { elements }: Template, { targets }: Environment): Problem[] {
  const support = styleSupport(targets);
  const knowsPicture = !scriptSupport(targets).missing('details', 'picture');
  // A `<source>` of an old format that always applies comes before the `<img>`.
  const served = new Set(
    elements
      .filter(
        (one) =>
          one.name === 'source' &&
          knowsPicture &&
          /^image\/(jpeg|png|gif)$/.test(typeOf(one)) &&
          !attributeOf(one, 'media'),
      )
      .map(({ picture }) => picture),
  );
  return elements.flatMap((element) => {
    if (element.picture && served.has(element.picture)) return [];
    const isUntypedSource = element.name === 'source' && element.picture && typeOf(element) === '';
    const names =
      element.name === 'img' || isUntypedSource ? ['src', 'srcset'] : element.name === 'video' ? ['poster'] : [];
    return names.flatMap((name): Problem[] => {
      const attribute = attributeOf(element, name);
      if (!attribute || attributeOf(element, 'onerror')) return [];
      // The address may be inside a tag, as in `{% static 'soup.webp' %}`.
      const written = text.slice(attribute.offsets[0], attribute.offsets.at(-1));
      const format = written
        .split(/[\s'",]+/)
        .map((address) => missingImageFormat(address, support))
        .find(Boolean);
      return format
        ? [{ rule: 'html/image-format', start: attribute.start, end: attribute.end, message: format.message }]
        : [];
    });
  });
}
