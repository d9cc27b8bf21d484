import { baseName } from '../../syntax/shell.js';
import { parseJqCall } from './jq.js';

/** What a command does with the stdin that it inherits: reads all, reads some, or may, in code that is not seen here. */
export function stdinUseOf([program = '', ...args]: readonly string[]): 'drains' | 'reads' | 'passes' | undefined {
  const name = baseName(program);
  const operands = args.filter((word) => !word.startsWith('-'));
  if (name === 'jq') {
    const { index, readsPipe } = parseJqCall(args);
    return readsPipe
      ? 'drains'
      : index !== -1 && args.some((word) => /^-\w*[Rs]|^--(slurp|raw-input)/.test(word))
        ? 'reads'
        : undefined;
  }
  if (/^(read|mapfile|tee)$/.test(name) || args.includes('/dev/stdin')) return 'reads';
  if (/^(grep|sed|awk)$/.test(name)) return operands.length <= 1 ? 'reads' : undefined;
  if (name === 'head') return operands.every((word) => /^\d+$/.test(word)) ? 'reads' : undefined;
  if (!/^(python[\d.]*|node|perl|ruby|bun|deno)$/.test(name)) return undefined;
  const isInline = args.some((word) => /^-\w*[cep]$/.test(word));
  return !isInline ? 'passes' : /stdin|readFileSync\(0|input\(|<>/i.test(args.join(' ')) ? 'reads' : undefined;
}
