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
