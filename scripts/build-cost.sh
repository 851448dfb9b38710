#!/bin/bash
# Compares the CPU time of a cold `cargo test` in the crate that `syncrete init` writes, here and at another commit.
#
#   build-cost.sh [COMMIT]    the first release by default
set -euo pipefail

root=$(realpath "$(dirname "$0")/..")
top=$(mktemp -d)
trap 'rm -rf "$top"' EXIT
unset "${!SYNCRETE_@}" "${!CARGO_PROFILE_@}" CARGO_TARGET_DIR CARGO_INCREMENTAL
TEST_RUNS=20

# Prints the CPU seconds of a command.
seconds() {
    local TIMEFORMAT='%U %S'
    { time "$@" >"$top/log" 2>&1; } 2>"$top/time" || { cat "$top/log" >&2; exit 1; }
    awk '{ print $1 + $2 }' "$top/time"
}

run_tests() {
    for _ in $(seq $TEST_RUNS); do
        for test in "$@"; do "$test" || return; done
    done
}

# Prints the CPU seconds of the cold `cargo test`, and of one run of its tests.
measure() {
    local source=$1 crate=$top/$2 cold warm tests
    CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false cargo run --quiet --manifest-path "$source/Cargo.toml" \
        --target-dir "$crate-tool" --bin syncrete -- init "$crate" --path "$source" >/dev/null
    cd "$crate"
    cargo fetch --quiet
    cold=$(seconds cargo test)
    mapfile -t tests < <(cargo test --quiet --no-run --message-format json | sed -n 's/.*"executable":"\([^"]*\)".*/\1/p')
    warm=$(seconds run_tests "${tests[@]}")
    awk "BEGIN { print $cold, $warm / $TEST_RUNS }"
}

shopt -s inherit_errexit
mkdir "$top/source"
git -C "$root" archive "${1:-05ac437}" | tar -x -C "$top/source"
before=$(measure "$top/source" before)
now=$(measure "$root" now)
echo "$before $now" | awk '{
    printf "cold cargo test: %.0f s, now %.0f s (%.0f%%)\n", $1, $3, 100 * $3 / $1
    printf "its tests alone: %.2f s, now %.2f s (%.2f times)\n", $2, $4, $4 / $2
}'
