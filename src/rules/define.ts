import type { Example, Rule } from '../core/rule.js';

export const files = (contents: Record<string, string>): Example => ({ files: contents });

export function inFile(path: string, text: string): Example {
  return { files: { [path]: `${text}\n` } };
}

type RuleData = Omit<Rule, 'id' | 'source'> & Partial<Pick<Rule, 'source'>>;

/** The rules of one check, by name. `source` is the page that they rest on, unless one names its own. */
export function defineRules(family: string, source: string, rules: Record<string, RuleData>): Rule[] {
  return Object.entries(rules).map(([name, { severity, title, why, help, bad, good, ...own }]) => ({
    id: `${family}/${name}`,
    severity,
    title,
    why,
    help,
    source: own.source ?? source,
    bad,
    good,
  }));
}

export const COMPATIBILITY_DATA = 'https://github.com/mdn/browser-compat-data';

export const inScript = (text: string): Example => inFile('legacy/app.js', text);
export const inSheet = (text: string): Example => inFile('legacy/app.css', text);
export const inPage = (text: string): Example => inFile('legacy/page.html', text);
