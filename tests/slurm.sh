#!/usr/bin/env bash
# Runs slurm/submit.sh on a private one-node Slurm on the loopback address, requeues a task halfway,
# and compares the merged results with a straight run's. CFRIT_SWEEP names the program.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
PATH=$PATH:/usr/sbin

for tool in slurmctld slurmd sbatch munged; do
    if ! command -v $tool >/dev/null; then
        echo "SKIPPED: $tool is missing. On Debian: apt-get install slurmctld slurmd slurm-client munge" >&2
        exit 1
    fi
done

work=$(mktemp -d)
daemons=()
finish() {
    status=$?
    scancel --user="$(id -un)" 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    ((status == 0)) || tail -n 20 "$work"/*.log "$work"/run/slurm-*.out >&2 || true
    rm -rf "$work"
}
export SLURM_CONF=$work/slurm.conf
trap finish EXIT

# Waits up to two minutes for a command to succeed.
await() {
    for _ in $(seq 1200); do
        if "$@" >/dev/null 2>&1; then return; fi
        sleep 0.1
    done
    echo "timed out waiting for: $*" >&2
    exit 1
}

chmod 755 "$work"
mkdir "$work"/{state,spool,run}
(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
port=$((20000 + RANDOM % 10000))
cat >"$SLURM_CONF" <<CONF
ClusterName=cfrit
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$work/munge.socket,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
CONF

munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munged.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
await test -S "$work/munge.socket"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
daemons+=($!)
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
await node_is_idle

cd "$work/run"
# shellcheck disable=SC2016 # The point is that nothing ever expands these.
name='=a "b" <c> & $(touch injected)' title='`touch injected` '\''t'\'
sweep=("$root/sweeps/quick.toml" --backend scalar --name "$name" --title "$title")
array=$("$root/slurm/submit.sh" 3 "${sweep[@]}" --out "my out" | sed -n 's/^shards: job //p')

first_has_begun() { grep -q . "my out/results/$name".shard-1-of-3.*.journal; }
await first_has_begun
scontrol requeue "${array}_1"
is_requeued() { [[ $(squeue --noheader --jobs="${array}_1" --format=%t) == PD ]]; }
await is_requeued
scontrol update JobId="${array}_1" StartTime=now
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
await queue_is_empty

"$CFRIT_SWEEP" "${sweep[@]}" --out straight >/dev/null
for file in "results/$name.csv" "plots/$name-2d.svg"; do
    cmp "my out/$file" "straight/$file"
done
grep Resuming "slurm-${array}_1.out"
grep -q '"threads": 1,' "my out/results/$name.shard-2-of-3.json"
[[ ! -e injected ]]
echo "The merged results are byte-identical to a straight run's."
echo "slurm: 1 passed, 0 failed"
