import { answer } from '../../src/hook/main.js';
import { repository } from './repository.js';

/** A project on a branch of its own, with build output, a secret and uncommitted work. */
export function guarded(guards, files = {}) {
  const folder = repository({
    '.guardrails.yml': JSON.stringify({ guards }),
    '.gitignore': 'dist\nnode_modules\n.env\n*.pyc\n',
    '.env.example': 'API_KEY=\n',
    'src/a.js': 'one\n',
    'src/b.js': 'TODO\n',
    'docs/a.md': 'text\n',
    ...files,
  });
  folder.git('checkout', '-q', '-b', 'topic');
  return folder.write({
    '.env': 'API_KEY=hunter2\n',
    'dist/a.js': '',
    'src/a.js': 'two\n',
    'src/a.pyc': '',
    'drafts/new.md': '',
    'note.txt': '',
  });
}

export async function decide(folder, input, tool = 'Bash') {
  const tool_input = typeof input === 'string' ? { command: input } : input;
  const { status, stdout, stderr } = await answer(JSON.stringify({ cwd: folder.path, tool_name: tool, tool_input }));
  const { permissionDecision = 'pass', permissionDecisionReason } = JSON.parse(stdout || '{}').hookSpecificOutput ?? {};
  return status === 2
    ? { outcome: 'block', reason: stderr }
    : { outcome: permissionDecision, reason: permissionDecisionReason };
}

/** The lines, one a row, whose outcome is another. */
export async function otherThan(expected, folder, lines) {
  const wrong = [];
  for (const line of lines.trim().split(/\n\s*/)) {
    const { outcome } = await decide(folder, line.replaceAll('⏎', '\n'));
    if (outcome !== expected) wrong.push(`${outcome}: ${line}`);
  }
  return wrong;
}
