#!/usr/bin/env bash
# Arguments travel as arguments all the way: none is ever pasted into a script.
set -euo pipefail

usage() {
    cat <<USAGE
Usage: $0 SHARDS [scan] [SWEEP.toml] [cfrit-sweep options]

Submits a sweep or a scan as a Slurm job array, and a job that merges the shards once all have succeeded.
Shards that are finished already are not run again.

CFRIT_SWEEP names the program (default: cfrit-sweep on the PATH), and CPUS the CPUs of each
shard (default: 1). sbatch's own variables apply, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
USAGE
}

fail() {
    echo "error: $1" >&2
    exit 2
}

# sbatch replies JOBID, or JOBID;CLUSTER.
named() { echo "job ${1/;/ on cluster }"; }

dry_run=false
for argument in "$@"; do
    case $argument in
    -h | --help) usage && exit ;;
    --fresh) fail "with --fresh a requeued task would start over; delete the shards' files instead" ;;
    --dry-run) dry_run=true ;;
    esac
done
[[ ${1:-} =~ ^[1-9][0-9]*$ ]] || fail "$(usage | head -n 1)"
declare -ri shards=$1
shift
scripts=$(dirname -- "$(readlink -f -- "$0")")
program=$(command -v "${CFRIT_SWEEP:-cfrit-sweep}") || fail "cfrit-sweep is not on the PATH; set CFRIT_SWEEP"
if $dry_run; then exec "$program" "$@" --shard "1/$shards"; fi

# A dry run refuses bad input before anything waits in a queue, and tells where the shards will be.
plan=$("$program" "$@" --shard "1/$shards" --dry-run)
first=$(sed -n 's/^results  *//p' <<<"$plan")
[[ -n $first ]] || fail "with these options cfrit-sweep plans no sweep, or plans it in JSON; nothing is queued"
# The program prints control characters as escapes, so such a path cannot be read back.
[[ $first == *".shard-1-of-$shards.csv" && $first != *'\u'[02]0[0-9a-f][0-9a-f]* ]] ||
    fail "the output folder has a control character in its name; nothing is queued"

# The gaps between the finished shards, as ranges.
declare -a unfinished=() finished=()
read -ra finished <<<"$(sed -n 's/^finished shards  *//p' <<<"$plan")"
from=1
for index in ${finished[@]+"${finished[@]}"} $((shards + 1)); do
    if ((from < index)); then unfinished+=("$from-$((index - 1))"); fi
    from=$((index + 1))
done

declare -a waiting=(--kill-on-invalid-dep=yes) cluster=()
if ((${#unfinished[@]} > 0)); then
    array=$(sbatch --parsable --array="$(IFS=, && echo "${unfinished[*]}")" --cpus-per-task="${CPUS:-1}" \
        "$scripts/shard.sbatch" "$program" "$shards" "$@")
    echo "shards: $(named "$array")"
    if [[ $array == *";"* ]]; then cluster=(--clusters="${array#*;}"); fi
    waiting+=(--dependency="afterok:${array%%;*}" ${cluster[@]+"${cluster[@]}"})
else
    echo "shards: all are finished"
fi
if ! merge=$(sbatch --parsable "${waiting[@]}" \
    "$scripts/merge.sbatch" "$program" "$shards" "${first%".shard-1-of-$shards.csv"}"); then
    echo "error: the merge job could not be submitted." >&2
    if [[ -n ${array:-} ]]; then
        echo "The shards are queued as $(named "$array"). When they are done, submit again to merge them;" \
            "or cancel them with: scancel ${cluster[*]+${cluster[*]} }${array%%;*}" >&2
    fi
    exit 1
fi
echo "merge: $(named "$merge")"
