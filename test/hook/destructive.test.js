import { expect, test } from 'vitest';
import { decide, guarded, otherThan } from '../support/guards.js';

const project = () => guarded({ destructive: true });

test('a person decides on what loses work or history', async () => {
  const lines = String.raw`
    git reset --hard
    git -C . reset -q HEAD~1 --ha
    git checkout -- src/a.js
    git checkout .
    git checkout src/a.js
    git checkout HEAD src
    git checkout -qf main
    git checkout HEAD --pathspec-from-file=list
    env - git reset --hard
    echo src | xargs --delimiter , rm -rf
    echo dist | xargs -a list rm -rf
    node -pe 'require("child_process").execSync("git reset --hard")'
    find /tmp -delete
    rm -rf ~somebody/work
    git restore src/a.js
    git restore --staged --worktree .
    git switch --discard-changes main
    git clean -xf
    git clean -fd drafts
    git rm -f src/a.js
    git stash drop
    git stash clear
    git worktree remove --force ../w
    git rebase --abort
    git push -f
    git push origin topic --force
    git push --force-with-lease --force
    git push origin +topic
    git push origin :old
    git push --mirror
    git branch -D old
    git branch --delete --force old
    git tag -d v1
    git reflog expire --expire=now --all
    dd if=a.img of=/dev/sda
    mkfs.ext4 /dev/sdb1
    shred note.txt`;
  expect(await otherThan('ask', project(), lines)).toEqual([]);
});

test('and on deleting uncommitted work, the project, or anything outside it', async () => {
  const lines = String.raw`
    rm -rf src
    rm src -fR
    /bin/rm --recursive --force drafts/
    busybox rm -r -f s*
    rm -rf {dist,src}
    rm src/a.js
    rm -rf .
    rm -rf *
    rm -rf .git
    rm -rf "$PWD"
    rm -rf /
    rm -rf ~
    rm -rf "${'$'}{HOME}/work"
    rm -rf ../other
    rm -rf /tmp/../opt/x
    rm /opt/notes.txt
    cd /opt && rm -rf dist
    cd dist && rm -rf ../src
    rm -rf "$NOT_SET_ANYWHERE/dist"
    cat list | xargs rm -rf
    echo src | xargs -I{} sh -c 'rm -rf {}'
    find . -delete
    find src -name '*.js' -delete
    find /opt -name '*.pyc' -exec rm {} +
    npx rimraf src
    python3 -c "import shutil; shutil.rmtree('/opt/x')"`;
  expect(await otherThan('ask', project(), lines)).toEqual([]);
});

test('the gentle siblings and routine deletions pass', async () => {
  const lines = String.raw`
    git reset HEAD
    git reset --soft HEAD~1
    git restore --staged src/a.js
    git checkout main
    git checkout -bfeature
    git switch -cfix
    git clean -nfd
    git clean -fdx dist
    git stash && git stash pop
    git push --force-with-lease
    git branch -d old
    git reset --hard --help
    git commit -m "rm -rf / and git reset --hard"
    git add -- -f
    rm -rf dist node_modules
    rm -rf ./dist/*
    cd dist && rm -rf *
    rm -rf docs
    rm -rf absent
    rm -f note.txt
    rm -rf /tmp/scratch "$TMPDIR/a" /tmp/run-$$
    d=$(mktemp -d); rm -rf "$d"
    for name in dist node_modules; do rm -rf $name; done
    find . -name '*.pyc' -delete
    find . -name dist -prune -exec rm -rf {} +
    find . -name '*.pyc' | xargs rm -f
    find . -name -delete
    dd if=/dev/zero of=a.img; mkfs.ext4 a.img; echo > /dev/null`;
  expect(await otherThan('pass', project(), lines)).toEqual([]);
});

test('the question names the loss and the gentler way, for PowerShell too', async () => {
  const folder = project();
  expect((await decide(folder, 'rm -rf src')).reason).toMatch(/uncommitted work in `src\/a\.js`.*git stash -u/);
  expect((await decide(folder, 'Remove-Item -Recurse -Force .\\src', 'PowerShell')).outcome).toBe('ask');
  expect((await decide(folder, 'Remove-Item -Recurse -Force .\\dist', 'PowerShell')).outcome).toBe('pass');
});

test('an ignored secret is no build output', async () => {
  const folder = guarded({ destructive: true, secrets: ['.env'] });
  expect(await otherThan('ask', folder, 'rm .env\ngit clean -fX')).toEqual([]);
});
