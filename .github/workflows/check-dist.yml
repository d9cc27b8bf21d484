name: Check dist

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  dist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v6
        with:
          node-version: 20
          cache: npm
      - run: npm ci
      - run: bash scripts/check-dist.sh
      - if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: expected-dist
          path: dist/
