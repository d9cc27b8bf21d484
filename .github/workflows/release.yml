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
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: actions/setup-node@249970729cb0ef3589644e2896645e5dc5ba9c38 # v6.5.0
        with:
          node-version: 20
      - name: The tag is the package's version
        run: test "$TAG" = "v$(node -p 'require("./package.json").version')"
      - run: bash .ci/run
      - name: Move the major tag
        env:
          GH_TOKEN: ${{ github.token }}
        run: gh auth setup-git && git push --force origin "HEAD:refs/tags/${TAG%%.*}"
