import { memoizeWeakly } from '../../core/collections.js';
import { keyName, walk } from '../../syntax/javascript.js';
import type { Script } from '../../analysis/js/script.js';
import { surveyOf } from '../../analysis/js/survey.js';

/** The names through which a script meets the others of its page. */
export interface GlobalNames {
  /** Those that it uses without declaring them, or declares outside any function, in a block or not. */
  variables: ReadonlySet<string>;
  /** Those that it reads or writes as properties of the global object. */
  properties: ReadonlySet<string>;
  /** The variables and properties that it assigns to. */
  assigned: ReadonlySet<string>;
  listsInherited: boolean;
}

export const globalNamesOf = memoizeWeakly(({ parsed, scopes, facts }: Script): GlobalNames => {
  const outer = scopes().all.filter(({ variableScope }) => variableScope.type === 'global');
  const variables = new Set(
    outer
      .flatMap((scope) => [...scope.variables, ...scope.through.map((use) => use.identifier)])
      .map(({ name }) => name),
  );
  const properties = new Set<string>();
  walk(parsed.program, (node) => {
    const name =
      node.type === 'MemberExpression' && facts.types().nameOf(node.object) === 'Window' ? keyName(node) : undefined;
    if (name) properties.add(name);
  });
  const { assigned, listsInherited } = surveyOf(parsed.program);
  return { variables, properties, assigned, listsInherited };
});
