#!/usr/bin/env bash
# Installs what the tests in the real Claude Code need: bubblewrap, and the programs that their hooks call.
set -euo pipefail

if command -v bwrap >/dev/null && [ -x /usr/bin/jq ] && [ -x /usr/bin/python3 ]; then exit; fi
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq bubblewrap jq python3
