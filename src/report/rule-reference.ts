import { groupBy } from '../core/collections.js';
import { allRules } from '../rules/catalog.js';
import { exampleFiles } from './rule-text.js';
import { codeBlock } from './text-safety.js';

/** The text of docs/rules.md. */
export async function ruleReference(): Promise<string> {
  const families = [...groupBy(await allRules(), ({ id }) => id.slice(0, id.indexOf('/')))].map(([family, rules]) => {
    const index = rules.map(
      ({ id, severity, title }) => `| [${id}](#${id.replace('/', '')}) | ${severity} | ${title} |`,
    );
    const entries = rules.flatMap(({ id, why, help, bad, good, source }) => {
      const show = (heading: string, files: ReturnType<typeof exampleFiles>): string[] =>
        files.map(({ label, text }) => `${heading} (\`${label}\`):\n\n${codeBlock(text)}`);
      return [
        `### ${id}`,
        `${why} **Fix:** ${help} [Source](${source.replace(/^docs\//, '')})`,
        ...show('Bad', exampleFiles(bad)),
        ...show('Good', exampleFiles(good, bad)),
      ];
    });
    return [`## ${family}/`, ['| Rule | Level | Reports |', '|---|---|---|', ...index].join('\n'), ...entries].join(
      '\n\n',
    );
  });
  const introduction = `\`npm run bundle\` writes this page from the rule data. \`guardrails explain RULE\` prints one entry.

The level is the worst that a rule reports by default; a finding that is less certain is one level lower. Rules that
are \`off\` run once the policy names them. A group's [ESLint rules](configuration.md#legacy) appear as \`eslint/NAME\`.`;
  return `${['# Rules', introduction, ...families].join('\n\n')}\n`;
}
