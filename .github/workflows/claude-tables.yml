name: Claude Code tables

on:
  schedule:
    - cron: '17 5 * * 1'
  workflow_dispatch:

permissions:
  contents: read

jobs:
  drift:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: npm run claude-tables
      - name: Fail if more than the version has changed
        run: git diff --exit-code --ignore-matching-lines='^  "version"' src/analysis/claude/tables.json
