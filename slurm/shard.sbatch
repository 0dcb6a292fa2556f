#!/usr/bin/env bash
#SBATCH --job-name=cfrit-shard
#SBATCH --requeue
#SBATCH --open-mode=append
# One task of the array. Arguments: PROGRAM SHARDS [SWEEP.toml] [options].
# A requeued task runs the same command, and so resumes from its journal.
set -euo pipefail
declare -r program=$1
declare -ri shards=$2
shift 2
exec "$program" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
