#!/usr/bin/env bash
# Installs the last commit from a packaged crate and from a git URL. Each binary then runs the
# paper's encrypted sweep in an empty folder, and must write the committed results.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Both installs share the dependencies that are built already.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

git clone --quiet "$root" "$work/clone"
(cd "$work/clone" && cargo package --locked --no-verify --target-dir "$work")
tar -xzf "$work"/package/cfrit-sweep-*.crate -C "$work"
cargo install --locked --root "$work/crate" --path "$work"/cfrit-sweep-*/
cargo install --locked --root "$work/git" --git "file://$work/clone" cfrit-sweep

for source in crate git; do
    mkdir "$work/$source/empty" && cd "$work/$source/empty"
    env -i ../bin/cfrit-sweep --kappa 250..300 --gamma-log 5..10
    cmp results/paper.csv "$root/results/paper.csv"
    test -s plots/paper-2d.png -a -s plots/paper-3d.png
done
echo "install: 2 passed, 0 failed"
