import { inFile, type Rule } from '../core/rule.js';

/** Makes the rules of a family that rests on the compatibility data. Their examples are the text of one file. */
export function compatibilityRule(family: string, examplePath: string) {
  return (
    name: string,
    severity: Rule['severity'],
    title: string,
    why: string,
    help: string,
    bad: string,
    good: string,
  ): Rule => ({
    id: `${family}/${name}`,
    severity,
    title,
    why,
    help,
    source: 'https://github.com/mdn/browser-compat-data',
    bad: inFile(examplePath, bad),
    good: inFile(examplePath, good),
  });
}
