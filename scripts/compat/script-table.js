import { childrenOf, nodeAt } from './bcd.js';
import { COMMON, isDeclared, PARENTS } from './interfaces.js';
import { Table } from './table.js';

const NOT_GLOBAL = /^(Async(Function|Generator\w*|Iterator)|Generator\w*)$|_/;

const TYPED_ARRAYS = Object.keys(PARENTS).filter((name) => PARENTS[name] === 'TypedArray');

// Syntax, and the arguments or results that came later than their function.
export const DETAILS = {
  const: 'javascript.statements.const',
  let: 'javascript.statements.let',
  'arrow-function': 'javascript.functions.arrow_functions',
  'template-literal': 'javascript.grammar.template_literals',
  class: 'javascript.classes',
  'class-field': 'javascript.classes.public_class_fields',
  'private-member': 'javascript.classes.private_class_fields',
  'static-block': 'javascript.classes.static.initialization_blocks',
  destructuring: 'javascript.operators.destructuring',
  spread: 'javascript.operators.spread.spread_in_arrays',
  'object-spread': 'javascript.operators.spread.spread_in_object_literals',
  'rest-parameter': 'javascript.functions.rest_parameters',
  'default-parameter': 'javascript.functions.default_parameters',
  'method-shorthand': 'javascript.operators.object_initializer.shorthand_method_names',
  'property-shorthand': 'javascript.operators.object_initializer.shorthand_property_names',
  'computed-key': 'javascript.operators.object_initializer.computed_property_names',
  'for-of': 'javascript.statements.for_of',
  generator: 'javascript.statements.generator_function',
  async: 'javascript.statements.async_function',
  'async-iteration': 'javascript.statements.for_await_of',
  module: 'javascript.statements.import',
  'dynamic-import': 'javascript.operators.import',
  'new-target': 'javascript.operators.new_target',
  super: 'javascript.operators.super',
  exponent: 'javascript.operators.exponentiation',
  'optional-chaining': 'javascript.operators.optional_chaining',
  'nullish-coalescing': 'javascript.operators.nullish_coalescing',
  'logical-assignment': 'javascript.operators.logical_or_assignment',
  'optional-catch-binding': 'javascript.statements.try_catch.optional_catch_binding',
  'trailing-comma': 'javascript.grammar.trailing_commas.trailing_commas_in_functions',
  'binary-octal-literal': 'javascript.grammar.binary_numeric_literals',
  'numeric-separator': 'javascript.grammar.numeric_separators',
  bigint: 'javascript.builtins.BigInt',
  'unicode-escape': 'javascript.grammar.unicode_point_escapes',
  'line-separator': 'javascript.builtins.JSON.json_superset',
  hashbang: 'javascript.grammar.hashbang_comments',
  using: 'javascript.statements.using',
  'block-function': 'javascript.functions.block_level_functions',
  'flag-u': 'javascript.builtins.RegExp.unicode',
  'flag-y': 'javascript.builtins.RegExp.sticky',
  'flag-s': 'javascript.builtins.RegExp.dotAll',
  'flag-d': 'javascript.builtins.RegExp.hasIndices',
  'flag-v': 'javascript.builtins.RegExp.unicodeSets',
  'regex-lookbehind': 'javascript.regular_expressions.lookbehind_assertion',
  'regex-named-group': 'javascript.regular_expressions.named_capturing_group',
  'regex-property-escape': 'javascript.regular_expressions.unicode_character_class_escape',
  'regex-modifier': 'javascript.regular_expressions.modifier',
  'top-level-await': 'javascript.operators.await.top_level',
  'strict-const': 'own.strict-const',
  'regexp-copy': 'own.regexp-copy',
  'document-contains': 'own.document-contains',
  'style-assignment': 'own.style-assignment',
  'const-in-loop': 'own.const-in-loop',
  'binding-per-iteration': 'own.binding-per-iteration',
  'unclosed-selector': 'own.unclosed-selector',
  'key-names': 'own.key-names',
  'settings-before-open': 'own.settings-before-open',
  'date-with-space': 'own.date-with-space',
  'function-name': 'javascript.builtins.Function.name',
  'iterable-nodes': 'api.NodeList.@@iterator',
  'walker-defaults': 'api.Document.createTreeWalker.whatToShow_filter_parameters_optional',
  'several-tokens': 'api.DOMTokenList.add.multiple_parameters',
  'collection-items': 'javascript.builtins.Set.Set.iterable_allowed',
  'search-params-record': 'api.URLSearchParams.URLSearchParams.record',
  'json-response': 'api.XMLHttpRequest.responseType.json_value',
  'element-scroll-options': 'api.Element.scrollTo.options_top_parameter',
  'listener-once': 'api.EventTarget.addEventListener.options_parameter.options_once_parameter',
  'listener-signal': 'api.EventTarget.addEventListener.options_parameter.options_signal_parameter',
  'listener-options': 'api.EventTarget.addEventListener.options_parameter',
  'scroll-into-view-options': 'api.Element.scrollIntoView.options_parameter',
  'scroll-options': 'api.Window.scrollTo.options_top_parameter',
  'locale-arguments': 'javascript.builtins.Date.toLocaleDateString.locales_parameter',
  'toggle-force': 'api.DOMTokenList.toggle.force_parameter',
  'play-promise': 'api.HTMLMediaElement.play.returns_promise',
  'abort-reason': 'api.AbortController.abort.reason_parameter',
  'params-value': 'api.URLSearchParams.has.value_parameter',
  'form-submitter': 'api.FormData.FormData.submitter',
  'import-attributes': 'javascript.statements.import.import_attributes',
  'import-map': 'html.elements.script.type.importmap',
  'pointer-events': 'api.PointerEvent',
  'media-query-events': 'api.MediaQueryList.EventTarget_inheritance',
  'module-script': 'html.elements.script.type.module',
  picture: 'html.elements.picture',
};

/** BCD lists a built-in's statics and methods side by side; the specification's anchor tells them apart. */
function isInstanceMember(path) {
  return /prototype|instances/.test([nodeAt(path).__compat.spec_url ?? 'prototype'].flat()[0]);
}

/** For each name below the interfaces, the paths that have it. */
function membersByName() {
  const paths = new Map();
  for (const root of ['api', 'javascript.builtins']) {
    for (const owner of childrenOf(root)) {
      for (const key of childrenOf(`${root}.${owner}`)) {
        const path = `${root}.${owner}.${key}`;
        if (nodeAt(path).__compat && (root === 'api' || isInstanceMember(path)))
          paths.set(key, [...(paths.get(key) ?? []), path]);
      }
    }
  }
  return paths;
}

/** Of the other interfaces, the members that came later than their interface. Until then, the way to get one is the finding. */
function addLaterMembers(table) {
  for (const owner of Object.keys(PARENTS).filter((name) => !(name in COMMON))) {
    const root = nodeAt(`api.${owner}`) ? `api.${owner}` : `javascript.builtins.${owner}`;
    for (const key of childrenOf(root).filter((one) => /^([a-z][a-zA-Z\d]*|@@asyncIterator)$/.test(one))) {
      const [name, path] = [key.replace('@@', ''), `${root}.${key}`];
      if (isDeclared(owner, name) && (root.startsWith('api') || isInstanceMember(path)))
        table.addIfLater(`.${name}`, owner, path, root);
    }
  }
}

/** The options that came later than their function. Those of scrolling and of listeners are among the details. */
function addOptions(table) {
  const intl = childrenOf('javascript.builtins.Intl').map((name) => `Intl.${name}`);
  const owners = [
    ...childrenOf('api').map((name) => ['api', name]),
    ...[...intl, 'Error'].map((name) => ['javascript.builtins', name]),
  ];
  for (const [root, owner] of owners) {
    for (const callee of childrenOf(`${root}.${owner}`).filter((key) => !/_|^(scroll|addEventListener)/.test(key))) {
      const path = `${root}.${owner}.${callee}`;
      for (const holder of [path, `${path}.options_parameter`]) {
        for (const key of childrenOf(holder)) {
          const option = /^options_([a-zA-Z]+)_parameter$/.exec(key)?.[1];
          if (option) table.addIfLater(`(${callee}`, `${owner}.${option}`, `${holder}.${key}`, path);
        }
      }
    }
  }
}

function addByName(table) {
  for (const [name, paths] of membersByName()) {
    if (name.endsWith('_event')) table.addUnion('events', name.slice(0, -'_event'.length), paths);
    else if (/^[a-z][a-zA-Z\d]*$/.test(name) && paths.some((path) => path.split('.').at(-2) in COMMON))
      table.addUnion('on-any', name, paths);
  }
}

/**
 * Groups: `globals`, `constructors`, `details`, `events`, `.name` for the owners of each member name, `(name` for the
 * `Owner.option`s of each function, and `on-any` for whether any type at all has a member of that name.
 */
export function scriptTable() {
  const table = new Table();
  for (const [name, path] of Object.entries(DETAILS)) table.add('details', name, path);
  for (const name of childrenOf('api.Window')) {
    if (!name.includes('_')) table.add('globals', name, `api.Window.${name}`);
  }
  table.add('globals', 'WebAssembly', 'webassembly.api');
  for (const root of ['api', 'javascript.builtins']) {
    for (const owner of childrenOf(root).filter((name) => !NOT_GLOBAL.test(name))) {
      if (owner !== 'TypedArray') table.add('globals', owner, `${root}.${owner}`);
      if (owner === 'Window') continue;
      for (const key of childrenOf(`${root}.${owner}`)) {
        const path = `${root}.${owner}.${key}`;
        if (!nodeAt(path).__compat) continue;
        const name = key.replace(/_static$/, '');
        const isStatic = root === 'api' ? name !== key : !isInstanceMember(path);
        if (name === owner) table.add('constructors', owner, path);
        else if (!/^[a-z]\w*$/i.test(name) || /[a-z]_/.test(name)) continue;
        else if (isStatic)
          for (const one of owner === 'TypedArray' ? TYPED_ARRAYS : [owner]) table.add(`.${name}`, `${one}$`, path);
        else if (owner in COMMON) table.add(`.${name}`, owner, path);
      }
    }
  }
  addLaterMembers(table);
  addOptions(table);
  addByName(table);
  return { ...table.toJSON(), parents: PARENTS, common: Object.keys(COMMON) };
}
