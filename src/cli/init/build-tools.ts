import { words } from '../../core/collections.js';

/** A compiler, or the plugin that brings one into a build tool. */
const COMPILER = /(^|[@/-])(babel(ify)?|buble(ify)?|swc|esbuild|typescript|sucrase|traceur|closure-compiler)($|[/-])/;
const CHECKER = /lint|jest|parser|register|prettier|^@types\//;
const FRAMEWORKS = new Set(
  words(`vite parcel parcel-bundler microbundle tsup react-scripts next nuxt gatsby @vue/cli-service @angular/cli @sveltejs/kit
  ember-cli laravel-mix @rails/webpacker webpacker sprockets-es6 shakapacker @symfony/webpack-encore @wordpress/scripts`),
);

export const compiles = (dependency: string): boolean =>
  FRAMEWORKS.has(dependency) || (COMPILER.test(dependency) && !CHECKER.test(dependency));
