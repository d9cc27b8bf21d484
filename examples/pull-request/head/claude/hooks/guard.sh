if jq -r .tool_input.command | grep -q 'push --force'; then
  echo "BLOCKED: no force pushes" >&2
  exit 1
fi
