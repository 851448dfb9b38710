#!/bin/bash
# Installs syncrete in the ways that a user would, in a temporary folder: scripts/installs.sh [WAY...]
#
#   package  `cargo install` from the package that `cargo package` makes. The crate that its `syncrete init` writes
#            must pass its tests, and build none of the command line's dependencies and no C.
#   git      `cargo install --git` from a local URL, and a crate that depends on that, with its speed gate and benchmark.
#   pip      from a wheel and from a local git URL, each in a new virtual environment. The project that
#            `syncrete init --python` writes must pass its tests, and a wrong engine must fail under pytest.
#
# With no argument it tries all three.
#
# It takes the files that git tracks, as they are now. The builds are unoptimised, and share CARGO_TARGET_DIR if that
# is set, or else a temporary one.
set -euo pipefail

root=$(realpath "$(dirname "$0")/..")
top=$(mktemp -d)
trap 'rm -rf "$top"' EXIT
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$top/target}")
export CARGO_TARGET_DIR CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
unoptimised=(--config profile.dev.package.syncrete.opt-level=0)
unset "${!SYNCRETE_@}" "${!GIT_@}"

step() { printf '\n== %s\n' "$*"; }
fail() { echo "error: $*" >&2; exit 1; }

checks_the_bundled_languages() {
    "$1" check while arrays sampling division machine control observe --cases 500 --seed 1 --no-corpus >check.txt ||
        { cat check.txt; fail "$1 does not check the bundled languages"; }
    grep '^passed' check.txt
    "$1" completions bash | grep -c replay >/dev/null || fail "$1 has no completions"
}

mkdir "$top/repository" "$top/unpacked"
git -C "$root" ls-files -z | tar -C "$root" --null -T - -cf - | tar -C "$top/repository" -xf -
git -C "$top/repository" init --quiet
git -C "$top/repository" add --all --force
git -C "$top/repository" -c user.name=installs -c user.email=installs@invalid -c commit.gpgsign=false commit --quiet -m snapshot
url=file://$top/repository

passes_its_tests() {
    SYNCRETE_CASES=1000 cargo test "${unoptimised[@]}" --quiet | tee test.txt
    grep -q '2 passed' test.txt || fail "the conformance tests did not run"
}

from_package() {
    step "cargo install, from the package"
    # The install builds the package, which is all that verifying it would do.
    rm -f "$CARGO_TARGET_DIR"/package/syncrete-[0-9]*.crate
    (cd "$top/repository" && cargo package --quiet --locked --no-verify -p syncrete)
    tar -C "$top/unpacked" --strip-components=1 -xzf "$CARGO_TARGET_DIR"/package/syncrete-[0-9]*.crate
    cargo install --quiet --debug --locked --root installed --path "$top/unpacked"
    checks_the_bundled_languages installed/bin/syncrete

    step "a crate that depends on the package"
    installed/bin/syncrete init crate --path "$top/unpacked" --from arrays
    cd crate
    passes_its_tests
    cargo tree --prefix none --edges normal,build,dev --format '{p}' >built.txt
    for crate in anstream clap clap_complete indicatif maud quick-junit signal-hook cc; do
        ! grep "^$crate " built.txt || fail "the new crate builds $crate"
    done
}

from_git() {
    step "cargo install --git"
    cargo install --quiet --debug --locked --root installed --git "$url" syncrete
    checks_the_bundled_languages installed/bin/syncrete

    step "a crate that depends on the source of the binary"
    installed/bin/syncrete init default
    grep -F "git = \"$url\", rev = " default/Cargo.toml || fail "the new crate does not name the repository"
    (cd default && passes_its_tests)

    step "a crate that names the repository"
    installed/bin/syncrete init named --git "$url" --from arrays
    cd named
    passes_its_tests

    step "its speed gate"
    SYNCRETE_SAVE=1 cargo test "${unoptimised[@]}" --quiet --test speed -- --ignored
    cargo test "${unoptimised[@]}" --quiet --test speed -- --ignored --nocapture 2>&1 | tee speed.txt
    grep -q ' change ' speed.txt || fail "the speed gate compared nothing"

    step "its benchmark"
    cargo test "${unoptimised[@]}" --quiet --features criterion --bench engine | tee bench.txt
    grep -q 'Arrays/simplify' bench.txt || fail "the benchmark did not run"
}

from_pip() {
    cat >test_wrong.py <<'PYTHON'
import syncrete

class Wrong(syncrete.Engine):
    def simplify(self, term):
        return term[2] if term.op == "-" and term[1] == ["int", "0"] else term

def test_wrong():
    syncrete.check("while", Wrong())
PYTHON
    export MATURIN_PEP517_ARGS="--profile dev"
    python3 -m pip wheel --quiet --no-deps --wheel-dir "$top/wheel" "$top/repository"
    for source in "$top"/wheel/*.whl "git+$url"; do
        step "pip install $source"
        rm -rf "$top/venv" project
        python3 -m venv "$top/venv"
        "$top/venv/bin/pip" install --quiet "$source" pytest
        checks_the_bundled_languages "$top/venv/bin/syncrete"
        ! "$top/venv/bin/pytest" --quiet test_wrong.py >test.txt || fail "the wrong engine passes"
        grep 'failed\[simplify-sound\]' test.txt || fail "the wrong engine fails for another reason"
        "$top/venv/bin/syncrete" init --python project
        (cd project && SYNCRETE_CASES=1000 "$top/venv/bin/pytest" --quiet)
    done
}

[[ $# -gt 0 ]] || set -- package git pip
for way; do
    [[ $way =~ ^(package|git|pip)$ ]] || fail "\`$way\` is none of package, git and pip"
    mkdir "$top/$way"
    cd "$top/$way"
    "from_$way"
done
step "ok: syncrete installs by $*"
