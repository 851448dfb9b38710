#!/usr/bin/env bash
# Compares the bundled machines with unicorn and py-evm: scripts/references.sh SYNCRETE [CASES]
# It needs uv.
set -euo pipefail

syncrete=$(realpath "${1:?give the path of the syncrete binary}")
cases=${2:-100000}
cd "$(dirname "$0")/../adapters"

for pair in rv32im:unicorn rv64im:unicorn evm:pyevm; do
    "$syncrete" check "${pair%:*}" --engine "uv run ${pair#*:}_engine.py" --cases "$cases" --seed 1 --no-corpus
done
