#!/bin/sh
# One `syncrete check` as a Slurm job array, with a dependent job that merges the shards.
#
#   slurm-check.sh SHARDS OUT SPEC [OPTIONS OF CHECK...]
#   slurm-check.sh 64 runs/1 my.sos --cases 100000000 --seed 7 --engine './my-engine'
#
# It waits, prints the merged report, and exits as `syncrete merge` does. The jobs go on if it is stopped. The nodes
# must see this folder and OUT, a new folder for the reports and logs.
#
#   SYNCRETE          the binary (default: syncrete on the PATH)
#   SYNCRETE_CORPUS   the corpus (default: corpus)
#   SYNCRETE_JOBS     the cores for each shard (default: 1)
#   SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT and the like are read by sbatch itself.
set -eu

syncrete=${SYNCRETE:-syncrete}

has_option() {
    wanted=$1
    shift
    for argument; do
        case $argument in "$wanted" | "$wanted"=*) return 0 ;; -j*) [ "$wanted" != --jobs ] || return 0 ;; esac
    done
    return 1
}

# refuse OPTION WHY ARGUMENTS...
refuse() {
    option=$1 why=$2
    shift 2
    if has_option "$option" "$@"; then
        echo "error: a sharded check cannot take \`$option\`; $why" >&2
        exit 2
    fi
}

case ${1:-} in
as-shard)
    shards=$2 out=$3 number=$SLURM_ARRAY_TASK_ID
    shift 3
    # Shard 1 replays the corpus. If it started late and met another shard's finding there, it would stop at that.
    corpus=$out/corpus
    [ "$number" != 1 ] || corpus=${SYNCRETE_CORPUS:-corpus}
    has_option --no-corpus "$@" || set -- "$@" --corpus "$corpus"
    exec "$syncrete" check "$@" --shard "$number/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" \
        --format json >"$out/shard-$number.json"
    ;;
as-merge)
    out=$2
    "$syncrete" merge "$out"/shard-*.json --format json >"$out/report.json" 2>/dev/null || true
    exec "$syncrete" merge "$out"/shard-*.json >"$out/report.txt" 2>&1
    ;;
'' | *[!0-9]* | 0*) set -- ;;
esac

if [ $# -lt 3 ]; then
    echo "usage: $0 SHARDS OUT SPEC [OPTIONS OF CHECK...]" >&2
    exit 2
fi
shards=$1 out=$2
shift 2
refuse --jobs "set SYNCRETE_JOBS, so that Slurm gives each shard as many cores" "$@"
refuse --corpus "set SYNCRETE_CORPUS" "$@"
refuse --format "the reports are written to \`$out\` as text and as JSON" "$@"
refuse --shard "this script numbers the shards" "$@"
refuse --time "shards must agree on their cases, so give \`--cases\`" "$@"
if [ -e "$out" ] && [ -n "$(ls -A -- "$out")" ]; then
    echo "error: \`$out\` is not empty, and its old reports would be merged too" >&2
    exit 2
fi
mkdir -p -- "$out" || exit 2
logs=$(printf %s "$out" | sed 's/%/%%/g')

array=$(sbatch --parsable --export=ALL --job-name=syncrete --array="1-$shards" --cpus-per-task="${SYNCRETE_JOBS:-1}" \
    --output="$logs/shard-%a.log" "$0" as-shard "$shards" "$out" "$@") || exit 2
array=${array%%;*}
echo "submitted $shards shards as job $array" >&2

# A shard with a finding exits with 1, so the merge waits for any ending. It refuses a shard that left no report.
status=0
sbatch --quiet --wait --export=ALL --job-name=syncrete-merge --dependency="afterany:$array" \
    --output="$logs/merge.log" "$0" as-merge "$out" || status=$?
cat -- "$out/report.txt" || exit 2
[ "$status" -le 1 ] || echo "the logs of the shards are in \`$out\`" >&2
exit "$status"
