import type { Build, Stage } from '../build.js';
import type { Folder } from '../folder.js';

/** Sprockets joins the files that directives name. A gem compiles `.es6` files, and another adds prefixes. */
export async function sprocketsBuilds(folder: Folder): Promise<Build[]> {
  const gemfile = (await folder.names()).includes('Gemfile')
    ? await folder.files.textIfReadable(folder.at('Gemfile'))
    : undefined;
  const placeOf = (gem: string): Stage['place'] | undefined => {
    const at = gemfile?.text.search(new RegExp(`^[ \\t]*gem[ (]+['"](${gem})['"]`, 'm')) ?? -1;
    return gemfile && at !== -1 ? { path: gemfile.path, line: gemfile.position(at).line } : undefined;
  };
  const place = placeOf('sprockets(-rails)?') ?? placeOf('rails');
  const folders = place ? await folder.existingFolders(['app/assets/javascripts', 'app/assets/stylesheets']) : [];
  if (!place || folders.length === 0) return [];
  const [babel, prefixer] = [
    placeOf('sprockets-es6|babel-transpiler|sprockets-commoner|sprockets-bumble_d'),
    placeOf('autoprefixer-rails'),
  ];
  return [
    {
      tool: 'Sprockets',
      place,
      folders,
      scripts: babel ? [{ tool: 'Babel', place: babel }] : [],
      styles: prefixer ? [{ tool: 'autoprefixer', place: prefixer, only: ['prefixes'] }] : [],
    },
  ];
}
