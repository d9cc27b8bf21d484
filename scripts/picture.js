// Draws docs/review.png from the comment that the Action writes for one line. It needs `chromium` on the PATH.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { Source } from '../build/core/source.js';
import { runCheck } from '../build/engine/run.js';
import { commentBody } from '../build/github/comment-body.js';
import { hunksOf } from '../build/github/hunks.js';
import { suggestionsFor } from '../build/github/suggestion.js';
import { listedSnapshot } from '../build/snapshots/memory.js';

const PATH = 'static/js/steps.js';
const LINE = "document.querySelectorAll('.step').forEach(showStep);";
const files = { '.guardrails.yml': 'legacy: [{ paths: static, targets: ie 11 }]', [PATH]: `${LINE}\n` };
const entries = Object.entries(files).map(([path, text]) => [
  path,
  { mode: '100644', read: async () => Buffer.from(text) },
]);
const { findings } = await runCheck({ head: listedSnapshot(new Map(entries)) });
const suggestion = suggestionsFor([findings], new Source(PATH, files[PATH]), hunksOf('@@ -0,0 +1 @@\n+')).get(findings);

const markdown = new MarkdownIt({ html: true });
const row = (kind, sign, text) => `<div class="${kind}">${sign} ${markdown.utils.escapeHtml(text)}</div>`;
markdown.renderer.rules.fence = (tokens, at) =>
  `<section><header>Suggested change</header>${row('old', '-', LINE)}${row('new', '+', tokens[at].content.trim())}</section>`;
const page = `<!doctype html><meta charset="utf-8"><style>
  body { margin: 8px; font: 14px/1.5 Inter, sans-serif; color: #1f2328 }
  section { border: 1px solid #d1d9e0; border-radius: 6px; overflow: hidden }
  header { padding: 6px 12px; background: #f6f8fa; border-bottom: 1px solid #d1d9e0; font-size: 12px }
  article { padding: 0 14px 14px }
  code, .old, .new { font: 12px/1.9 monospace }
  code { padding: 2px 4px; border-radius: 4px; background: #eff1f3 }
  .old, .new { padding: 0 12px }
  .old { background: #ffebe9 }
  .new { background: #dafbe1 }
</style><section><header>${PATH}</header>${row('new', '+', LINE)}
<article>${markdown.render(commentBody(findings, 'channel', suggestion))}</article></section>`;

const folder = mkdtempSync(join(tmpdir(), 'guardrails-picture-'));
try {
  writeFileSync(join(folder, 'page.html'), page);
  const flags = [
    '--headless',
    '--no-sandbox',
    '--hide-scrollbars',
    '--force-device-scale-factor=2',
    '--window-size=760,290',
  ];
  const picture = join(import.meta.dirname, '../docs/review.png');
  execFileSync('chromium', [...flags, `--screenshot=${picture}`, join(folder, 'page.html')], { stdio: 'ignore' });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
