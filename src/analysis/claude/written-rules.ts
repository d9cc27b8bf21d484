// Guesses which sentences of prose a key of the policy could enforce. The result is advice, and decides nothing.
import { words } from '../../core/collections.js';

export type WrittenRule =
  | { key: 'branches' | 'secrets'; values: string[] }
  | { key: 'destructive' }
  | { key: 'forbid'; command: string }
  | { key: 'beforeCommit'; command: string }
  | { key: 'together'; changed: string; needs: string };

const NEVER = /\b(never|do not|don['’]t|must not|mustn['’]t|should not|shouldn['’]t|avoid|no(?= direct| force))\b/i;
const PROGRAMS = new Set(
  words(`npm npx pnpm yarn bun pip pip3 poetry uv python python3 pytest ruff mypy git gh docker docker-compose kubectl terraform
  make just cargo go bundle rails rake composer php mvn gradle dotnet flutter mix sudo tox prisma eslint tsc deno swift`),
);
const MANAGERS = ['npm', 'pnpm', 'yarn', 'bun', 'pip', 'poetry', 'uv'];
const DESTRUCTIVE =
  /force[- ]?push|push (--force(?!-)|-f\b)|reset --hard|\brm -[rf]{2}\b|git clean\b|destructive (git |shell )?(command|operation)/i;
const BRANCH =
  /\b(commit|push)\w*\b[^.;]{0,40}?\b(?:to|on|into|onto) (?:the )?((?:`?\b(?:main|master|develop|production|staging|trunk)\b`?(?:,? or |,? and |, | ?\/ ?)?)+)/i;
const SECRET = /(?<![\w/])\.env\b[\w.*]*(?<!\.)|[\w*./-]+\.(pem|key)\b|\b(secrets|credentials)\.\w+/g;

const spansIn = (text: string): string[] => [...text.matchAll(/`([^`]+)`/g)].map(([, span = '']) => span.trim());
const isCommand = (span: string): boolean =>
  !/[<>…[\]]|\.\.\./.test(span) && (PROGRAMS.has(words(span)[0] ?? '') || /^\.\/[\w/.-]+( |$)/.test(span));
const isPath = (span: string): boolean => /^[\w.*/-]+$/.test(span) && /\/|\.[a-z]+$/.test(span);

export const sentencesOf = (text: string): string[] =>
  text.split(/(?<=[.!?])\s+(?=[A-Z])(?=(?:[^`]*`[^`]*`)*[^`]*$)/).map((sentence) => sentence.trim());

export function rulesWrittenIn(sentence: string): WrittenRule[] {
  const at = sentence.search(NEVER);
  // What is forbidden ends where the advice on what to do begins.
  const banned =
    at === -1
      ? ''
      : (sentence
          .slice(at)
          .split(/;| [—–-]+ |—|\(|\b(?:instead|always|because|since)\b|[,:] (?:use|run|prefer)\b/i)[0] ?? '');
  const isAbsolute =
    !/\b(without|unless|until|before|after|while|when|if|inside|outside|from|manually|directly in)\b/i.test(banned);
  const rules: WrittenRule[] = [];
  const branches = BRANCH.exec(banned);
  if (branches && !DESTRUCTIVE.test(banned) && !/\b(without|unless|until|broken|failing)\b/i.test(banned))
    rules.push({
      key: 'branches',
      values: branches[2]?.toLowerCase().match(/main|master|develop|production|staging|trunk/g) ?? [],
    });
  if (DESTRUCTIVE.test(banned)) rules.push({ key: 'destructive' });
  const secrets = (banned.match(SECRET) ?? []).filter((name) => !/example|sample|template/.test(name));
  if (
    secrets.length > 0 &&
    /^\S+( not)? (\w+,? (or )?){0,3}(read|open|cat|view|access|print|display|inspect)\b/i.test(banned)
  )
    rules.push({ key: 'secrets', values: secrets });
  const isBan =
    isAbsolute &&
    rules.length === 0 &&
    /^\S+( not)? (ever )?((run|use|call|execute|invoke|using|running):? )?(bare |plain |raw )?`/i.test(banned);
  const commands = isBan
    ? spansIn(banned.split(/ (?:to|for|in|on|with) (?=[^`]*(?:`[^`]*`[^`]*)*$)/)[0] ?? '').filter(isCommand)
    : [];
  for (const command of new Set([...commands, ...managersRuledOut(sentence)])) rules.push({ key: 'forbid', command });
  return [...rules, ...beforeCommitIn(sentence, at !== -1), ...(at === -1 ? togetherIn(sentence) : [])];
}

/** "Use pnpm, not npm or yarn." */
function managersRuledOut(sentence: string): string[] {
  const names = MANAGERS.join('|');
  const form = new RegExp(
    String.raw`\b(?:not|never|instead of|don['’]t)(?: use)? ((?:(?:${names})\b(?:,? or |, | ?\/ ?)?)+)(?! ?\w)`,
    'i',
  );
  const plain = sentence.replaceAll('`', '');
  const ruledOut =
    form
      .exec(plain)?.[1]
      ?.toLowerCase()
      .match(/\b\w+\b/g) ?? [];
  return /\b(use|uses|using|manager)\b/i.test(plain) ? ruledOut.filter((name) => MANAGERS.includes(name)) : [];
}

function beforeCommitIn(sentence: string, isNegated: boolean): WrittenRule[] {
  const isAsked = isNegated
    ? /\bcommit\w* (\w+ )?without\b/i.test(sentence)
    : /\b(before|prior to) (you |each |every |any |making a |a )?commit/i.test(sentence);
  const commands = spansIn(sentence).filter((span) => isCommand(span) && !span.startsWith('git '));
  return isAsked && commands.length > 0 ? [{ key: 'beforeCommit', command: commands.join(' && ') }] : [];
}

/** "When you change `schema.sql`, also update `docs/schema.md`." */
function togetherIn(sentence: string): WrittenRule[] {
  const [, cause = '', effect = ''] =
    /\b(?:when|whenever|if|after) (?:you )?(?:chang|edit|modif|updat)\w* (`[^`]+`)[^`]*?\b(?:update|add|regenerate|change)\b[^`]*(`[^`]+`)/i.exec(
      sentence,
    ) ?? [];
  const [changed, needs] = [cause, effect].map((text) => spansIn(text).find(isPath));
  return changed && needs && changed !== needs ? [{ key: 'together', changed, needs }] : [];
}
