export const HELP = `Guardrails checks what a change made worse: code that breaks in your browsers,
and Claude Code configuration that silently does nothing.

Usage: guardrails COMMAND [-C DIR] [flags]

  check [paths…]     Check the work tree, or a change
    --base REF         Report what merging into REF would add
    --head REF         With --base: check this commit, not the work tree
    --staged           Compare the index with HEAD
    --pre-commit       Check what the pre-commit framework names
    --config FILE      The policy, in place of .guardrails.yml
    --format FORMAT    text (default), json, sarif, markdown or github
    --fail-on LEVEL    error (default), warning or never
    --scope SCOPE      What counts: new (default), changed-files or all
    --fix              Apply the fixes that are proven safe
    --accept-weakening List what the change weakens, and do not count it
    --build-output DIR Also check what a build wrote there; may be repeated
    --update-baseline  Accept what that output has today

  init               Write the policy, the hook, a rule for Claude and the workflow
    --legacy GLOB      A legacy path; may be repeated, and skips the questions
    --yes              Accept the folders that it finds, and the guards
    --dry-run          Show the plan and write nothing
    --no-hook          Set up CI alone
    --remove           Undo everything but the policy
    --test-job         Also write a workflow that runs \`guardrails test\`
    --action REF       What the workflow's \`uses:\` names, as OWNER/REPO@REF. The
                       default is where Guardrails came from, or else a copy

  test               Prove the hooks, rules and permissions in the real Claude Code,
                     with a scripted model. It runs the project's hooks
    --claude PATH      The client. The default is the one installed
    --record           First add today's outcomes of a starter set to the policy
    --format FORMAT    text (default), json or github
    --timeout SECONDS  How long one test may take (default 60)

  hook               Answer a Claude Code hook event, read from stdin
  doctor             Show each layer as working, broken or absent
    --run-hooks        Also run this repository's Edit and Write hooks on two samples
  audit              Replay history: which commits brought violations in
    --since DATE|REF   Where to start
  stats              Summarise the hook's local log
  rules              List the rules
  explain RULE       Show why a rule exists, with examples
  explain PATH[:LINE]  Show why each use in a file is reported, or is not
  new skill NAME     Scaffold a skill
    --template KIND    basic (default), workflow or orchestrator

  doctor, audit, stats, rules and explain also take --format json.
  --help and --version work anywhere.

Exit codes: 0 passed, 1 failed the gate, 2 could not check.
The hook follows Claude Code's: 0 go on, 2 block, 1 its own failure.
`;
