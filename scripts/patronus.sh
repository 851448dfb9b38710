#!/usr/bin/env bash
# Runs examples/patronus twice. With no known bugs it must fail and find the wrong shift, and with them it must pass.
set -euo pipefail
cd "$(dirname "$0")/../examples/patronus"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

test=$(cargo test --no-run --message-format json-render-diagnostics | sed -n 's/.*"executable":"\([^"]*\)".*/\1/p')

echo "== With no known bugs"
cp bits.sos "$scratch"
mkdir "$scratch/known"
if (cd "$scratch" && RUST_BACKTRACE=0 "$test") >"$scratch/output" 2>&1; then
    echo "error: the check passed, though patronus has bugs" >&2
    exit 1
fi
cat "$scratch/output"
# Any count that is a multiple of 2^32 shows the bug.
if ! grep -Eq 'term +bvshl\([xy], \(2\^(3[2-9]|[45][0-9]|6[0-3])\)#64\)' "$scratch/output"; then
    echo "error: no finding shifts a variable left by 2^32 or more" >&2
    exit 1
fi

echo "== With the bugs of known/"
"$test"
