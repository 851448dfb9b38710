#!/bin/sh
# Runs fuzz targets one after another: fuzz/run.sh [SECONDS [TARGET...]]. It needs cargo-fuzz.
set -eu
cd "$(dirname "$0")"
seconds=${1:-600}
[ $# -gt 1 ] && shift || set -- spec program case reply
for target; do
    seeds=seeds/$target
    [ "$target" = spec ] && seeds="../languages ../tests/specs"
    mkdir -p "corpus/$target"
    # shellcheck disable=SC2086 # $seeds is a list
    cargo fuzz run --fuzz-dir . --sanitizer none --codegen-units 16 "$target" "corpus/$target" $seeds -- \
        -dict=tokens.dict -max_len=4096 -timeout=60 -max_total_time="$seconds" -print_final_stats=1
done
