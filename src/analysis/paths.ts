// The paths that rule families start from. They stand apart from the rules, so that asking loads none.

export function isClaudePath(path: string): boolean {
  return (
    /(^|\/)(\.claude(-plugin)?(\/|$)|\.claudeignore$|claude(\.local)?\.md$|\.mcp\.json$)/i.test(path) &&
    !path.includes('node_modules/')
  );
}

export const CONSTITUTION = '.specify/memory/constitution.md';

export function isSpecKitPath(path: string): boolean {
  return path === CONSTITUTION || /^specs\/[^/]+\/(plan|spec)\.md$/.test(path);
}

export function isWorkflow(path: string | undefined): boolean {
  return /^\.github\/workflows\/[^/]+\.ya?ml$/.test(path ?? '');
}

export const isSettingsFile = (path: string): boolean => /(^|\/)\.claude\/settings(\.local)?\.json$/.test(path);
