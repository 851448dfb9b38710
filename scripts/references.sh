#!/usr/bin/env bash
# Compares the bundled machines with unicorn and py-evm: scripts/references.sh SYNCRETE [CASES]
# It needs `pip install unicorn py-evm`.
set -euo pipefail

syncrete=$(realpath "${1:?give the path of the syncrete binary}")
cases=${2:-100000}
cd "$(dirname "$0")/../tests/external/references"

for pair in rv32im:riscv rv64im:riscv evm:evm; do
    "$syncrete" check "${pair%:*}" --engine "python3 -B ${pair#*:}.py" --cases "$cases" --seed 1 --no-corpus
done
