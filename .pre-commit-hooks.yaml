- id: guardrails
  name: Guardrails
  description: Checks what the staged change makes worse, or the files or commits that pre-commit names.
  entry: guardrails check --pre-commit
  language: node
  require_serial: true
  # Deleting a file can break another, and pre-commit passes no deleted files.
  always_run: true
  # No `stages`: pre-commit 3.2 renamed them, and no spelling suits every version.
