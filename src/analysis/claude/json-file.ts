import { byContent } from '../../core/remember.js';
import type { ObjectNode, ParsedData } from '../../syntax/data.js';
import { parseJson } from '../../syntax/json.js';
import type { ConfigFile } from './project.js';

export interface JsonFile extends ConfigFile {
  parsed: ParsedData;
  /** Absent where the file does not parse, or holds no object. Claude Code then drops all of it. */
  root?: ObjectNode;
}

const parse = byContent(parseJson);

export function readJson(file: ConfigFile): JsonFile {
  const parsed = parse(file.source.text);
  return { ...file, parsed, root: parsed.root?.kind === 'object' ? parsed.root : undefined };
}
