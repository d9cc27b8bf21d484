import { scriptSupport } from '../../compat/scripts.js';
import { once } from '../../core/collections.js';
import { ContentMemory, ROOM_FOR_TREES } from '../../core/remember.js';
import { isCompiled, LATEST_EDITION } from '../../policy/groups.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { type ParsedScript, parseScript, walk } from '../../syntax/javascript.js';
import { pastTags } from '../../syntax/past-tags.js';
import { mayBeTemplated, type Piece, piecesIn, templatedPieces } from '../pieces.js';
import { type Environment, keepsNames, settingsOf } from './environment.js';
import { FormFinder, type Occurrence } from './forms.js';
import { Scopes } from './scopes.js';
import { ScriptFacts } from './script-facts.js';

/** One parse and one walk of a script. The costly analyses start only when they are asked for. */
export class Script {
  /** The post-ES5 forms in it. */
  readonly forms: readonly Occurrence[];
  readonly facts: ScriptFacts;
  readonly scopes: () => Scopes;

  /** `handlerOf` is the event's type, for an `on…` attribute. */
  constructor(
    readonly text: string,
    readonly environment: Environment,
    readonly parsed: ParsedScript,
    handlerOf?: string,
  ) {
    const { targets, ecmaVersion } = environment;
    const { program, grammar, trailingCommas } = this.parsed;
    const isEs5 = grammar === 'allowed' && ecmaVersion === 5;
    this.scopes = once(() => new Scopes(program, isEs5));
    const forms = new FormFinder(text);
    const facts = (this.facts = new ScriptFacts(program, scriptSupport(targets), this.scopes, handlerOf, environment));
    walk(program, (node) => {
      if (node.start === node.end && node.type === 'VariableDeclaration') return;
      if (!isEs5) forms.visit(node);
      else if (node.type === 'FunctionDeclaration') forms.visitDeclaration(node);
      // A guessed tree, or one from a lenient parse, may import without being marked as a module.
      if (node.type === 'ImportDeclaration') program.sourceType = 'module';
      facts.visit(node);
    });
    forms.addTrailingCommas(program, trailingCommas);
    this.forms = forms.found;
  }
}

export interface ScriptPiece extends Piece {
  script: Script;
  /** For a page's inline module: the labels of the targets that do not know modules. */
  skippedBy?: string[];
}

const recent = new ContentMemory<Promise<ScriptPiece[]>>(ROOM_FOR_TREES);
/** The file that the rules are at keeps its tree while the providers read others. */
const judged = new ContentMemory<Promise<ScriptPiece[]>>(ROOM_FOR_TREES);

/** The scripts of a file that the targets run. A ban of newer syntax is not for a module that only other targets run. */
export async function scriptsIn(path: string, text: string, environment: Environment): Promise<ScriptPiece[]> {
  const isRun = ({ skippedBy }: ScriptPiece): boolean =>
    !skippedBy || (environment.ecmaVersion > 5 && skippedBy.length < environment.targets.length);
  const pieces = judged.get(text, settingsOf(path, environment), () => allScriptsIn(path, text, environment));
  return (await pieces).filter(isRun);
}

/** `path` tells the file's kind. */
export function allScriptsIn(path: string, text: string, environment: Environment): Promise<ScriptPiece[]> {
  const settings = settingsOf(path, environment);
  return (
    judged.peek(text, settings) ??
    recent.get(text, settings, async () => {
      const isBuilt = isCompiled(path, environment);
      const withoutModules = isBuilt
        ? undefined
        : scriptSupport(environment.targets).missing('details', 'module-script');
      const read = async (pieces: readonly Piece[]): Promise<ScriptPiece[]> => {
        const scripts: ScriptPiece[] = [];
        for (const piece of pieces) {
          const skippedBy =
            piece.fragment?.language === 'module' ? withoutModules?.map(({ target }) => target.label) : undefined;
          const script = await scriptOf(piece, { ...environment, keepsNames: keepsNames(path, environment) }, isBuilt);
          scripts.push({ ...piece, text: script.text, skippedBy, script });
        }
        return scripts;
      };
      const scripts = await read(await piecesIn(path, text, ['script', 'module']));
      const { grammar, fault } = scripts[0]?.script.parsed ?? {};
      if (legacyKindOf(path) !== 'script' || grammar !== 'broken' || !mayBeTemplated(text)) return scripts;
      // A server may fill tags into a .js file. That shows where the parser stumbles over one.
      const templated = await templatedPieces(path, text, ['script']);
      const offset = fault?.offset ?? 0;
      return templated[0]?.fragment?.tags.some(({ start, end }) => start <= offset && offset <= end + 2)
        ? read(templated)
        : scripts;
    })
  );
}

const compiledSyntax = once(() => import('../../syntax/compiled-script.js'));

async function scriptOf(piece: Piece, group: Environment, isBuilt: boolean): Promise<Script> {
  const { text, fragment, extension } = piece;
  const environment = environmentOf(group, isBuilt, extension);
  const parsed =
    parsePlainly(piece, environment, isBuilt) ?? (await compiledSyntax()).parseCompiled(text, extension ?? 'js');
  if (piece.bindings?.length) (await import('../../syntax/markup-bindings.js')).bind(parsed.program, piece.bindings);
  const mended =
    parsed.grammar === 'broken' && fragment
      ? pastTags(text, parsed, fragment.tags, (other) => parsePlainly({ ...piece, text: other }, environment, isBuilt))
      : undefined;
  return new Script(mended?.text ?? text, environment, mended?.parsed ?? parsed, fragment?.event);
}

export function environmentOf(
  { targets, ecmaVersion, compiled, ...others }: Environment,
  isBuilt: boolean,
  extension?: string,
): Environment {
  // No browser loads a file in another language, so the policy's ban on syntax is not for it.
  return {
    targets,
    ecmaVersion: extension && isBuilt ? LATEST_EDITION : ecmaVersion,
    compiled: isBuilt || compiled,
    isOutput: others.isOutput,
    keepsNames: others.keepsNames,
  };
}

/** Nothing for source that needs the larger parser. */
export function parsePlainly(
  { text, fragment, extension }: Piece,
  { ecmaVersion }: Environment,
  isBuilt: boolean,
): ParsedScript | undefined {
  if (isBuilt && extension && !/^(m?js|es6)$/.test(extension)) return undefined;
  const parsed = parseScript(text, ecmaVersion, fragment?.event !== undefined);
  return parsed.grammar === 'broken' && isBuilt && !fragment ? undefined : parsed;
}
