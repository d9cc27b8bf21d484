import { createContext, runInContext } from 'node:vm';
import { parse } from 'acorn';
import fc from 'fast-check';
import Interpreter from 'js-interpreter';
import { expect, test } from 'vitest';
import { fixedFully, fixedOnce } from '../support/fixes.js';
import { POLICY } from '../support/memory.js';
import { outsider, PRELUDE, script } from '../support/programs.js';

const FINISH =
  'later.slice().forEach(function (call) { try { call(); } catch (error) { log(error.name); } }); output.join("|");';

/** Runs the scripts as a page does: one after another, each whether or not the one before threw. */
function underNode(scripts) {
  const context = createContext();
  runInContext(`var window = this; ${PRELUDE}`, context);
  for (const text of scripts) {
    try {
      runInContext(text, context);
    } catch (error) {
      context.log(`${error.name} in a script`);
    }
  }
  return runInContext(FINISH, context);
}

// The interpreter's own throws where the start is past the end.
const SLICE =
  'Array.prototype.slice = function (from) { for (var copy = [], at = from || 0; at < this.length; at++) copy.push(this[at]); return copy; };';

function underEs5(scripts) {
  const guarded = scripts.map((text) => `try {\n${text}\n} catch (error) { log(error.name + ' in a script'); }`);
  const interpreter = new Interpreter(`${SLICE}${PRELUDE}${guarded.join('\n')}\n${FINISH}`);
  interpreter.run();
  return interpreter.value;
}

function parses(text, ecmaVersion) {
  try {
    return Boolean(parse(text, { ecmaVersion }));
  } catch {
    return false;
  }
}

const filesOf = (scripts, outside) => ({
  ...POLICY,
  'vendor/old.js': outside,
  ...Object.fromEntries(scripts.map((text, at) => [`legacy/${at}.js`, text])),
});
const scriptsOf = (files) => Object.values(files).slice(2);

// The interpreter calls no `toString` or `valueOf` of an object's own, has no Set, and knows little of strict code.
const isForInterpreter = (text) =>
  parses(text, 5) &&
  !/both|\.m\b[^(]|Set|Array[.(](from|2)|assign|Object\.(entries|values)|leak|cursor|Base|use strict|, ,/.test(text);

test('fixed scripts behave as the originals: under Node with any choice of fixes, and under an ES5 interpreter', async () => {
  const seen = { changed: 0, interpreted: 0 };
  const page = fc.array(
    script.filter((text) => parses(text, 'latest')),
    { minLength: 1, maxLength: 2 },
  );
  const property = fc.asyncProperty(
    page,
    outsider,
    fc.infiniteStream(fc.boolean()),
    async (scripts, outside, coins) => {
      // Some pages load a script again, as with each new view.
      const isReloaded = coins.next().value && !/SyntaxError/.test(underNode([...scripts, scripts[0]]));
      const run = (texts) => underNode([outside, ...texts, ...(isReloaded ? [texts[0]] : [])]);
      const expected = run(scripts);
      // Once a script has failed, its later names throw for good, where a `var` is undefined. That page was broken already.
      const [, ...afterFailure] = expected.split(' in a script');
      fc.pre(
        !/SyntaxError|RangeError/.test(expected) &&
          (afterFailure.length === 0 ||
            (scripts.length === 1 && !isReloaded && !afterFailure[0].includes('ReferenceError'))),
      );
      const some = await fixedOnce(filesOf(scripts, outside), () => coins.next().value);
      expect(run(scriptsOf(some)), scriptsOf(some).join('\n//---\n')).toBe(expected);
      const fixed = scriptsOf(await fixedFully(some));
      expect(run(fixed), fixed.join('\n//---\n')).toBe(expected);
      if (fixed.join() === scripts.join()) return;
      seen.changed++;
      if (fixed.length > 1 || !isForInterpreter(fixed[0])) return;
      expect(underEs5(fixed), fixed[0]).toBe(underNode(fixed));
      seen.interpreted++;
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 20_261_220), numRuns: Number(process.env.RUNS ?? 600) });
  expect(seen.changed).toBeGreaterThan(400);
  expect(seen.interpreted).toBeGreaterThan(30);
});
