// What a new policy will guard: what was named, found or answered.
import { frontEndsOf } from '../../analysis/project/front-ends/front-ends.js';
import { CheckError } from '../../core/errors.js';
import type { Files } from '../../core/files.js';
import { globTest } from '../../core/globs.js';
import { groupsFromRuleFiles } from '../../policy/rule-files.js';
import { globFault } from '../../policy/validate.js';
import { groupsOf } from './groups.js';
import type { Offer } from './guards.js';
import { likelyLegacyFolders } from './legacy-folders.js';
import { askAbout } from './questions.js';
import type { NewGroup } from './templates.js';

interface Wishes {
  /** The globs of `--legacy`. */
  given?: string[];
  offered: Offer[];
  isAsking: boolean;
  takesOffers: boolean;
}

export async function choose(
  root: string,
  files: Files,
  { given, offered, isAsking, takesOffers }: Wishes,
): Promise<{ groups: NewGroup[]; offers: Offer[] }> {
  const ruleGroups = await groupsFromRuleFiles(files);
  const others = (await files.snapshot.list()).filter((path) => !ruleGroups.some((group) => group.contains(path)));
  const named = [
    ...ruleGroups.flatMap(({ paths, origin }) => paths.map((glob) => ({ glob, reason: `named in ${origin}` }))),
    ...(await likelyLegacyFolders(files, others)),
  ];
  const frontEnds = given ? [] : await frontEndsOf(files);
  const isNamed = globTest(named.map(({ glob }) => glob));
  const candidates = [
    ...named,
    ...frontEnds.flatMap(({ glob, reason }) =>
      isNamed(glob) ? [] : { glob, reason, browsers: "your visitors' browsers" },
    ),
  ];
  const { paths, offers } = isAsking
    ? await askAbout(candidates, offered)
    : {
        paths: given ?? candidates.map(({ glob }) => glob),
        offers: offered.map((offer) => ({ ...offer, isTaken: takesOffers })),
      };
  const fault = paths.map(globFault).find(Boolean);
  if (fault) throw new CheckError(fault);
  return { groups: await groupsOf(root, paths, files, { named, frontEnds }), offers };
}
