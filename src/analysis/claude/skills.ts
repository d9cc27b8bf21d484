import { posix } from 'node:path';
import { get } from '../../syntax/data.js';
import { SIZES } from './claude-code.js';
import { booleanOf, type Document, readDocument, textOf } from './document.js';
import type { ConfigFile } from './project.js';

export const isDocumentation = (path: string): boolean =>
  /(^|\/)(readme[^/]*|index\.md|_[^/]*)$/i.test(path) || /(^|\/)(?!SKILL\.md)[A-Z\d_-]+\.md$/.test(path);

/** A skill or a command. */
export interface Skill extends Document {
  kind: 'skill' | 'command';
  /** The command that starts it. */
  name: string;
  /** With `when_to_use`. */
  description: string;
  isManualOnly: boolean;
  /** Its line in the listing that Claude gets at every start. */
  listing: string;
}

export interface Agent extends Document {
  name: string;
  description: string;
  /** Without a name, or with broken frontmatter, the file is taken for documentation. */
  isAgent: boolean;
  listing: string;
}

/** `name` is the folder of a skill, or the file of a command. */
export function readSkill(file: ConfigFile, name: string, kind: Skill['kind']): Skill {
  const document = readDocument(file);
  const { fields, body } = document;
  const isManualOnly = booleanOf(get(fields, 'disable-model-invocation')) === true;
  const description = [textOf(get(fields, 'description')), textOf(get(fields, 'when_to_use'))]
    .filter(Boolean)
    .join(' ');
  const summary = description || (body.trim().split('\n', 1)[0] ?? '');
  const listing = isManualOnly ? '' : listingOf(name, summary.slice(0, SIZES.listedDescription));
  return { ...document, kind, name, description, isManualOnly, listing };
}

export function readAgent(file: ConfigFile): Agent {
  const document = readDocument(file);
  // A plugin's agent needs no name of its own.
  const name =
    textOf(get(document.fields, 'name')) ||
    (file.plugin && !isDocumentation(file.path) ? posix.basename(file.path, '.md') : '');
  const description = textOf(get(document.fields, 'description'));
  const isAgent = !document.isBroken && name !== '';
  return { ...document, name, description, isAgent, listing: isAgent ? listingOf(name, description) : '' };
}

const listingOf = (name: string, description: string): string => `${name}: ${description.replace(/\s+/g, ' ')}\n`;
