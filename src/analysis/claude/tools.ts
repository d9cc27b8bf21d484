import type { ExtraNames } from '../../policy/policy.js';
import { TOOLS } from './claude-code.js';

export function isKnownTool(name: string, extra: ExtraNames): boolean {
  return name.startsWith('mcp__') || TOOLS.includes(name) || extra.tools.includes(name);
}

export interface PermissionRule {
  tool: string;
  specifier?: string;
}

/** Reads `Tool` or `Tool(specifier)`. */
export function parsePermissionRule(text: string): PermissionRule | undefined {
  const [, tool, specifier] = /^([\w*.:-]+)(?:\((.*)\))?$/s.exec(text.trim()) ?? [];
  // Only the tools of a plugin's MCP server have a colon in their name.
  return tool === undefined || /^(?!mcp__).*:/.test(tool) ? undefined : { tool, specifier };
}
