import fc from 'fast-check';

const NOISE = [
  ...'"\'`{}[]()<>:;,|&$#%@!*\\/-=?.\n\r\t é😀',
  ...['---\n', '{% if a %}', '{% else %}', '{{', '<?php', '<%', '<script>', '</script>', '<<E\n', '$(', '&amp;', '=>'],
  ...['#{', '@{', '{#if a}', '{/if}', '<T>', ' as ', '</', '../', 'null', 'constructor', '__proto__'],
];

export const mutationLists = fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom('', ...NOISE)), {
  minLength: 1,
  maxLength: 5,
});

/** Each mutation puts some noise in place of a few characters. */
export const mutated = (original, mutations) =>
  mutations.reduce((text, [place, length, noise]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + noise + text.slice(at + length);
  }, original);
