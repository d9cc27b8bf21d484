import { expect, test } from 'vitest';
import { decide, guarded, otherThan } from '../support/guards.js';
import { repository, temporaryFolder } from '../support/repository.js';

const project = () => guarded({ branches: ['main', 'release/*'] });
const onMain = () => {
  const folder = project();
  folder.git('checkout', '-q', 'main');
  return folder;
};

test('a push to a guarded branch is blocked by any refspec, and however it is started', async () => {
  const lines = String.raw`
    git push origin main
    git push -u origin HEAD:main
    git push origin topic:refs/heads/main
    git push origin +main
    git push origin :main
    git push --delete origin main
    git push origin topic main --force
    git push --all
    git push --mirror origin
    git push origin 'refs/heads/*:refs/heads/*'
    git push origin HEAD:release/2
    git -C src --no-pager -c a=b push -o ci.skip origin main
    cd src && git push origin "main"
    echo a⏎(git push origin main) &
    X=1 env -u Y sudo timeout 60 nice /usr/bin/git push origin main
    bash -lc 'git push origin main'
    eval "git push origin main"
    bash <<< 'git push origin main'
    echo 'git push origin main' | sh
    echo $(git push origin main)
    ship() { git push origin "$1"; }; ship main
    for name in topic main; do git push origin $name; done
    B=main; git push origin $B
    echo main | xargs git push origin
    python3 -c "import subprocess; subprocess.run(['git', 'push', 'origin', 'main'])"
    node -e "require('child_process').execSync('git push origin main')"
    git checkout main && git push
    git switch main; git merge topic
    git checkout main -q⏎git commit -am a
    git checkout -b x && git checkout main && git cherry-pick x
    git checkout -t origin/main && git commit -m a
    git checkout - && git commit -m a
    git branch -m release/3 && git commit -m a
    git worktree add ../w-main main && cd ../w-main && git commit -m a`;
  expect(await otherThan('block', project(), lines)).toEqual([]);
});

test('the look-alikes pass', async () => {
  const lines = String.raw`
    git push
    git push -u origin HEAD
    git push origin main:topic
    git push origin main-menu feature/main release
    git push main topic
    git push -n origin main
    git push --help
    git push --follow-tags origin topic
    git stash push -m main
    git commit -m "do not git push origin main"
    git commit -m "$(cat <<'EOF'⏎git push origin main⏎EOF⏎)"
    echo git push origin main; rg 'git push origin main' # git push origin main
    cat > notes.md <<'EOF'⏎git push origin main⏎EOF
    command -v git push origin main
    ship() { git push origin main; }
    git checkout main -- src/b.js && git commit -m a
    git checkout main src/b.js && git commit -m a
    git checkout main && git pull && git checkout -b next && git commit -m a
    git checkout main && git checkout - && git commit -m a
    git merge main && git pull origin main
    python3 -c "print('git push origin main')"`;
  expect(await otherThan('pass', project(), lines)).toEqual([]);
});

test('on the branch itself', async () => {
  const folder = onMain();
  const blocked = `
    git commit -m a
    git commit --amend --no-edit
    git push
    git push origin
    git push origin HEAD
    git push origin "$(git branch --show-current)"
    git revert HEAD
    git checkout src/a.js && git commit -m a
    git branch next && git commit -m a`;
  expect(await otherThan('block', folder, blocked)).toEqual([]);
  const passing = `
    git checkout -bfeature && git commit -m a && git push -u origin HEAD
    git switch -cfix; git commit -m a
    git checkout topic && git commit -m a
    git checkout --detach && git commit -m a
    git commit --dry-run
    git push origin HEAD:topic
    git push --tags
    git push origin v1.0
    git merge origin/main
    git merge --ff-only topic
    git worktree add -b next ../w-next && git -C ../w-next commit -m a
    mkdir fixture && cd fixture && git init && git commit -m a
    cd ${repository({}).path} && git commit -m a`;
  expect(await otherThan('pass', folder, passing)).toEqual([]);
  expect((await decide(folder, 'git commit -m a')).reason).toContain('git switch -c');
});

test("git's own settings are followed: aliases, an upstream of another name, and worktrees", async () => {
  const folder = project();
  folder.configure(
    '[alias]\nship = push origin HEAD:main\nup = "!git push"\n[branch "topic"]\nremote = origin\nmerge = refs/heads/main',
  );
  expect(await otherThan('pass', folder, 'git up\ngit push')).toEqual([]);
  folder.configure('[push]\ndefault = upstream');
  const other = `${temporaryFolder()}/main`;
  folder.git('worktree', 'add', '-q', other, 'main');
  expect(await otherThan('block', folder, `git ship\ngit up\ngit push\ngit -C ${other} commit -m a`)).toEqual([]);
});
