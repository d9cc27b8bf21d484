import { code, listOf } from '../../core/wording.js';
import { gitIn } from '../../snapshots/git-client.js';
import { isRepository } from '../../snapshots/root.js';

/** A guard that `init` offers. */
export interface Offer {
  /** Under `guards`. */
  key: string;
  value: true | string[];
  /** What it does, as a verb phrase. */
  effect: string;
  isTaken?: boolean;
}

const TEMPLATE = /(^|\/)(\.env[\w.-]*\.(sample|template|dist|defaults|schema|example|d\.ts))$/;

/** The branch that the remote calls its default, else the usual ones that are there. */
async function mainBranchesOf(root: string): Promise<string[]> {
  if (!isRepository(root)) return ['main'];
  const git = gitIn(root);
  const remote = (await git.raw('symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD')).trim() || undefined;
  const { all: local } = await git.branchLocal();
  const usual = [
    remote?.replace(/^origin\//, '') ?? [],
    ['main', 'master', 'trunk'].filter((name) => local.includes(name)),
  ].flat();
  return usual.length > 0 ? [...new Set(usual)] : ['main'];
}

export async function guardsToOffer(root: string, paths: readonly string[]): Promise<Offer[]> {
  const branches = await mainBranchesOf(root);
  const templates = new Set(['.env.example', ...paths.flatMap((path) => TEMPLATE.exec(path)?.[2] ?? [])]);
  return [
    {
      key: 'branches',
      value: branches,
      effect: `keep Claude from committing on or pushing to ${listOf(
        branches.map((name) => code(name)),
        'or',
      )}`,
    },
    { key: 'destructive', value: true, effect: 'ask you before a command throws work away' },
    {
      key: 'secrets',
      value: ['.env*', ...[...templates].map((name) => `!${name}`)],
      effect: 'keep Claude from reading `.env` files',
    },
  ];
}
