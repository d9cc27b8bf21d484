// Ordinary files and calls, for the tests that are derived from a set-up.
import { posix } from 'node:path';
import type { ToolCall } from '../../analysis/claude/permission-matching.js';
import { parsePermissionRule } from '../../analysis/claude/tools.js';
import { isClaudePath } from '../../analysis/paths.js';
import { groupBy, memoizeWeakly, own } from '../../core/collections.js';
import { nameGlobTest } from '../../core/globs.js';
import type { TestedProject } from '../project.js';

export interface SampleFile {
  path: string;
  text: string;
  /** For the trial, where the project has no such file. */
  files?: Record<string, string>;
}

const MAX_LENGTH = 20_000;
const MAX_TRIES = 30;
const SOURCE = /\.([cm]?[jt]sx?|py|rb|go|rs|java|kt|swift|cs|php|c|cpp|vue|svelte|dart|exs?)$/;

/** A path that a glob could mean. */
export function madeUpPath(glob: string): string {
  const path = glob
    .replace(/^\.?\/+/, '')
    .replace(/\{([^,}]*)[^}]*\}|[@+?*]\(([^|)]*)[^)]*\)|\[(\w)[^\]]*\]/g, '$1$2$3')
    .replace(/\*\*\//g, '')
    .replace(/(\*\*|\/)$/, (end) => `${end === '/' ? end : ''}sample.txt`)
    .replace(/\*+/g, 'sample')
    .replaceAll('?', 'a');
  return posix.normalize(path).replace(/^(\.\.\/)+|^~\//, '');
}

async function firstSmall(paths: readonly string[], { files }: TestedProject): Promise<SampleFile | undefined> {
  for (const path of paths.slice(0, MAX_TRIES)) {
    const source = await files.textIfReadable(path);
    if (source?.path === path && source.text.trim() && source.text.length <= MAX_LENGTH)
      return { path, text: source.text };
  }
  return undefined;
}

const madeUp = (path: string, text = 'sample\n'): SampleFile => ({ path, text, files: { [path]: text } });

/** A file that the globs evidently mean, whether or not Claude Code reads them so. */
export async function fileMatching(globs: readonly string[], project: TestedProject): Promise<SampleFile> {
  const matching = project.paths.filter(nameGlobTest(globs));
  const plain = matching.filter((path) => !/(^|\/)\./.test(path));
  return (
    (await firstSmall([...plain, ...matching], project)) ??
    madeUp(madeUpPath(globs.find((glob) => !glob.startsWith('!')) ?? '*'))
  );
}

/** A small file in the project's main language. */
const ordinaryFile = memoizeWeakly(async (project: TestedProject): Promise<SampleFile> => {
  const sources = project.paths.filter(
    (path) => SOURCE.test(path) && !/(^|\/)(\.|dist\/|vendor\/)/.test(path) && !isClaudePath(path),
  );
  const [commonest = []] = [...groupBy(sources, posix.extname).values()].sort((a, b) => b.length - a.length);
  const inner = commonest.filter((path) => /(^|\/)(src|lib|app)\//.test(path));
  return (await firstSmall([...inner, ...commonest], project)) ?? madeUp('sample.md', '# Sample\n');
});

type Inputs = Record<string, (file: SampleFile) => ToolCall['input']>;

/** The commonest first. */
const INPUTS: Inputs = {
  Bash: () => ({ command: 'git status' }),
  Write: ({ path, text }) => ({ file_path: path, content: text }),
  Edit: ({ path, text }) => ({ file_path: path, old_string: text, new_string: `${text}\n` }),
  Read: ({ path }) => ({ file_path: path }),
  Grep: () => ({ pattern: 'sample' }),
  Glob: () => ({ pattern: '*.md' }),
  WebFetch: () => ({ url: 'https://example.com/', prompt: 'Sum it up.' }),
  WebSearch: () => ({ query: 'sample' }),
  Agent: () => ({
    description: 'Look around',
    prompt: 'Look around.',
    subagent_type: 'general-purpose',
    run_in_background: false,
  }),
  Skill: () => ({ skill: 'simplify' }),
  ExitPlanMode: () => ({}),
};

export const SAMPLE_TOOLS = Object.keys(INPUTS);

/** With a handler's `if`, one that it admits. */
export async function ordinaryCall(
  tool: string,
  condition: string | undefined,
  project: TestedProject,
): Promise<{ call: ToolCall; files?: SampleFile['files'] }> {
  const { specifier } = parsePermissionRule(condition ?? '') ?? {};
  if (specifier && tool === 'Bash')
    return {
      call: {
        tool,
        input: {
          command: specifier.replace(/:\*$/, '').replaceAll('*', ' ').replace(/ +/g, ' ').trim() || 'git status',
        },
      },
    };
  const isOnFile = /^(Write|Edit|Read)$/.test(tool);
  const file = specifier && isOnFile ? await fileMatching([specifier], project) : await ordinaryFile(project);
  return { call: { tool, input: own(INPUTS, tool)?.(file) ?? {} }, files: isOnFile ? file.files : undefined };
}
