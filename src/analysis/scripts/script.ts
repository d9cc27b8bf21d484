import type { Target } from '../../compat/browsers.js';
import { scriptSupport } from '../../compat/scripts.js';
import { describeTargets } from '../../compat/table.js';
import { memoizeWeakly, once } from '../../core/collections.js';
import { ContentMemory, ROOM_FOR_TREES } from '../../core/remember.js';
import { legacyKindOf } from '../../syntax/file-kinds.js';
import { type ParsedScript, parseScript, walk } from '../../syntax/javascript.js';
import { type Piece, piecesIn } from '../pieces.js';
import { definitionsIn } from './definitions.js';
import { FormFinder, type Occurrence } from './forms.js';
import { Scopes } from './scopes.js';
import { ScriptFacts } from './script-facts.js';

/** All that the facts of a script depend on, beside its text. */
export interface Environment {
  targets: readonly Target[];
  ecmaVersion: number;
}

/** One parse and one walk of a script. The costly analyses start only when they are asked for. */
export class Script {
  readonly parsed: ParsedScript;
  /** The post-ES5 forms in it. */
  readonly forms: readonly Occurrence[];
  readonly facts: ScriptFacts;
  readonly scopes: () => Scopes;

  /** `handlerOf` is the event's type, for an `on…` attribute. */
  constructor(
    readonly text: string,
    readonly environment: Environment,
    handlerOf?: string,
  ) {
    const { targets, ecmaVersion } = environment;
    this.parsed = parseScript(text, ecmaVersion, handlerOf !== undefined);
    const { program, grammar, trailingCommas } = this.parsed;
    const isEs5 = grammar === 'allowed' && ecmaVersion === 5;
    this.scopes = once(() => new Scopes(program, isEs5));
    const forms = new FormFinder(text);
    const facts = (this.facts = new ScriptFacts(scriptSupport(targets), this.scopes, handlerOf));
    walk(program, (node) => {
      if (!isEs5) forms.visit(node);
      else if (node.type === 'FunctionDeclaration') forms.visitDeclaration(node);
      facts.visit(node);
    });
    forms.addTrailingCommas(program, trailingCommas);
    this.forms = forms.found;
  }

  /** The missing APIs that it provides. */
  readonly definitions = once((): ReadonlySet<string> => definitionsIn(this.facts));
}

export interface ScriptPiece extends Piece {
  script: Script;
}

const recent = new ContentMemory<Promise<ScriptPiece[]>>(ROOM_FOR_TREES);

const namesOf = memoizeWeakly(describeTargets);

export function settingsOf(path: string, { targets, ecmaVersion }: Environment): string {
  return `${legacyKindOf(path)} ${ecmaVersion} ${namesOf(targets)}`;
}

/** The scripts of a file that the targets run. `path` tells its kind. */
export function scriptsIn(path: string, text: string, environment: Environment): Promise<ScriptPiece[]> {
  return recent.get(text, settingsOf(path, environment), async () => {
    const runsModules = !scriptSupport(environment.targets).missing('details', 'module-script');
    const pieces = await piecesIn(path, text, runsModules ? ['script', 'module'] : ['script']);
    return pieces.map((piece) => ({ ...piece, script: new Script(piece.text, environment, piece.fragment?.event) }));
  });
}
