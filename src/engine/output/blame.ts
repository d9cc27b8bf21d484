// Moves a problem in built output to the line where someone can act on it, and says what they can do.
import type { Dependencies } from '../../analysis/output/dependencies.js';
import type { Origin } from '../../analysis/output/origins.js';
import type { Stage } from '../../analysis/project/builds/build.js';
import { describeStage } from '../../analysis/project/builds/describe.js';
import type { UseProblem } from '../../analysis/use.js';
import type { Finding } from '../../core/report.js';
import type { Source, Span } from '../../core/source.js';
import { code, listOf, plural } from '../../core/wording.js';
import type { Traced } from './scan.js';

export interface Blamed {
  source: Source;
  problem: UseProblem;
  more?: Pick<Finding, 'package' | 'inOutput'>;
}

type InPackage = Extract<Origin, { is: 'package' }>;

/** A message starts with the feature's name. The baseline stores it, so that start must not be reworded. */
export const featureOf = ({ message }: { message: string }): string =>
  message.split(/ is (?:missing|ES\d|banned)|[:,.] /, 1)[0]?.replaceAll('`', '') ?? message;

function wordsOnLine(source: Source, line: number): Span {
  const { start, end } = source.lineSpan(line);
  return { start: end - source.text.slice(start, end).trimStart().length, end };
}

function placeOf({ origin, built, problem }: Traced): string {
  if (origin.is !== 'unknown')
    return code(`${origin.is === 'package' ? origin.path : origin.source.path}:${origin.line}`, 300);
  const { line, column } = built.position(problem.start);
  return code(`${built.path}:${line}:${column}`, 300);
}

const placesOf = (uses: readonly Traced[]): string =>
  placeOf(uses[0] as Traced) + (uses.length > 1 ? ` and ${plural(uses.length - 1, 'more place')}` : '');

/** The built file's own words speak of a line that the reader is not looking at. */
const factOf = ({ message }: UseProblem): string =>
  message.replace('this line', 'the code').replace('the whole script', 'the whole chunk');

const packageOf = ({ name, path, line }: InPackage, version = 'unknown'): Finding['package'] => ({
  name,
  version,
  path,
  line,
});

export function onOwnLine(
  { problem, built }: Traced,
  { source, line, column }: Extract<Origin, { is: 'project' }>,
): Blamed {
  const span = source.lineSpan(line);
  const start = Math.min(span.start + column - 1, span.end);
  const end = start + (/^[\w$-]*/.exec(source.text.slice(start, span.end))?.[0].length ?? 0);
  return {
    source,
    problem: {
      ...problem,
      start,
      end,
      anchor: problem.anchor ?? featureOf(problem),
      message: `${problem.message} It ships in ${code(built.path, 300)}.`,
    },
  };
}

export function onBuiltFile(uses: readonly Traced[]): Blamed {
  const [{ problem, built, origin }] = uses as [Traced];
  const fault = origin.is === 'unknown' ? origin.fault : undefined;
  const remark =
    fault &&
    `The file ${fault}, so it is not known whose code this is. Have the build write one: \`build.sourcemap\` in Vite, \`devtool\` in webpack.`;
  const others = uses.length > 1 ? ` The output has it in ${plural(uses.length - 1, 'more place')}.` : '';
  return {
    source: built,
    problem: { ...problem, anchor: featureOf(problem), message: problem.message + others, remark },
    more: { inOutput: true },
  };
}

export function onBuildTarget(uses: readonly Traced[], stage: Stage, source: Source): Blamed {
  const [{ problem }] = uses as [Traced];
  const inPackage = uses.map(({ origin }) => origin).find((origin) => origin.is === 'package');
  return {
    source,
    problem: {
      ...problem,
      ...wordsOnLine(source, stage.place.line),
      anchor: featureOf(problem),
      message: `${factOf(problem)} The build ships it, from ${placesOf(uses)}: ${describeStage(stage)}.`,
      help: `Give ${stage.tool} the group's browsers as its target.`,
      remark: undefined,
    },
    more: inPackage && { package: packageOf(inPackage, inPackage.version) },
  };
}

export async function onPackage(
  uses: readonly Traced[],
  origin: InPackage,
  dependencies: Dependencies,
): Promise<Blamed> {
  const [{ problem, built }] = uses as [Traced];
  const { name } = origin;
  const { version, broughtBy, place } = await dependencies.listingOf(origin);
  const isDirect = broughtBy[0] === name;
  const bringers = broughtBy.slice(0, 3).map((one) => code(one));
  const ways = [
    isDirect
      ? `Pin ${code(name)} to a release without it`
      : `Pin ${code(name)} to a release without it, under \`overrides\` or \`resolutions\``,
    ...(problem.use?.provision?.keys.length ? [`load a polyfill for ${code(featureOf(problem))} first`] : []),
    ...(problem.lowerable ? ['have the build compile this package for your browsers'] : []),
  ];
  const why = isDirect
    ? ' It is a direct dependency.'
    : bringers.length > 0
      ? ` It comes with ${listOf(bringers)}.`
      : '';
  return {
    source: place?.source ?? built,
    problem: {
      ...problem,
      ...(place && wordsOnLine(place.source, place.source.position(place.at).line)),
      anchor: `${name} ${featureOf(problem)}`,
      message: `${factOf(problem)} ${code(version ? `${name}@${version}` : name)} has it, at ${placesOf(uses)}.${why}`,
      help: `${ways.join(', or ')}. If your app never runs that code, accept it with \`--update-baseline\`.`,
      remark: undefined,
    },
    more: { package: packageOf(origin, version), inOutput: place ? undefined : true },
  };
}
