import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { locate } from '../api.js';
import { CheckError } from '../core/errors.js';
import { code } from '../core/wording.js';
import { portableNameFault } from '../rules/claude/skill-advice.js';
import { parseArguments } from './arguments.js';
import { EXIT, print } from './output.js';
import { writeAtomically } from './write-file.js';

interface Template {
  routing: string;
  steps: string[];
  /** Supporting files, by their path in the skill's folder. */
  files?: Record<string, string>;
}

const route = (title: string, steps: string): string => `# ${title}\n\n${steps}\n`;

const TEMPLATES: Record<string, Template> = {
  basic: {
    routing: 'If the request is outside this task, say so and stop. Otherwise follow the steps.',
    steps: ['Read the files that the request names.', 'TODO: do the work.', 'Report what changed.'],
  },
  workflow: {
    routing:
      '| The request | Start at |\n|---|---|\n| New work | Step 1 |\n| Work that was begun | The first step whose result is missing |',
    steps: [
      'Survey: read what exists, and list what must change.',
      'Plan: show the plan, and wait for approval.',
      'Carry it out. TODO: name the commands and files.',
      'Verify with [the checklist](references/checklist.md). On a failure, go back to step 3.',
    ],
    files: {
      'references/checklist.md': '# Checklist\n\n- [ ] The tests pass.\n- [ ] TODO: add what a reviewer would check.\n',
    },
  },
  orchestrator: {
    routing:
      '| The request | Follow |\n|---|---|\n| Make something new | [Create](workflows/create.md) |\n| Examine what exists | [Review](workflows/review.md) |\n\nIf neither fits, ask which is meant.',
    steps: [
      'Choose one route from the table, and read only its file.',
      'Follow it. Hand independent parts to subagents.',
      'Merge their results, and check them against the success criteria.',
    ],
    files: {
      'workflows/create.md': route(
        'Create',
        '1. Find the nearest existing example.\n2. TODO: describe how to make the new one.',
      ),
      'workflows/review.md': route('Review', '1. Read the whole of it.\n2. TODO: list what to look for.'),
    },
  },
};

function skillText(name: string, { routing, steps }: Template): string {
  return `---
name: "${name}"
description: TODO say what ${name} does. Use when the user asks for TODO, in the words that a request would have.
---

# ${name}

## Intake

The request is: $ARGUMENTS

Ask for whatever of this is missing:

- TODO: the inputs that the work needs.

## Routing

${routing}

## Steps

${steps.map((step, index) => `${index + 1}. ${step}`).join('\n')}

## Success criteria

- TODO: a result that can be checked.
`;
}

export function newCommand(args: string[]): number {
  const { flags, positionals } = parseArguments(args, { template: Object.keys(TEMPLATES) as readonly string[] }, 2);
  const [kind, name] = positionals;
  const template = TEMPLATES[flags.template ?? 'basic'];
  if (kind !== 'skill' || name === undefined || !template) throw new CheckError('Write `guardrails new skill NAME`.');
  const fault = name === 'synced' ? 'is reserved' : portableNameFault(name, name);
  if (fault) throw new CheckError(`The name ${code(name)} ${fault}.`);
  const { root } = locate(flags.directory);
  const folder = `.claude/skills/${name}`;
  if (existsSync(join(root, folder))) throw new CheckError(`${code(folder)} already exists.`);
  for (const [path, text] of Object.entries({ 'SKILL.md': skillText(name, template), ...template.files })) {
    writeAtomically(join(root, folder, path), text);
    print(`created  ${folder}/${path}\n`);
  }
  print(`\nFill in each TODO, starting with the description. Then try it with /${name}.\n`);
  return EXIT.passed;
}
