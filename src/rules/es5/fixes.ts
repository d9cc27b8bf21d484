import type { AnyNode, ArrowFunctionExpression, Program } from 'acorn';
import { BindingSafety } from '../../analysis/scripts/binding-safety.js';
import type { Occurrence } from '../../analysis/scripts/forms.js';
import { scriptsOf } from '../../analysis/scripts/group.js';
import type { Scopes } from '../../analysis/scripts/scopes.js';
import type { Script, ScriptPiece } from '../../analysis/scripts/script.js';
import { memoizeWeakly, once } from '../../core/collections.js';
import type { Edit } from '../../core/rule.js';
import { groupsFor } from '../../policy/groups.js';
import { isFunction, keyName, skipTrivia, walk } from '../../syntax/javascript.js';
import type { CheckedFile, Side } from '../family.js';
import { globalsFrom, neighboursOf } from './shared-names.js';
import { templateToConcatenation, unicodeEscape } from './template-fix.js';

interface Survey {
  /** Functions that read `this`, `arguments`, `super` or `new.target`, directly or through arrows. */
  usesContext: Set<AnyNode>;
  usesSuper: Set<AnyNode>;
  /** `eval` and `with` can reach any variable by name. */
  isDynamic: boolean;
  identifiers: Set<string>;
  windowProperties: Set<string>;
}

const fixerOf = memoizeWeakly(({ text, parsed, scopes, facts }: Script) => {
  const isBrowserGlobal = (name: string): boolean =>
    /^on[a-z]+$/.test(name) || facts.support.feature('globals', name) !== undefined;
  return new Fixer(text, parsed.program, scopes, isBrowserGlobal);
});

const MAX_UNREAD_SCRIPTS = 5000;

/** Gives edits for an occurrence only where behaviour provably stays the same, for the other scripts of its pages too. */
export async function fixInProject(
  side: Side,
  file: CheckedFile,
  piece: ScriptPiece,
  occurrence: Occurrence,
): Promise<Edit[] | undefined> {
  const edits = fixFor(piece.script, occurrence);
  for (const global of edits ? globalsFrom(piece.script, occurrence) : []) {
    for (const group of groupsFor(side.policy.legacy, file.path)) {
      // One suggestion is not worth reading a huge group for. A check of the whole has read it anyway.
      if ((await scriptsOf(side.files, group).count()) - side.checked.legacy.size > MAX_UNREAD_SCRIPTS)
        return undefined;
      if (await neighboursOf(side.files)(group).know(global, file.source, piece)) return undefined;
    }
  }
  return edits;
}

/** For a caller that sees one file, and so cannot tell who else knows a name that would become global. */
export function fixInFile(script: Script, occurrence: Occurrence): Edit[] | undefined {
  const edits = fixFor(script, occurrence);
  return edits && globalsFrom(script, occurrence).some(({ wasHidden }) => wasHidden) ? undefined : edits;
}

function fixFor(script: Script, occurrence: Occurrence): Edit[] | undefined {
  return script.parsed.grammar === 'broken' ? undefined : fixerOf(script).fix(occurrence);
}

class Fixer {
  constructor(
    private readonly text: string,
    private readonly program: Program,
    private readonly scopes: () => Scopes,
    private readonly isBrowserGlobal: (name: string) => boolean,
  ) {}

  fix({ form, node, start, end }: Occurrence): Edit[] | undefined {
    const replace = (text: string): Edit[] => [{ start, end, text }];
    const insert = (at: number, text: string): Edit[] => [{ start: at, end: at, text }];
    const written = this.text.slice(start, end);
    switch (form) {
      case 'const':
      case 'let':
        return node.type === 'VariableDeclaration' && !this.#survey().isDynamic && this.#bindings().canBecomeVar(node)
          ? replace('var')
          : undefined;
      case 'arrow-function':
        return node.type === 'ArrowFunctionExpression' ? this.#arrowToFunction(node) : undefined;
      case 'template-literal':
        return node.type === 'TemplateLiteral' && !startsStatement(node) && !this.#shadowsString()
          ? templateToConcatenation(node, this.text)
          : undefined;
      case 'property-shorthand':
        return written === '__proto__' ? undefined : insert(end, `: ${written}`);
      case 'method-shorthand': {
        if (node.type !== 'Property' || !isFunction(node.value) || keyName(node) === '__proto__') return undefined;
        if (node.value.async || node.value.generator || this.#survey().usesSuper.has(node.value)) return undefined;
        return insert(
          node.computed ? node.value.start : node.key.end,
          this.text[node.key.end] === ' ' ? ': function' : ': function ',
        );
      }
      case 'binary-octal-literal':
      case 'numeric-separator': {
        if (node.type !== 'Literal' || typeof node.value !== 'number' || this.text[end] === '.') return undefined;
        if (!/^0[bo]/i.test(written)) return replace(written.replaceAll('_', ''));
        return Number.isSafeInteger(node.value) ? replace(String(node.value)) : undefined;
      }
      case 'unicode-escape': {
        const character = String.fromCodePoint(parseInt(written.slice(3), 16));
        return node.type === 'Identifier' && character.length > 1 ? undefined : replace(unicodeEscape(character));
      }
      case 'line-separator':
        return replace(unicodeEscape(written));
      case 'trailing-comma':
        return replace('');
      case 'optional-catch-binding':
        return this.#survey().isDynamic || this.#survey().identifiers.has('ignored')
          ? undefined
          : insert(start + 'catch'.length, ' (ignored)');
      default:
        return undefined;
    }
  }

  #arrowToFunction(node: ArrowFunctionExpression): Edit[] | undefined {
    const { text } = this;
    const { usesContext, isDynamic } = this.#survey();
    if (node.async || isDynamic || usesContext.has(node) || node.parent?.type === 'ExportDefaultDeclaration')
      return undefined;
    if (startsStatement(node) && text[skipTrivia(text, node.end)] !== ')') return undefined;
    // An arrow ends its statement at a line break, but `function () {}` would be continued by these.
    if (/[([+\-/`]/.test(text.charAt(skipTrivia(text, node.end)))) return undefined;

    const isBare = text[node.start] !== '(';
    let paramsEnd = node.params.at(-1)?.end ?? node.start + 1;
    while (/[,)]/.test(text.charAt(skipTrivia(text, paramsEnd)))) paramsEnd = skipTrivia(text, paramsEnd) + 1;
    const arrowEnd = skipTrivia(text, paramsEnd) + '=>'.length;
    const bodyStart = skipTrivia(text, arrowEnd);
    if (text.slice(paramsEnd, arrowEnd).trim() !== '=>') return undefined;

    const keyword = `${/[\w$]/.test(text.charAt(node.start - 1)) ? ' ' : ''}function ${isBare ? '(' : ''}`;
    const gap = text.slice(arrowEnd, bodyStart) || ' ';
    const opening = node.expression ? ` {${gap}return ` : gap;
    const edits = [
      { start: node.start, end: node.start, text: keyword },
      { start: paramsEnd, end: bodyStart, text: `${isBare ? ')' : ''}${opening}` },
    ];
    return node.expression ? [...edits, { start: node.end, end: node.end, text: '; }' }] : edits;
  }

  readonly #shadowsString = once(() =>
    this.scopes().all.some(({ variables }) => variables.some(({ name }) => name === 'String')),
  );

  readonly #bindings = once(
    () =>
      new BindingSafety(
        this.scopes(),
        (name) => this.isBrowserGlobal(name) || this.#survey().windowProperties.has(name),
      ),
  );

  readonly #survey = once((): Survey => {
    const survey: Survey = {
      usesContext: new Set(),
      usesSuper: new Set(),
      isDynamic: false,
      identifiers: new Set(),
      windowProperties: new Set(),
    };
    walk(this.program, (node) => {
      const name = node.type === 'Identifier' ? node.name : undefined;
      if (name) survey.identifiers.add(name);
      if (name === 'eval' || node.type === 'WithStatement') survey.isDynamic = true;
      if (
        node.type === 'MemberExpression' &&
        node.object.type === 'Identifier' &&
        /^(window|self|globalThis)$/.test(node.object.name)
      ) {
        survey.windowProperties.add(keyName(node) ?? '');
      }
      if (
        name === 'arguments' ||
        node.type === 'ThisExpression' ||
        node.type === 'Super' ||
        node.type === 'MetaProperty'
      ) {
        markOwners(node, survey.usesContext);
      }
      if (node.type === 'Super') markOwners(node, survey.usesSuper);
    });
    return survey;
  });
}

/** Marks the arrows around a node, and the function that they take their context from. */
function markOwners(node: AnyNode, marked: Set<AnyNode>): void {
  for (let ancestor = node.parent; ancestor; ancestor = ancestor.parent) {
    if (!isFunction(ancestor)) continue;
    marked.add(ancestor);
    if (ancestor.type !== 'ArrowFunctionExpression') return;
  }
}

/** There, `function` would start a declaration, `(` continue the line above, and a string become a directive. */
function startsStatement(node: AnyNode): boolean {
  for (let ancestor = node.parent; ancestor?.start === node.start; ancestor = ancestor.parent) {
    if (ancestor.type === 'ExpressionStatement') return true;
  }
  return false;
}
