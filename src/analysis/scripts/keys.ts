/** The one spelling of an API, such as `window.fetch` or `nodelist.foreach`. `*` is the project's own objects. */
export function apiKey(owner: string, name: string): string {
  return `${owner.replace(/\$$/, '')}.${name}`.toLowerCase();
}

/** The keys for a name under `polyfills:`, however it is written. */
export function declaredKeys(polyfill: string): string[] {
  const path = polyfill
    .replace(/^(window|self)\./, '')
    .replace(/\.prototype\.|#/, '.')
    .replace(/\(\)$/, '');
  if (path === 'fetch') return ['fetch', 'Headers', 'Request', 'Response'].map((name) => apiKey('Window', name));
  return [path.includes('.') ? path.replace(/^classList\./, 'DOMTokenList.').toLowerCase() : apiKey('Window', path)];
}

/** The ways in which an API can be provided. `name` is what a file that defines it must mention. */
export interface Provision {
  name: string;
  keys: string[];
}
