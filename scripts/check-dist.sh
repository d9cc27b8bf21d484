#!/usr/bin/env bash
# Fails if the generated files are not what the source builds. It leaves the fresh ones in place.
set -euo pipefail
cd "$(dirname "$0")/.."

generated=(dist src/compat docs/rules.md)
before=$(mktemp -d)
trap 'rm -rf "$before"' EXIT
tar -cf - "${generated[@]}" | tar -xf - -C "$before"
npm run bundle

for path in "${generated[@]}"; do
  diff -rq "$before/$path" "$path" || {
    echo "$path is stale. Run 'npm run bundle' and commit the result." >&2
    exit 1
  }
done
