import { expect, test } from 'vitest';
import { decide, guarded, otherThan } from '../support/guards.js';

const project = () =>
  guarded({
    forbid: [
      { command: 'npm install', message: 'Use pnpm.' },
      ...['git push --force', 'rm -rf', 'prisma migrate reset', 'sudo', 'pip install'].map((command) => ({ command })),
    ],
  });

test('a forbidden command is blocked in its other spellings', async () => {
  const lines = `
    npm install
    npm i -D left-pad
    cd src && CI=1 npm --silent install
    npm --prefix src install
    sh -c 'npm install'
    git -C . push origin topic -f
    git push origin +topic
    rm dist -fr
    rm --recursive --force dist
    npx prisma migrate reset --force
    pnpm exec prisma migrate reset
    sudo ls
    pip3 install a
    python -m pip install a`;
  expect(await otherThan('block', project(), lines)).toEqual([]);
  expect((await decide(project(), 'npm install')).reason).toContain('Use pnpm.');
});

test('its look-alikes pass', async () => {
  const lines = `
    pnpm install
    npm run install
    npm install-test
    npm view install
    npm install --help
    echo npm install
    git commit -m "npm install"
    git push --force-with-lease
    rm -r dist
    npx prisma migrate dev`;
  expect(await otherThan('pass', project(), lines)).toEqual([]);
});

test.each([
  [{ forbid: [{ command: 'a && b' }] }, 'one program'],
  [{ forbid: [{ command: 'npm install:*' }] }, 'no wildcard'],
  [{ beforeCommit: 'npm "test' }, 'not a shell command'],
  [{ secrets: ['!.env'] }, 'includes no file'],
  [{ branch: 'main' }, 'Did you mean `branches`'],
])('a guard that could never hold is refused: %j', async (guards, cause) => {
  await expect(decide(guarded(guards), 'ls')).rejects.toThrow(cause);
});
