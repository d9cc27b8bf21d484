import { declaredKeys } from '../../analysis/js/polyfills/keys.js';
import { lineageOf } from '../../analysis/js/types/built-ins.js';
import { packageNamed } from '../../analysis/js/polyfills/packages.js';
import { PACKAGE_NAMES } from '../../compat/polyfill-packages.js';
import { COMMON_INTERFACES, PARENTS, scriptSupport } from '../../compat/scripts.js';
import { groupBy, memoize, once } from '../../core/collections.js';
import { didYouMean } from '../../core/nearest.js';
import { spanOf } from '../../core/rule.js';
import type { Source } from '../../core/source.js';
import { code } from '../../core/wording.js';
import { get, itemsOf, stringOf, valuesOf } from '../../syntax/data.js';
import { parseYaml } from '../../syntax/yaml.js';
import { defineRules } from '../define.js';
import type { Side } from '../family.js';
import { policy } from './examples.js';

export async function checkPolyfills(side: Side, source: Source): Promise<void> {
  for (const node of itemsOf(get(parseYaml(source.text).root, 'legacy')).flatMap((group) =>
    valuesOf(get(group, 'polyfills')),
  )) {
    const name = stringOf(node) ?? '';
    if (packageNamed(name) || declaredKeys(name).some(isKnownApi)) continue;
    const message = `${code(name)} is neither an API nor a package that Guardrails knows, so it covers nothing.`;
    side.report(source, {
      rule: 'policy/unknown-polyfill',
      ...spanOf(node),
      message: message + didYouMean(name, [...PACKAGE_NAMES, ...support.names('globals')]),
    });
  }
}

const support = scriptSupport([]);
const inLowerCase = memoize((group: string) => new Set(support.names(group).map((name) => name.toLowerCase())));
const memberGroups = once(() => groupBy(support.groups(), (group) => group.toLowerCase()));

function isKnownApi(key: string): boolean {
  const [owner = '', name = ''] = key.split('.');
  if (owner === 'window' && inLowerCase('globals').has(name)) return true;
  // The tables hold the members of some interfaces only.
  if (
    !/^(object|math|json|reflect|symbol|intl)$/.test(owner) &&
    !COMMON_INTERFACES.some((known) => known.toLowerCase() === owner) &&
    inLowerCase('globals').has(owner)
  )
    return true;
  const owners = (memberGroups().get(`.${name}`) ?? []).flatMap((group) => [...inLowerCase(group)]);
  const lineage = lineageOf(Object.keys(PARENTS).find((known) => known.toLowerCase() === owner) ?? owner).map((one) =>
    one.toLowerCase(),
  );
  return owners.some((one) => lineage.includes(one.replace('$', '')));
}

export const POLYFILL_RULES = defineRules('policy', 'docs/legacy.md#polyfills', {
  'unknown-polyfill': {
    severity: 'warning',
    title: 'An entry in `polyfills` that means nothing',
    why: 'The team believes that an API is provided for, and its uses are reported all the same.',
    help: 'Name the APIs that it provides, such as `fetch` or `Element.prototype.closest`.',
    bad: policy('    polyfills: [corejs]\n'),
    good: policy('    polyfills: [core-js]\n'),
  },
});
