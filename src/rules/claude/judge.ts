import type { ConfigFile, Project } from '../../analysis/claude/project.js';
import type { Problem, Span } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { defineRules, files } from '../define.js';
import type { Side } from '../family.js';
import { correct, type Correction } from './corrections.js';
import { page } from './examples.js';

/** Reports a `claude/` rule, named without its family, in one file. */
export type Flag = (
  rule: string,
  span: Span,
  message: string,
  more?: Partial<Problem> & { correction?: Correction },
) => void;

/** A part of the configuration, with the means to report on its file. */
export type Judged<File extends ConfigFile = ConfigFile> = File & { flag: Flag };

export const WHOLE_FILE = 'Claude Code drops the whole file, with its hooks and permission rules';

export const FILE_START: Span = { start: 0, end: 0 };

/** Folders of samples and of what was put away. Nobody relies on them to load. */
const SHELVED =
  /(^|\/)(agents|skills|commands|plugins)\/(.*\/)?[_.](template|archive|disabled|deprecated|draft|example|backup|old)[^/]*\/|(^|\/)agents\/(templates?|archived?)\/|(^|\/)(_*fixtures_*|testdata)\/(.*\/)?\.claude/i;

/** What the `claude/` rules share while they go through one configuration. */
export class Judge {
  constructor(
    readonly project: Project,
    private readonly side: Side,
  ) {}

  flagIn(source: Source): Flag {
    const isShelved = SHELVED.test(source.path);
    return (rule, { start, end }, message, { correction, ...more } = {}) => {
      const impact = isShelved && rule !== 'secret' ? 'none' : more.impact;
      const findFix =
        correction &&
        (async () => {
          const edits = await correct(this.project, source, { start, end }, correction, message.includes(WHOLE_FILE));
          return edits && { edits };
        });
      this.side.report(source, { rule: `claude/${rule}`, start, end, message, ...more, impact, findFix });
    };
  }

  /** Runs `check` on each file. One that is past a limit becomes a finding, and the rest go on. */
  async each<File extends ConfigFile>(files: readonly File[], check: (file: Judged<File>) => unknown): Promise<void> {
    for (const file of files) {
      const flag = this.flagIn(file.source);
      if (file.source.encoding.startsWith('utf16'))
        flag(
          'encoding',
          FILE_START,
          'This file is saved as UTF-16. Claude Code reads UTF-8, so it makes nothing of it.',
        );
      await this.side.attempt('claude', file.source.path, () => check({ ...file, flag }));
    }
  }

  /** For a file that Claude Code does not load. */
  async open(path: string, home: string, check: (file: Judged) => unknown): Promise<void> {
    await this.project.open(path, home, (file) => this.each([file], check));
  }
}

export const ENCODING_RULES = defineRules('claude', page('settings'), {
  encoding: {
    severity: 'error',
    title: 'A file is saved as UTF-16',
    why: 'Claude Code and script interpreters read UTF-8. Windows PowerShell writes UTF-16 when it redirects output.',
    help: 'Save it as UTF-8.',
    bad: { ...files({ 'CLAUDE.md': '# Shop\n' }), encoding: 'utf16le' },
    good: files({ 'CLAUDE.md': '# Shop\n' }),
  },
});
