// Where a script states the type of a value: by an annotation, a cast, a class, or a framework's generic.
import type { AnyNode, CallExpression, Program } from 'acorn';
import { memoize, once } from '../../../core/collections.js';
import { type AnyFunction, ownerOfThis } from '../../../syntax/javascript.js';
import { annotationOf, declaredBy, resultStatedBy, typeArgumentsOf } from '../../../syntax/stated-types.js';
import type { CallNode } from '../calls.js';
import type { Scopes } from '../scopes.js';
import { type FrameworkCall, frameworkFunction, frameworkParameter, frameworkResult } from './frameworks.js';
import { StatedTypes } from './stated.js';
import { atMost, EVIDENT, type Type, UNKNOWN } from './type.js';

export class Statements {
  constructor(
    private readonly program: Program,
    private readonly scopes: Scopes,
    private readonly isModule: boolean,
    private readonly flow: Pick<FrameworkCall, 'typeOf' | 'returnedBy'> & {
      callsTo(name: string): readonly CallNode[];
    },
  ) {}

  readonly #types = once(() => this.program.typeScope && new StatedTypes(this.program.typeScope()));

  annotated(node: AnyNode): Type | undefined {
    const stated = annotationOf(node);
    return stated && this.#types()?.of(stated);
  }

  resultOf(owner: AnyFunction): Type | undefined {
    const stated = resultStatedBy(owner);
    return stated && this.#types()?.of(stated);
  }

  /** `new Map<string, Item>()`, or an instance of a class. */
  constructedBy(call: CallNode, name: string): Type | undefined {
    return this.#types()?.named(name, this.#argumentsOf(call));
  }

  /** A base may give it any further member, so only its parts are told. */
  thisAt(node: AnyNode): Type | undefined {
    const owner = ownerOfThis(node);
    const member = owner?.type === 'PropertyDefinition' ? owner : owner?.parent;
    const isOfInstance = member?.parent?.type === 'ClassBody' && 'static' in member && !member.static;
    return isOfInstance ? this.#instanceOf(member.parent?.parent as AnyNode) : undefined;
  }

  readonly #instanceOf = memoize((owner: AnyNode): Type | undefined => {
    const type = this.#types()?.of(declaredBy(owner));
    return type && { ...type, ...UNKNOWN };
  });

  frameworkResult(node: CallExpression): Type | undefined {
    const call = this.#frameworkCall(node);
    return call && atMost(EVIDENT, frameworkResult(call));
  }

  /** What a function's place says of a parameter, as in `const Card: FC<Props> = (props) => …`. */
  expectedBy({ parent }: AnyFunction, index: number): Type | undefined {
    if (parent?.type === 'VariableDeclarator') return this.annotated(parent.id)?.parameter?.(index);
    const call = parent?.type === 'CallExpression' ? this.#frameworkCall(parent) : undefined;
    return call && frameworkParameter(call, index);
  }

  /** Vue's markup reads a prop by its bare name. */
  prop(name: string): Type | undefined {
    return this.#props()?.member?.(name);
  }

  readonly #props = once(() => this.flow.typeOf(this.flow.callsTo('defineProps')[0]));

  #argumentsOf(call: CallNode): (Type | undefined)[] {
    return typeArgumentsOf(call).map((stated) => this.#types()?.of(stated));
  }

  #frameworkCall(call: CallExpression): FrameworkCall | undefined {
    const name = frameworkFunction(call, this.scopes, this.isModule);
    return name === undefined
      ? undefined
      : { ...this.flow, name, stated: this.#argumentsOf(call), given: call.arguments };
  }
}
