#!/usr/bin/env bash
#SBATCH --job-name=cfrit-merge
# Merges the shards. Arguments: PROGRAM SHARDS DIR/results/NAME.
set -euo pipefail
declare -r program=$1 stem=$3
declare -ri shards=$2
declare -a files=()
for ((index = 1; index <= shards; index++)); do
    files+=("$stem.shard-$index-of-$shards.csv")
done
exec "$program" merge --out="$(dirname -- "$(dirname -- "$stem")")" -- "${files[@]}"
