import { isWorkflow } from '../../analysis/paths.js';
import { isLegacy } from '../../policy/groups.js';
import { type Policy, RULE_FILE } from '../../policy/policy.js';
import { shapesPolicy } from '../../policy/targets.js';
import { type Family, mayChangeConfiguration, type Sides } from '../family.js';
import { checkMoves } from './moves.js';

const weakening = () => import('./claude-weakening.js');
const grants = () => import('./grants.js');
const loosening = () => import('./loosening.js');
const workflows = () => import('./workflows.js');
const newSuppressions = () => import('./new-suppressions.js');
const polyfills = () => import('./polyfills.js');
const staleRule = () => import('./stale-rule.js');
const suppressions = () => import('./suppressions.js');

const isFollowed = ({ head: { policy } }: Sides, path: string): boolean =>
  isLegacy(policy, path) || policy.patterns.some(({ appliesTo }) => appliesTo(path));

const fingerprint = ({ source, legacy }: Policy): string =>
  JSON.stringify([source?.text, legacy.map(({ paths, resolved }) => [paths, resolved?.names])]);

export const policyFamily: Family = {
  name: 'policy',
  rank: 10,
  rules: async () => [
    ...(await weakening()).WEAKENING_RULES,
    ...(await grants()).GRANT_RULES,
    ...(await loosening()).LOOSENING_RULES,
    ...(await workflows()).WORKFLOW_RULES,
    ...(await newSuppressions()).NEW_SUPPRESSION_RULES,
    ...(await suppressions()).SUPPRESSION_RULES,
    ...(await polyfills()).POLYFILL_RULES,
    ...(await staleRule()).STALE_RULE_RULES,
  ],
  watches: (path, policy) => shapesPolicy(path, policy) || isWorkflow(path),
  followsOthers: true,
  async checkSnapshot(side, { own, touches }) {
    if (own?.source && own.legacy.some((group) => group.polyfills.length > 0) && touches(own.source.path))
      await (await polyfills()).checkPolyfills(side, own.source);
    const isTouched =
      own?.source &&
      [own.source.path, RULE_FILE, ...own.legacy.flatMap(({ resolved }) => resolved?.source?.path ?? [])].some(touches);
    const rule = isTouched ? await side.files.textIfReadable(RULE_FILE) : undefined;
    if (own && rule) (await staleRule()).checkRuleForClaude(side, rule, own);
  },
  async checkChange(sides) {
    const { policies, changes } = sides;
    if (policies.base && fingerprint(policies.base) !== fingerprint(policies.head))
      await (await loosening()).checkLoosening(sides, policies.base);
    if (mayChangeConfiguration(sides)) {
      await (await weakening()).checkClaudeWeakening(sides);
      await (await grants()).checkGrants(sides);
    }
    const workflow = changes.find(({ before }) => isWorkflow(before))?.before;
    if (workflow) await sides.head.attempt('policy', workflow, async () => (await workflows()).checkWorkflows(sides));
    if (changes.some(({ before }) => before && isFollowed(sides, before))) await checkMoves(sides);
    await checkAddedComments(sides);
  },
  summarize: async (sides) => (mayChangeConfiguration(sides) ? (await grants()).listGrants(sides) : {}),
  review: async (...given) => (await suppressions()).applySuppressions(...given),
};

async function checkAddedComments({ base, head, changes, report }: Sides): Promise<void> {
  for (const { before, after } of changes) {
    if (!after || !Object.values(head.checked).some((paths) => paths.has(after))) continue;
    const source = await head.files.textIfReadable(after);
    if (!source?.text.includes('-disable')) continue;
    const old = before ? await base.files.textIfReadable(before) : undefined;
    await head.attempt('policy', source.path, async () =>
      (await newSuppressions()).checkNewSuppressions(old, source, report),
    );
  }
}
