#!/bin/bash
# Starts a one-node Slurm on loopback, runs slurm-check.sh on it, and stops it.
#
#   slurm-test.sh PATH-OF-SYNCRETE
#
# It needs Debian's slurmctld, slurmd, slurm-client and munge, and python3. It has its own key, socket, ports and
# configuration in a temporary folder, so it touches no other cluster.
set -euo pipefail

[ $# = 1 ] || { echo "usage: $0 PATH-OF-SYNCRETE" >&2; exit 2; }
SYNCRETE=$(realpath -e "$1")
check=$(realpath "$(dirname "$0")/slurm-check.sh")
wrong=$(realpath "$(dirname "$0")/../tests/specs/wrong/definedness-one-past-the-end.sos")
PATH=$PATH:/usr/sbin
for program in munged slurmctld slurmd sbatch python3; do
    command -v $program >/dev/null || { echo "error: $program is not installed" >&2; exit 2; }
done
# Slurm listens on the address of the host's name.
host=$(hostname -s)
python3 -c 'import socket, sys; sys.exit(not socket.gethostbyname(socket.gethostname()).startswith("127."))' ||
    { echo "error: the host's name must resolve to loopback; see /etc/hosts" >&2; exit 2; }
address=$(python3 -c 'import socket; print(socket.gethostbyname(socket.gethostname()))')

unset "${!SLURM_@}" "${!SBATCH_@}" "${!SYNCRETE_@}"
top=$(mktemp -d)
daemons=()
export SYNCRETE SLURM_CONF=$top/slurm.conf
finish() {
    status=$?
    [ $status = 0 ] || tail -n 15 "$top"/*.log "$top"/work/*/*.log >&2 || true
    [ -z "${ready:-}" ] || timeout 10 scancel --partition=test || true
    [ ${#daemons[@]} = 0 ] || kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$top"
}
trap finish EXIT
trap 'exit 130' INT TERM

read -r controller node < <(python3 -c '
import socket
both = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(one.getsockname()[1] for one in both))')
chmod 755 "$top"
mkdir "$top"/{state,spool,work}
(umask 077 && head -c 128 /dev/urandom >"$top/munge.key")
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=$host($address)
SlurmctldPort=$controller
SlurmdPort=$node
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$top/munge.socket
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$top/state
SlurmdSpoolDir=$top/spool
SlurmctldPidFile=$top/slurmctld.pid
SlurmdPidFile=$top/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=$address CPUs=2
PartitionName=test Nodes=ALL Default=YES State=UP
END

start() {
    "$@" >"$top/$1.log" 2>&1 &
    daemons+=($!)
}
await() {
    for _ in $(seq 150); do
        "$@" && return
        sleep 0.2
    done
    echo "error: Slurm did not start" >&2
    exit 2
}
idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
start munged --foreground --key-file="$top/munge.key" --socket="$top/munge.socket" --pid-file="$top/munged.pid" \
    --seed-file="$top/munged.seed"
await test -S "$top/munge.socket"
start slurmctld -D
start slurmd -D
await idle
ready=1
cd "$top/work"

# Runs a check on the cluster and in one process. Both must exit with the status given, and agree on the keys given.
compare() {
    local expected=$1 keys=$2 out=$3 cluster=0 alone=0
    shift 3
    timeout 300 "$check" 3 "$out" "$@" || cluster=$?
    [[ " $* " == *" --no-corpus "* ]] || set -- "$@" --no-corpus
    "$SYNCRETE" check "$@" --format json >alone.json || alone=$?
    [ "$cluster $alone" = "$expected $expected" ] || { echo "error: the exit statuses are $cluster and $alone" >&2; exit 1; }
    python3 - "$keys" "$out/report.json" alone.json <<'END'
import json, sys
reports = [json.load(open(path)) for path in sys.argv[2:]]
for report in reports:
    report["failures"] = [(failure["index"], failure["text"]) for failure in report["failures"]]
for key in sys.argv[1].split():
    if reports[0][key] != reports[1][key]:
        sys.exit(f"error: `{key}` is {reports[0][key]} on the cluster, and {reports[1][key]} in one run")
END
}
compare 0 "ok cases checks laws coverage" "100% pass" while --no-corpus --seed 7 --cases 1000 --engine "'$SYNCRETE' serve while"
compare 1 "ok cases failures" finding "$wrong" --seed 7 --cases 20000

status=0
timeout 300 "$check" 2 broken while --engine ./no-such-engine || status=$?
[ $status = 2 ] || { echo "error: shards that could not run gave the exit status $status" >&2; exit 1; }
status=0
"$check" 2 refused while -j 2 || status=$?
[ $status = 2 ] && [ ! -e refused ] || { echo "error: \`-j 2\` was not refused before anything was queued" >&2; exit 1; }
echo "ok: the shards on Slurm agree with one run"
