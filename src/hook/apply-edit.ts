import { CheckError } from '../core/errors.js';
import { type Call, objectAt, textAt } from './call.js';

/** The file's text after the call. Nothing where the tool will itself refuse, because the old text is not there. */
export function applyCall({ tool, input }: Call, current: string | undefined): string | undefined {
  if (tool === 'Write') return textAt(input, 'content');
  if (tool === 'MultiEdit' && !Array.isArray(input.edits))
    throw new CheckError("The hook's input has no list under `edits`.");
  let text = current ?? '';
  for (const edit of tool === 'MultiEdit' ? (input.edits as unknown[]) : [input]) {
    const edited = applyEdit(text, objectAt(edit, 'edit'));
    if (edited === undefined) return undefined;
    text = edited;
  }
  return text;
}

const straightQuotes = (text: string): string => text.replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
const withLineFeeds = (text: string): string => text.replaceAll('\r\n', '\n');

function applyEdit(text: string, edit: Record<string, unknown>): string | undefined {
  const [from, to] = [textAt(edit, 'old_string'), textAt(edit, 'new_string')];
  if (from === '') return text.trim() === '' ? to : undefined;
  // Claude Code matches a CRLF file as if it had LF, and keeps its line ends.
  const isCrlf = text.includes('\r\n');
  const [haystack, needle] = [withLineFeeds(text), withLineFeeds(from)];
  // It also forgives the difference between curly and straight quotes.
  const at = haystack.includes(needle)
    ? haystack.indexOf(needle)
    : straightQuotes(haystack).indexOf(straightQuotes(needle));
  if (at === -1) return undefined;
  const found = haystack.slice(at, at + needle.length);
  const replacement = (): string => (isCrlf ? withLineFeeds(to) : to);
  const edited =
    edit.replace_all === true || edit.replace_all === 'true'
      ? haystack.replaceAll(found, replacement)
      : haystack.replace(found, replacement);
  return isCrlf ? edited.replaceAll('\n', '\r\n') : edited;
}
