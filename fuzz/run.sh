#!/usr/bin/env bash
# Fuzzes one parser: fuzz/run.sh arrays|tables|mathematics|jobs SECONDS. Findings go to fuzz/artifacts/.
set -euo pipefail
cd "$(dirname "$0")/.."

export PARSER=$1
corpus=fuzz/corpus/$PARSER
mkdir -p "$corpus"
seed() { find tests/data -type f -size "-$1" \( "${@:2}" \) -exec cp {} "$corpus" \;; }
case $PARSER in
arrays) seed 16k -name '*.mat' ! -name 'long-*' -o -name '*.np[yz]' ;;
tables)
    seed 8k -name '*.xlsx'
    # The first lines of a log have all of its layout, and are read many times sooner.
    find tests/data -type f \( -name '*.csv' -o -name '*.txt' -o -name '*.lvm' \) | while read -r log; do
        head -c 600 "$log" | sed '$d' >"$corpus/$(basename "$log")"
    done
    ;;
jobs) seed 300k -name '*.job' ;;
mathematics)
    printf 'H =\n 0.1\n z^(-2) * ---\n z - 0.8\nSample time: 0.1 seconds' >"$corpus/transfer"
    printf 'A =\n 1.0e+03 *\n x1 x2\n x1 0 1/2\n x2 -2.5 sqrt(3)' >"$corpus/matrix"
    printf 'array([-4.+3.j, 2*(-1 - i*pi), -2±j3], dtype=f)' >"$corpus/poles"
    ;;
esac

TMPDIR=$(mktemp -d)
export TMPDIR
trap 'rm -rf "$TMPDIR"' EXIT
# Without a sanitizer it builds on stable Rust. The parsers have no unsafe code for one to watch.
cargo fuzz run --sanitizer none --codegen-units 16 parsers "$corpus" -- \
    -max_total_time="$2" -rss_limit_mb=2048 -malloc_limit_mb=2048 -timeout=20
