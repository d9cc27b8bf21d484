import type { AnyNode, CallExpression } from 'acorn';
import type { SyntaxNode } from 'unbash';
import { ContentMemory, ROOM_FOR_SUMMARIES } from '../../core/remember.js';
import type { Span } from '../../core/rule.js';
import { LATEST_EDITION } from '../../policy/groups.js';
import { closest, isFunction, lastName, type ParseFault, parseScript, walk } from '../../syntax/javascript.js';
import { childrenOf, isForOtherShell, parseShell, shellFaultIn } from '../../syntax/shell.js';
import { pythonFaultIn } from './code-from-python.js';
import type { Language } from './launch.js';

export interface SyntaxTrouble extends Span {
  reason: string;
  /** The parsers of shell and Python may not know the newest syntax. */
  isCertain: boolean;
}

const CONFLICT = /^<{7} .*(?=[^]*^={7}$[^]*^>{7} )/m;
const faults = new ContentMemory<SyntaxTrouble | undefined>(ROOM_FOR_SUMMARIES);

/** Why a script does not parse. */
export function syntaxTroubleIn(text: string, language: Language): SyntaxTrouble | undefined {
  return faults.get(text, language, () => {
    const fault = parseFaultIn(text, language);
    const conflict = fault || language === 'shell' ? CONFLICT.exec(text) : null;
    if (conflict)
      return {
        start: conflict.index,
        end: conflict.index + conflict[0].length,
        reason: 'it holds the markers of a merge conflict',
        isCertain: fault !== undefined,
      };
    return (
      fault && { start: fault.offset, end: fault.offset, reason: fault.reason, isCertain: language === 'javascript' }
    );
  });
}

function parseFaultIn(text: string, language: Language): ParseFault | undefined {
  if (language === 'shell') return isForOtherShell(text) ? undefined : shellFaultIn(text.replaceAll('\r\n', ' \n'));
  if (language === 'python') return pythonFaultIn(text);
  const parsed = language === 'javascript' ? parseScript(text, LATEST_EDITION, true) : undefined;
  return parsed?.grammar === 'broken' ? parsed.fault : undefined;
}

const BASH_ONLY: Partial<Record<string, string>> = {
  TestCommand: '`[[ … ]]`',
  HereString: '`<<<`',
  ProcessSubstitution: '`<(…)`',
  ArrayValue: 'An array',
  ArithmeticCommand: '`(( … ))`',
};

/** The first piece of syntax that Bash has and dash, the `sh` of Debian and Ubuntu, lacks. */
export function bashismIn(text: string): (Span & { label: string }) | undefined {
  const script = parseShell(text);
  const pending: SyntaxNode[] = script ? [script] : [];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const label =
      BASH_ONLY[node.type] ?? (node.type === 'Command' && node.name?.value === 'source' ? '`source`' : undefined);
    if (label) return { start: node.pos, end: node.end, label };
    pending.push(...childrenOf(node).reverse());
  }
  return undefined;
}

/** The first statement that the other module system would need. */
export function foreignModuleSyntax(text: string, isModule: boolean): Span | undefined {
  const { program, grammar } = parseScript(text, LATEST_EDITION, true);
  if (grammar === 'broken') return undefined;
  if (!isModule) return program.body.find(({ type }) => /^(Import|Export)/.test(type));
  const calls: CallExpression[] = [];
  walk(
    program,
    (node) =>
      void (
        node.type === 'CallExpression' &&
        lastName(node.callee) === 'require' &&
        node.callee.type === 'Identifier' &&
        calls.push(node)
      ),
  );
  if (calls.length === 0 || /createRequire|typeof require/.test(text)) return undefined;
  const isAlwaysRun = (call: AnyNode): boolean =>
    !closest(call, (node): node is AnyNode => isFunction(node) || /^(If|Try)Statement$/.test(node.type));
  return calls.filter(isAlwaysRun).sort((a, b) => a.start - b.start)[0];
}
