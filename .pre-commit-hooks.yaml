- id: guardrails
  name: Guardrails
  description: Checks what the staged change makes worse.
  entry: guardrails check --staged
  language: node
  pass_filenames: false
  # Deleting a file can break another, and pre-commit passes no deleted files.
  always_run: true
  stages: [pre-commit]
