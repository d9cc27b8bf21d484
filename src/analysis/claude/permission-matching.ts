// Whether a permission rule, or a handler's `if`, covers a call.
import ignore from 'ignore';
import { escapeRegExp } from '../../core/wording.js';
import { commandsIn, parseShell, wordsOf, wrapperLength } from '../../syntax/shell.js';
import type { PermissionRule } from './tools.js';

/** Its paths start at the project's root. */
export interface ToolCall {
  tool: string;
  input: Record<string, unknown>;
}

/** A rule on one of these tools also covers the others. */
const FAMILIES: Record<string, RegExp> = {
  Edit: /^(Write|MultiEdit|NotebookEdit)$/,
  Read: /^(Grep|Glob)$/,
  Bash: /^Monitor$/,
  Task: /^Agent$/,
};

const wildcard = (pattern: string): RegExp => new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`, 's');

export const namesTool = ({ tool: named }: PermissionRule, tool: string): boolean =>
  wildcard(named).test(tool) || (named.startsWith('mcp__') && tool.startsWith(`${named}__`));

export const bearsOnTool = (rule: PermissionRule, tool: string): boolean =>
  namesTool(rule, tool) || (Object.hasOwn(FAMILIES, rule.tool) && FAMILIES[rule.tool]?.test(tool) === true);

/** `*` is the only wildcard, and `:*` at the end makes the rest a plain prefix. */
export function matchesCommand(specifier: string, command: string): boolean {
  if (specifier.endsWith(':*')) return `${command} `.startsWith(`${specifier.slice(0, -2)} `);
  return wildcard(specifier).test(command) || (/^[^*]* \*$/.test(specifier) && specifier.slice(0, -2) === command);
}

/** Each simple command of a line, without its variables and redirections, and also without its wrappers. */
function commandsOn(line: string): string[] {
  const script = parseShell(line);
  return (script ? commandsIn(script) : []).flatMap((command) => {
    const words = wordsOf(command).map(({ text }) => text);
    return [words.join(' '), words.slice(wrapperLength(words)).join(' ')];
  });
}

/** A gitignore pattern. One that starts at the home folder or the root of the disk is taken to lie elsewhere. */
export function matchesPath(specifier: string, path: string): boolean {
  const pattern = specifier.replace(/^\.\//, '');
  const anywhere = pattern.startsWith('//**/') ? pattern.slice(2) : pattern;
  return !/^(\/\/|~)/.test(anywhere) && ignore.isPathValid(path) && ignore().add(anywhere).ignores(path);
}

export function coversCall(rule: PermissionRule, { tool, input }: ToolCall): boolean {
  const { specifier } = rule;
  if (!bearsOnTool(rule, tool)) return false;
  if (specifier === undefined || specifier === '*') return true;
  const { command, url, file_path, notebook_path, path = file_path ?? notebook_path, subagent_type, skill } = input;
  if (typeof command === 'string') return commandsOn(command).some((one) => matchesCommand(specifier, one));
  if (typeof path === 'string') return matchesPath(specifier, path);
  if (typeof url === 'string') return URL.canParse(url) && wildcard(specifier).test(`domain:${new URL(url).hostname}`);
  return matchesCommand(specifier, String(subagent_type ?? skill));
}

/** Whether `wider` covers every call that `rule` does, as far as their text shows. */
export function includesRule(wider: PermissionRule, rule: PermissionRule): boolean {
  const [outer = '*', inner = '*'] = [wider.specifier, rule.specifier];
  if (!namesTool(wider, rule.tool)) return false;
  if (outer === '*' || outer === inner) return true;
  // A wildcard of the narrower rule stands as a character that only a wildcard matches.
  if (/^(Bash|PowerShell)$/.test(rule.tool))
    return matchesCommand(outer, inner.replace(/:\*$/, ' *').replaceAll('*', '\0'));
  const path = inner.replace(/^\.?\/(?!\/)/, '');
  const places = inner.slice(0, -1).includes('/') ? [path] : [path, `**/${path}`];
  return places.every((place) =>
    ['\0', '\0/\0'].every((depth) =>
      matchesPath(outer, place.replaceAll('**', depth).replace(/[*?]|(?<=\/)$/g, '\0\0')),
    ),
  );
}
