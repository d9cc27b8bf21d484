import { code, listOf } from '../../core/wording.js';
import { Repository } from '../../snapshots/repository.js';
import { isRepository } from '../../snapshots/root.js';

/** A guard that `init` offers. */
export interface Offer {
  /** Under `guards`. */
  line: string;
  /** What it does, as a verb phrase. */
  effect: string;
  isTaken?: boolean;
}

const TEMPLATE = /(^|\/)(\.env[\w.-]*\.(sample|template|dist|defaults|schema|example|d\.ts))$/;

/** The branch that the remote calls its default, else the usual ones that are there. */
async function mainBranchesOf(root: string): Promise<string[]> {
  if (!isRepository(root)) return ['main'];
  const repository = new Repository(root);
  const remote = await repository.ask('symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD');
  const local = (await repository.run('for-each-ref', '--format=%(refname:strip=2)', 'refs/heads')).split('\n');
  const usual = [
    remote?.replace(/^origin\//, '') ?? [],
    ['main', 'master', 'trunk'].filter((name) => local.includes(name)),
  ].flat();
  return usual.length > 0 ? [...new Set(usual)] : ['main'];
}

export async function guardsToOffer(root: string, paths: readonly string[]): Promise<Offer[]> {
  const branches = await mainBranchesOf(root);
  const templates = new Set(['.env.example', ...paths.flatMap((path) => TEMPLATE.exec(path)?.[2] ?? [])]);
  const list = (items: readonly string[]): string => `[${items.map((item) => JSON.stringify(item)).join(', ')}]`;
  return [
    {
      line: `branches: ${list(branches)}`,
      effect: `keep Claude from committing on or pushing to ${listOf(
        branches.map((name) => code(name)),
        'or',
      )}`,
    },
    { line: 'destructive: true', effect: 'ask you before a command throws work away' },
    {
      line: `secrets: ${list(['.env*', ...[...templates].map((name) => `!${name}`)])}`,
      effect: 'keep Claude from reading `.env` files',
    },
  ];
}
