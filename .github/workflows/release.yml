name: Release

on:
  release:
    types: [released]

permissions:
  contents: write

jobs:
  major-tag:
    runs-on: ubuntu-latest
    env:
      TAG: ${{ github.event.release.tag_name }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v6
        with:
          node-version: 20
      - name: The tag is the package's version
        run: test "$TAG" = "v$(node -p 'require("./package.json").version')"
      - run: bash .ci/run
      - name: Move the major tag
        run: git push --force origin "HEAD:refs/tags/${TAG%%.*}"
