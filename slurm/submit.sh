#!/usr/bin/env bash
# Submits a sweep as a Slurm job array, and a job that merges the shards once all have succeeded.
#
#   slurm/submit.sh SHARDS [SWEEP.toml] [cfrit-sweep options]
#
# CFRIT_SWEEP names the program (default: cfrit-sweep on the PATH), and CPUS the CPUs of each
# shard (default: 1). sbatch's own variables apply, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
# Arguments travel as arguments all the way: none is ever pasted into a script.
set -euo pipefail

fail() {
    echo "error: $1" >&2
    exit 2
}

[[ ${1:-} =~ ^[1-9][0-9]*$ ]] || fail "usage: $0 SHARDS [SWEEP.toml] [cfrit-sweep options]"
declare -ri shards=$1
shift
for argument in "$@"; do
    [[ $argument != --fresh ]] || fail "with --fresh a requeued task would start over; delete the journals instead"
done
scripts=$(dirname "$0")
program=$(command -v "${CFRIT_SWEEP:-cfrit-sweep}") || fail "cfrit-sweep is not on the PATH; set CFRIT_SWEEP"

# A dry run refuses bad input before anything waits in a queue, and tells where the shards will be.
plan=$("$program" "$@" --shard "1/$shards" --dry-run)
first=$(sed -n 's/^results  *//p' <<<"$plan")

array=$(sbatch --parsable --array="1-$shards" --cpus-per-task="${CPUS:-1}" \
    "$scripts/shard.sbatch" "$program" "$shards" "$@")
merge=$(sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
    "$scripts/merge.sbatch" "$program" "$shards" "${first%".shard-1-of-$shards.csv"}")
echo "shards: job ${array%%;*}"
echo "merge: job ${merge%%;*}"
