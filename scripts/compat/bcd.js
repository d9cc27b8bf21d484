import { createRequire } from 'node:module';

export const bcd = createRequire(import.meta.url)('@mdn/browser-compat-data');

export const nodeAt = (path) => path.split('.').reduce((node, key) => node?.[key], bcd);
export const childrenOf = (path) => Object.keys(nodeAt(path) ?? {}).filter((key) => key !== '__compat');
