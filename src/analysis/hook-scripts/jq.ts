import { codeFromJavaScript } from './code-from-javascript.js';
import { traceCode } from './trace-code.js';
import { UNKNOWN } from './trace.js';

const VALUES_OF_OPTION: Record<string, number> = {
  '--arg': 2,
  '--argjson': 2,
  '--slurpfile': 2,
  '--rawfile': 2,
  '--indent': 1,
};

export interface JqCall {
  /** The filter's place among the arguments. */
  index: number;
  /** Whether it reads what is piped in, as opposed to a file or nothing. */
  readsPipe: boolean;
}

export function parseJqCall(args: readonly string[]): JqCall {
  const positional: number[] = [];
  for (let at = 0; at < args.length; at++) {
    const argument = args[at] ?? '';
    if (argument.startsWith('-')) at += VALUES_OF_OPTION[argument] ?? 0;
    else positional.push(at);
  }
  return {
    index: positional[0] ?? -1,
    readsPipe:
      positional.length === 1 &&
      !args.some((argument) => /^(-\w*[nRsf]\w*|--(null-input|raw-input|slurp))$/.test(argument)),
  };
}

/** The paths that a filter reads from its input. After a pipe they start elsewhere, so only `.a | .b` is followed. */
export function pathsInFilter(filter: string): string[] {
  const [head = ''] = filter
    .replace(/\[?"(\w+)"\]|\."(\w+)"/g, '.$1$2')
    .replace(/"(\\.|[^"\\])*"/g, '""')
    .replace(/^\s*([.\w]+)\s*\|\s*(?=\.\w+\s*$)/, '$1')
    .replace(/\.{2,}/g, '.')
    .split('|');
  const paths = [...head.matchAll(/(?<![\w\])?$])(\.[A-Za-z_]\w*\??)+/g)].map(({ 0: path }) =>
    path.slice(1).replaceAll('?', ''),
  );
  return paths.flatMap((path) => path.split('.').map((_, at, names) => names.slice(0, at + 1).join('.')));
}

/** What a filter that builds an object prints. Such a filter is nearly always a valid JavaScript expression too. */
export function outputOfFilter(filter: string): string | undefined {
  if (!filter.trimStart().startsWith('{')) return undefined;
  const code = codeFromJavaScript(`console.log(JSON.stringify(${filter}))`, false);
  const [print] = code ? traceCode(code).steps : [];
  return print?.type === 'print' ? print.text : `{"${UNKNOWN}":0}`;
}
