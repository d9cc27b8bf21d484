import { applyFixes } from '../../src/core/edits.js';
import { POLICY, reportOf } from './memory.js';

/** The files after one pass of the chosen fixes. */
export async function fixedOnce(files, choose = () => true) {
  const { findings } = await reportOf(files);
  return Object.fromEntries(
    Object.entries(files).map(([path, file]) => {
      const fixes = findings.filter((one) => one.path === path && one.fix && choose(one)).map(({ fix }) => fix);
      if (fixes.length === 0) return [path, file];
      const { text } = applyFixes(file.content ?? file, fixes);
      return [path, file.mode ? { ...file, content: text } : text];
    }),
  );
}

/** The files when nothing more can be fixed. */
export async function fixedFully(files, passes = 10) {
  const next = await fixedOnce(files);
  if (JSON.stringify(next) === JSON.stringify(files)) return files;
  if (passes === 0) throw new Error('The fixes do not come to an end.');
  return fixedFully(next, passes - 1);
}

/** One legacy file, fully fixed. */
export async function fixed(text, name = 'a.js', targets = 'ios_saf 9.3') {
  const policy = { '.guardrails.yml': `${POLICY['.guardrails.yml']}    targets: ["${targets}"]\n` };
  return (await fixedFully({ ...policy, [`legacy/${name}`]: text }))[`legacy/${name}`];
}
