declare module 'postcss-less/lib/index.js' {
  const syntax: { parse: unknown };
  export default syntax;
}

declare module 'postcss-scss/lib/scss-parse' {
  const parse: unknown;
  export default parse;
}
