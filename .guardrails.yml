# yaml-language-server: $schema=./dist/schema.json
version: 1

# Nothing here runs in a browser, and the examples break the rules on purpose.
legacy: []
ignore: [examples]

protect: ['.env*', '!.env.example']

patterns:
  - paths: test/**/*.js
    pattern: '\b(test|describe)\.(only|skip)\b'
    message: A test that does not run checks nothing.

tests:
  - { edit: dist/cli.js, new: '// By hand.', expect: blocked }
  - { write: docs/rules.md, expect: blocked }
  - { write: src/compat/scripts.json, expect: blocked }
  - { write: test/new.test.js, content: "test.only('a', () => {});", expect: blocked, hears: checks nothing }
  - { write: .env.example, content: KEY=, expect: allowed }
