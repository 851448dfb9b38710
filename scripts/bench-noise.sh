#!/bin/bash
# Measures how well `syncrete bench` tells a regression from noise, with its default settings.
#
#   bench-noise.sh PATH-OF-SYNCRETE [RUNS]
#
# It saves baselines, keeps one core busy, and then compares RUNS times (20 by default): unchanged engines must never
# fail, and one that is 25% slower must fail in 19 of 20. It takes about a quarter of an hour.
set -euo pipefail

[ $# -ge 1 ] || { echo "usage: $0 PATH-OF-SYNCRETE [RUNS]" >&2; exit 2; }
syncrete=$1 runs=${2:-20}
python=$(python3 -c 'import shlex, sys; print(shlex.join([sys.executable, "-S", sys.argv[1]]))' "$(dirname "$0")/bench-engine.py")
top=$(mktemp -d)
trap 'rm -rf "$top"; [ -z "${busy:-}" ] || kill "$busy"' EXIT
trap 'exit 130' INT TERM

"$syncrete" bench while --save "$top/derived.json"
"$syncrete" bench while --save "$top/python.json" --engine "$python"
python3 -c 'while True: sorted(str(n * n) for n in range(100_000))' &
busy=$!

# Prints how many runs reported a regression and the range of the changes, and leaves that number in `failed`.
measure() {
    local name=$1 status
    shift
    failed=0
    : >"$top/changes"
    for _ in $(seq "$runs"); do
        status=0
        "$syncrete" bench while "$@" >"$top/run" || status=$?
        [ $status -le 1 ] || exit 2
        failed=$((failed + status))
        grep -oE '[+-][0-9.]+%$' "$top/run" | tr -d + >>"$top/changes"
    done
    echo "$name: $failed of $runs runs failed; changes from $(sort -n "$top/changes" | sed -n '1p;$p' | paste -sd' ' | sed 's/ / to /')"
}

measure "derived, unchanged" --baseline "$top/derived.json"
false_alarms=$failed
measure "Python, unchanged" --baseline "$top/python.json" --engine "$python"
false_alarms=$((false_alarms + failed))
measure "Python, 25% slower" --baseline "$top/python.json" --engine "$python 25"
[ $false_alarms = 0 ] && [ $((failed * 20)) -ge $((runs * 19)) ]
