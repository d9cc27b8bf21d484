import type { ListReader } from '../../../policy/browserslist.js';

/** The queries that a shared browserslist configuration exports, if they are written out. */
export const readList: ListReader = async (files, path) => {
  const { root } = (await (await import('./setting.js')).Config.read(files, path)) ?? {};
  const list = root?.get('production').or(root.get('defaults')).or(root);
  return list?.items().every(({ isKnown }) => isKnown) && list.texts().length > 0 ? list.texts() : undefined;
};
