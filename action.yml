name: Guardrails
description: Reviews what a pull request made worse in legacy ES5 and iOS 9 files and in Claude Code configuration.
branding:
  icon: shield
  color: orange

inputs:
  github-token:
    description: Reads the repository, and posts the review and the check run.
    default: ${{ github.token }}
  legacy-paths:
    description: Globs for legacy files, separated by commas or lines, beside those in the policy.
  build-output:
    description: Folders that an earlier step has built, separated by commas or lines, from the repository's root.
  config:
    description: The policy's path in the repository. The default is .guardrails.yml.
  fail-on:
    description: The lowest severity that fails the job (error, warning or never).
    default: error
  scope:
    description: The findings that count (new, changed-files or all).
    default: new
  comments:
    description: Whether to post inline review comments.
    default: 'true'
  max-comments:
    description: The most inline comments that stand on a pull request at one time.
    default: '25'
  check-name:
    description: The name of the check run. Keep it different from the job's name.
    default: Guardrails report
  sarif-file:
    description: Where to write a SARIF report, from the workspace.
  resolve-threads:
    description: Resolve the threads of fixed findings, and delete none. Needs contents write.
    default: 'false'
  override-label:
    description: A label by which a maintainer accepts that a pull request weakens the guardrails. It covers no other finding.
  base:
    description: A ref to compare with, in place of the event's.
  head:
    description: A ref to check, in place of the event's.

outputs:
  passed:
    description: true or false. It is false when the change could not be checked.
  errors:
    description: The number of errors that count.
  warnings:
    description: The number of warnings that count.
  report-file:
    description: The path of the whole report, as JSON.

runs:
  using: node24
  main: dist/index.js
