// The styles of styled-components, Emotion, Lit and their kin.
import type { AnyNode } from 'acorn';
import { lastName } from '../../../syntax/javascript.js';
import { importOf } from '../scopes.js';
import type { ScriptFacts } from '../script-facts.js';
import { textPartsOf } from '../texts.js';
import { declarationsOfObject } from './objects.js';
import { between, type StyleString, styleString, withoutMixins } from './style-string.js';

const TAGS = /^(styled|css|keyframes|createGlobalStyle|injectGlobal|glob|html)$/;
/** These hand their text to the browser as it is. */
const PLAIN = /^(lit|lit-element|lit-html|@lit\/[\w-]+|@microsoft\/fast-element|@polymer\/polymer)(\/|$)/;

/** The import that `styled.a.attrs(…)` or `css` starts from. */
function tagOf(given: AnyNode, facts: ScriptFacts): { name: string; from: string } | undefined {
  let root = given;
  while (root.type === 'CallExpression' || root.type === 'MemberExpression')
    root = root.type === 'CallExpression' ? root.callee : root.object;
  const imported = importOf(facts.scopes().variableOf(root));
  const name = imported?.name ?? lastName(root) ?? '';
  return imported && TAGS.test(name) ? { name, from: imported.from } : undefined;
}

/** Their preprocessor knows comments that CSS does not. */
const withoutLineComments = (text: string): string =>
  text.replace(/(?<=^|[\s;{}])\/\/.*/g, (comment) => ' '.repeat(comment.length));

export function libraryStylesIn(facts: ScriptFacts): StyleString[] {
  const templates = facts.taggedTemplates.flatMap((node): StyleString | [] => {
    const tag = tagOf(node.tag, facts);
    if (!tag) return [];
    const isRewritten = !PLAIN.test(tag.from);
    const parts = textPartsOf(node.quasi, facts.scopes).map((part) => ({
      ...part,
      sink: node,
      text: isRewritten && part.text ? withoutLineComments(part.text) : part.text,
    }));
    if (tag.name === 'html') return styleString('markup', parts);
    const sheet = isRewritten ? between('a{', withoutMixins(parts), '\n}') : withoutMixins(parts);
    return { ...styleString('sheet', sheet), isRewritten, isCertain: true };
  });
  const objects = facts.loads.some(({ value }) => /^(@emotion\/|styled-components|goober|@mui\/)/.test(String(value)))
    ? facts.calls().flatMap((call): StyleString | [] => {
        const isOfStyles = lastName(call.callee) !== 'attrs' && lastName(call.callee) !== 'withConfig';
        const name = isOfStyles ? tagOf(call.callee, facts)?.name : undefined;
        // `styled(Button, options)` takes no styles yet.
        if (!name || (name === 'styled' && call.callee.type === 'Identifier')) return [];
        const parts = call.arguments.flatMap((given) => declarationsOfObject(given, facts.scopes));
        return parts.length > 0 ? { ...styleString('sheet', between('a{', parts, '}')), isRewritten: true } : [];
      })
    : [];
  return [...templates, ...objects];
}
