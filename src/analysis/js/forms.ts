import type { AnyNode, Literal, Property } from 'acorn';
import type { Span } from '../../core/rule.js';
import { type AnyFunction, closest, isFunction, skipTrivia } from '../../syntax/javascript.js';
import type { FormName } from './form-names.js';
import { regexFeatures } from './regex.js';

/** One use of a post-ES5 form. */
export interface Occurrence extends Span {
  form: FormName;
  node: AnyNode;
  anchor?: string;
  /** Where one form covers several features: this one's edition, name and key in the table. */
  since?: number;
  label?: string;
  detail?: string;
}

const WHOLE_NODE_FORMS: Partial<Record<AnyNode['type'], FormName>> = {
  PropertyDefinition: 'class-field',
  PrivateIdentifier: 'private-member',
  StaticBlock: 'static-block',
  ImportExpression: 'dynamic-import',
  Super: 'super',
};

const OPERATOR_FORMS: Record<string, FormName> = {
  '**': 'exponent',
  '**=': 'exponent',
  '??': 'nullish-coalescing',
  '??=': 'logical-assignment',
  '||=': 'logical-assignment',
  '&&=': 'logical-assignment',
};

/** Collects the post-ES5 forms among the nodes that it is shown. */
export class FormFinder {
  readonly found: Occurrence[] = [];

  constructor(private readonly text: string) {}

  visit(node: AnyNode): void {
    const { parent } = node;
    switch (node.type) {
      case 'Program':
        if (this.text.startsWith('#!')) this.#add('hashbang', node, { start: 0, end: 2 });
        return;
      case 'VariableDeclaration': {
        if (node.kind === 'var') return;
        const anchor = this.text.slice(node.start, node.declarations[0]?.id.end);
        const form = node.kind === 'const' || node.kind === 'let' ? node.kind : 'using';
        return this.#add(form, node, { start: node.start, end: node.start + node.kind.length, anchor });
      }
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
        return this.#visitFunction(node);
      case 'TemplateLiteral':
        return this.#add('template-literal', node);
      case 'ClassDeclaration':
      case 'ClassExpression':
        return this.#add('class', node, this.#head(node, node.body));
      case 'ObjectPattern':
      case 'ArrayPattern':
        return isInsidePattern(node) ? undefined : this.#add('destructuring', node);
      case 'SpreadElement':
        return this.#add(parent?.type === 'ObjectExpression' ? 'object-spread' : 'spread', node);
      case 'RestElement':
        if (parent?.type === 'ArrayPattern') return;
        return this.#add(parent?.type === 'ObjectPattern' ? 'object-spread' : 'rest-parameter', node);
      case 'AssignmentPattern':
        return isFunction(parent) ? this.#add('default-parameter', node) : undefined;
      case 'Property':
        return parent?.type === 'ObjectExpression' ? this.#visitProperty(node) : undefined;
      case 'ForOfStatement':
        return this.#add(node.await ? 'async-iteration' : 'for-of', node, this.#head(node, node.body));
      case 'AwaitExpression':
        return this.#add(
          'async',
          node,
          closest(node, isFunction) ? { since: 2017 } : { since: 2022, detail: 'top-level-await' },
        );
      case 'ImportDeclaration':
      case 'ExportAllDeclaration': {
        const [attribute] = (node.attributes as typeof node.attributes | undefined) ?? [];
        if (attribute)
          this.#add('module', attribute, { since: 2025, label: 'An import attribute', detail: 'import-attributes' });
        return this.#add('module', node);
      }
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return this.#add('module', node, {
          end: node.start + 'export'.length,
          anchor: this.text.slice(node.start, node.end),
        });
      case 'MetaProperty':
        return node.meta.name === 'new' ? this.#add('new-target', node) : this.#add('module', node, { since: 2020 });
      case 'BinaryExpression':
      case 'LogicalExpression':
      case 'AssignmentExpression': {
        const form = OPERATOR_FORMS[node.operator];
        return (
          form &&
          this.#add(form, node, {
            ...this.#operatorAfter(node.left, node.operator),
            anchor: this.text.slice(node.start, node.end),
          })
        );
      }
      case 'MemberExpression':
      case 'CallExpression': {
        if (!node.optional) return;
        const operator = this.#operatorAfter(node.type === 'CallExpression' ? node.callee : node.object, '?.');
        return this.#add('optional-chaining', node, { ...operator, anchor: this.text.slice(node.start, node.end) });
      }
      case 'CatchClause':
        return node.param ? undefined : this.#add('optional-catch-binding', node, this.#head(node, node.body));
      case 'Literal':
        return this.#visitLiteral(node);
      case 'Identifier':
        return node.end - node.start === node.name.length ? undefined : this.#visitEscapes(node);
      default: {
        const form = WHOLE_NODE_FORMS[node.type];
        return form && this.#add(form, node);
      }
    }
  }

  /** acorn tells of every trailing comma. Only those in front of `)` are newer than ES5. */
  addTrailingCommas(program: AnyNode, offsets: readonly number[]): void {
    for (const start of offsets) {
      if (this.text[skipTrivia(this.text, start + 1)] === ')')
        this.#add('trailing-comma', program, { start, end: start + 1 });
    }
  }

  /** The one form that an ES5 parser accepts. */
  visitDeclaration(node: AnyFunction): void {
    const { parent } = node;
    const isTopLevel =
      parent?.type === 'Program' ||
      parent?.type.startsWith('Export') ||
      (parent?.type === 'BlockStatement' && isFunction(parent.parent));
    if (!isTopLevel && isStrict(node)) this.#add('block-function', node, this.#head(node, node.body));
  }

  #visitFunction(node: AnyFunction): void {
    if (node.type === 'ArrowFunctionExpression') this.#add('arrow-function', node);
    if (node.type === 'FunctionDeclaration') this.visitDeclaration(node);
    if (!node.async && !node.generator) return;
    const { parent } = node;
    const isMethod = parent?.type === 'MethodDefinition' || (parent?.type === 'Property' && parent.method);
    const form = node.async && node.generator ? 'async-iteration' : node.async ? 'async' : 'generator';
    const owner = isMethod ? parent : node;
    this.#add(form, owner, this.#head(owner, node.body));
  }

  #visitProperty(node: Extract<AnyNode, { type: Property['type'] }>): void {
    if (node.shorthand) this.#add('property-shorthand', node);
    if (node.method && isFunction(node.value)) this.#add('method-shorthand', node, this.#head(node, node.value.body));
    if (node.computed) {
      this.#add('computed-key', node, {
        start: this.text.indexOf('[', node.start),
        end: this.#operatorAfter(node.key, ']').end,
      });
    }
  }

  #visitLiteral(node: Literal): void {
    const raw = node.raw ?? '';
    if (node.regex) {
      // The guessed tree of a broken script may have neither.
      const { pattern = '', flags = '' } = node.regex;
      for (const { form, start, end, ...feature } of regexFeatures(pattern, flags)) {
        this.#add(form, node, {
          ...feature,
          start: node.start + start,
          end: node.start + end,
          anchor: `${feature.detail ?? ''}${raw}`,
        });
      }
    } else if (typeof node.value === 'string') this.#visitEscapes(node);
    else {
      if (node.bigint !== undefined) this.#add('bigint', node);
      if (/^0[bo]/i.test(raw)) this.#add('binary-octal-literal', node);
      if (raw.includes('_')) this.#add('numeric-separator', node);
    }
  }

  #visitEscapes(node: AnyNode): void {
    for (const { 0: match, index } of this.text
      .slice(node.start, node.end)
      .matchAll(/\\u\{[\da-f]+\}|\\[^]|[\u2028\u2029]/gi)) {
      const span = { start: node.start + index, end: node.start + index + match.length };
      if (match.length === 1) this.#add('line-separator', node, span);
      else if (match.length > 2) this.#add('unicode-escape', node, span);
    }
  }

  /** A construct up to its body, so that an edit in the body leaves the finding as it was. */
  #head(node: AnyNode, body: AnyNode): Span {
    return { start: node.start, end: node.start + this.text.slice(node.start, body.start).trimEnd().length };
  }

  #operatorAfter(operand: AnyNode, operator: string): Span {
    let start = skipTrivia(this.text, operand.end);
    while (this.text[start] === ')') start = skipTrivia(this.text, start + 1);
    return { start, end: start + operator.length };
  }

  #add(form: FormName, node: AnyNode, details: Partial<Occurrence> = {}): void {
    this.found.push({ form, node, start: node.start, end: node.end, ...details });
  }
}

function isInsidePattern(node: AnyNode): boolean {
  const { parent } = node;
  if (parent?.type === 'ObjectPattern' || parent?.type === 'ArrayPattern') return true;
  const isWrapper =
    parent?.type === 'Property' || parent?.type === 'AssignmentPattern' || parent?.type === 'RestElement';
  return isWrapper && isInsidePattern(parent);
}

export function isStrict(node: AnyNode): boolean {
  for (let scope = node.parent; scope; scope = scope.parent) {
    const statements =
      scope.type === 'Program' || (scope.type === 'BlockStatement' && isFunction(scope.parent)) ? scope.body : [];
    for (const statement of statements) {
      if (statement.type !== 'ExpressionStatement' || statement.directive === undefined) break;
      if (statement.directive === 'use strict') return true;
    }
    if (scope.type === 'ClassBody' || (scope.type === 'Program' && scope.sourceType === 'module')) return true;
  }
  return false;
}
