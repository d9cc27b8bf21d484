import { parse } from 'unbash';
import { applyFixes } from '../core/edits.js';
import type { Edit } from '../core/rule.js';
import { code, listOf } from '../core/wording.js';
import type { CommandPolicy } from '../policy/policy.js';
import { baseName, commandsIn, wordsOf, wrapperLength } from '../syntax/shell.js';
import type { Verdict } from './verdict.js';

/** Finds the listed programs that a command line would run on the host, and shows it corrected. */
export function judgeCommand(line: string, policy: CommandPolicy): Verdict {
  const { programs, edits } = findOnHost(line, policy, 0);
  if (programs.length === 0) return { rules: [] };
  const corrected = applyFixes(
    line,
    edits.map((edit) => [edit]),
  ).text;
  const names = listOf([...new Set(programs)].map((program) => code(program)));
  const rules = ['commands'];
  const fact = `In this project ${names} must run through ${code(policy.wrapper, 200)}, not on the host. The corrected command is:\n${corrected}`;
  return policy.action === 'block'
    ? { block: `Guardrails blocked this command. ${fact}`, rules }
    : { context: fact, rules };
}

function findOnHost(line: string, policy: CommandPolicy, depth: number): { programs: string[]; edits: Edit[] } {
  const programs: string[] = [];
  const edits: Edit[] = [];
  const wrapper = policy.wrapper.trim().split(/\s+/);
  for (const command of commandsIn(parse(line))) {
    const all = wordsOf(command);
    const skipped = wrapperLength(all.map(({ value }) => value));
    const words = all.slice(skipped).map(({ value }) => value);
    const [name = '', second = '', third = ''] = words;
    const [first, , script] = all.slice(skipped);
    if (!first || wrapper.every((word, at) => word === words[at])) continue;

    if (/^(ba|z|da)?sh$/.test(baseName(name)) && /^-\w*c$/.test(second) && script && depth < 3) {
      const inner = findOnHost(third, policy, depth + 1);
      if (inner.programs.length > 0) edits.push({ start: first.pos, end: first.pos, text: `${policy.wrapper} ` });
      programs.push(...inner.programs);
      continue;
    }
    // `python manage.py` and `python -m pytest` run their operand too.
    const started = [name, ...(/^python/.test(baseName(name)) ? [second === '-m' ? third : second] : [])].map(baseName);
    const program = started.find(
      (one) => policy.programs.includes(one) || policy.programs.includes(one.replace(/[\d.]+$/, '')),
    );
    if (!program) continue;
    programs.push(program);
    // Variables set in front of the wrapper would not reach the program behind it.
    const assignment = command.prefix.find(({ type }) => type === 'Assignment');
    const start = assignment?.pos ?? (all[0]?.value === 'env' ? all[0].pos : first.pos);
    edits.push({ start, end: start, text: `${policy.wrapper} ${assignment ? 'env ' : ''}` });
  }
  return { programs, edits };
}
