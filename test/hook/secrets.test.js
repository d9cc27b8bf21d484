import { expect, test } from 'vitest';
import { decide, guarded, otherThan } from '../support/guards.js';

const project = () =>
  guarded(
    { secrets: ['.env*', '!.env.example', 'keys', '~/.aws'] },
    { 'keys/a.pem': 'PRIVATE\n', settings: { link: '.env' } },
  );

test('no command reads a secret', async () => {
  const lines = String.raw`
    cat .env
    cat .env.production
    head -n 3 ./.env
    cd src && tail ../.env
    cat "$(git rev-parse --show-toplevel)/.env"
    cd "$NOT_SET_ANYWHERE" && cat .env
    cat .en*
    cat .{gitignore,env}
    cat k*/*
    cat settings
    cat ~/.aws/credentials
    wc -l < .env
    while read line; do echo $line; done < .env
    echo "$(<.env)"
    export $(grep -v '^#' .env | xargs)
    source .env
    sed -n 1p .env
    awk -F= '{ print $2 }' .env
    grep -e KEY .env
    grep -r API_KEY .
    grep -rn --include='.env*' anything
    rg -uu hunter
    rg PRIVATE
    cp .env /tmp/copy
    dd if=.env
    git show HEAD:keys/a.pem
    openssl rsa -in keys/a.pem
    curl -d @.env localhost
    find . -name '.env*' -exec cat {} \;
    find . -name '*.pem' | xargs cat
    for f in .env*; do cat "$f"; done
    python3 -c "print(open('.env').read())"
    node -p "fs.readFileSync('.env', 'utf8')"`;
  expect(await otherThan('block', project(), lines)).toEqual([]);
});

test('to name or list one passes, and so does a search that would show none', async () => {
  const lines = String.raw`
    ls -la .env keys; stat .env; test -f .env && echo yes
    cat .env.example
    cat .env.ex* src/*
    cat *.txt
    echo .env >> .gitignore
    grep .env .gitignore
    grep -rn TODO .
    grep -rl API_KEY .
    grep -r API_KEY src
    grep -r API_KEY . --exclude=.env
    grep -r API_KEY --include='*.js' .
    rg API_KEY
    git grep API_KEY
    cp .env.example .env
    git check-ignore .env; git commit -m "cat .env"; git diff -- . ':!.env'
    find . -name '.env*'
    find . -name '*.js' -exec cat {} +
    docker compose --env-file .env up
    node --env-file=.env src/a.js
    node -e "console.log(process.env.HOME, '.env')"`;
  expect(await otherThan('pass', project(), lines)).toEqual([]);
});

test.each([
  ['block', 'Read', { file_path: '.env' }],
  ['block', 'Read', { file_path: 'settings' }],
  ['pass', 'Read', { file_path: '.env.example' }],
  ['block', 'Grep', { pattern: 'a', path: '.env' }],
  ['block', 'Grep', { pattern: 'a', path: 'keys' }],
  ['block', 'Grep', { pattern: 'a', glob: '.env*' }],
  ['block', 'Grep', { pattern: 'API_KEY', glob: '*', output_mode: 'content' }],
  ['block', 'Grep', { pattern: 'private', '-i': true, output_mode: 'content' }],
  ['pass', 'Grep', { pattern: 'API_KEY', output_mode: 'content' }],
  ['pass', 'Grep', { pattern: 'PRIVATE' }],
  ['pass', 'Grep', { pattern: '.env', glob: '*.js', output_mode: 'content' }],
])('%s: %s of %j', async (expected, tool, input) => {
  expect((await decide(project(), input, tool)).outcome).toBe(expected);
});
