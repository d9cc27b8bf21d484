const TOOLS = 'vite|webpack|rspack|rollup|rolldown|esbuild|next|nuxt|svelte|babel|postcss|gulpfile|gruntfile';
const CONFIG = new RegExp(
  `^(package\\.json|angular\\.json|project\\.json|Gemfile|\\.(babel|swc|postcss)rc(\\.\\w+)?|(${TOOLS})\\b(.*config.*|file.*|\\.(common|base|prod\\w*|dev\\w*|mix|babel))?\\.([cm]?[jt]s|json))$`,
  'i',
);

/** Whether a file of this name may set up a build. Only then are the adapters loaded for its folder. */
export const mayHoldBuild = (name: string): boolean =>
  CONFIG.test(name) && !/^(next|vite|svelte|nuxt|babel|postcss)\.\w+$/.test(name);

/** Whether a change to a file may change what a build does. */
export const mayShapeBuild = (path: string): boolean => {
  const name = path.slice(path.lastIndexOf('/') + 1);
  return (
    !path.includes('node_modules/') &&
    (mayHoldBuild(name) || /^([jt]sconfig.*\.json|\.?browserslist(rc)?)$|config\.[cm]?[jt]s$/.test(name))
  );
};
