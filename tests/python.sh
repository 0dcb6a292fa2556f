#!/usr/bin/env bash
# Installs the Python package in new environments outside the checkout: from a wheel, which is then tested in full,
# from a source archive, and from a git URL of the last commit. TOOLS names the environment with the test tools.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# All three share the dependencies, and leave this crate unoptimized: what is tested is the packaging.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
export MATURIN_PEP517_ARGS="--profile dev --config profile.dev.package.cfrit-sweep.opt-level=0"
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1

cd "$work"
"$TOOLS/bin/pip" wheel --quiet --no-deps --wheel-dir . "$root"
"$TOOLS/bin/python" -m build --sdist --outdir . "$root" >build.log 2>&1 || { cat build.log; exit 1; }
git clone --quiet "$root" clone

declare -A sources=([wheel]=$(echo ./*.whl) [archive]=$(echo ./*.tar.gz) [git]="git+file://$work/clone")
for source in wheel archive git; do
    python3 -m venv "$source"
    "$source/bin/pip" install --quiet --no-cache-dir "${sources[$source]}"
    # NumPy is all that is installed beside it.
    "$source/bin/python" -c '
from cfrit_sweep import Problem
assert abs(Problem.from_matrices([1, 2], [[2], [4]]).tune().gain[0] + 0.5) < 1e-5'
done
echo "python installs: 3 passed, 0 failed"

# The wheel's environment borrows pytest, pandas, SciPy and python-control.
packages='import sysconfig; print(sysconfig.get_path("purelib"))'
"$TOOLS/bin/python" -c "$packages" >"$(wheel/bin/python -c "$packages")/tools.pth"
wheel/bin/python -m pytest --quiet --import-mode=importlib "$root/python/tests"
