import type { Example, Rule } from '../core/rule.js';

/** A long example is mostly filler, so only its start is shown. */
function shorten(text: string): string {
  const lines = text
    .replaceAll('\r', '␍')
    .replaceAll('\u2028', '<U+2028>')
    .trimEnd()
    .split('\n')
    .map((line) => (line.length > 220 ? `${line.slice(0, 120)}… (${line.length} characters)` : line));
  return (lines.length > 20 ? [...lines.slice(0, 5), `… (${lines.length} lines)`] : lines).join('\n');
}

/** An example's files, each with a label. With `other`, files that are the same there are left out. */
export function exampleFiles(example: Example, other?: Example): { label: string; text: string }[] {
  const traits = [example.notExecutable && 'without the run bit', example.encoding && 'saved as UTF-16']
    .filter(Boolean)
    .map((trait) => `, ${String(trait)}`)
    .join('');
  const before = Object.entries(other ? {} : (example.before ?? {})).filter(
    ([path, text]) => example.files[path] !== text,
  );
  const changed = Object.entries(example.files).filter(([path, text]) => other?.files[path] !== text);
  return [
    ...before.map(([path, text]) => ({ label: `${path}, before`, text: shorten(text) })),
    ...(changed.length > 0 ? changed : Object.entries(example.files)).map(([path, text]) => ({
      label: path + traits,
      text: shorten(text),
    })),
  ];
}

export function explainRule({ id, severity, title, why, help, source, bad, good }: Rule): string {
  const show = (heading: string, files: { label: string; text: string }[]): string[] =>
    files.map(({ label, text }) => `${heading} (${label}):\n${text.replace(/^/gm, '    ')}`);
  return `${[`${id} (${severity})\n${title}`, `Why: ${why}`, `Fix: ${help}`, ...show('Bad', exampleFiles(bad)), ...show('Good', exampleFiles(good, bad)), `Source: ${source}`].join('\n\n')}\n`;
}
