#!/usr/bin/env bash
# Builds for aarch64, runs the kernels' tests under qemu-user, and compares small sweeps and boundaries with this machine's.
# Emulation shows that the results are right. It says nothing of speed.
set -euo pipefail
cd "$(dirname "$0")/.."
triple=aarch64-unknown-linux-gnu
target=${CARGO_TARGET_DIR:-$PWD/target}

has_library() { compgen -G "$("$1" --print target-libdir --target $triple 2>/dev/null)/libstd*" >/dev/null; }
for compiler in rustc /usr/bin/rustc ""; do
    if [[ -n $compiler ]] && has_library "$compiler"; then break; fi
done
if [[ -z $compiler ]] || ! command -v aarch64-linux-gnu-gcc >/dev/null || ! command -v qemu-aarch64 >/dev/null; then
    cat >&2 <<HELP
SKIPPED: this needs Rust's library for $triple, a linker for it, and qemu-user. On Debian:
  dpkg --add-architecture arm64 && apt-get update
  apt-get install rustc-web libstd-rust-web-dev:arm64 gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
HELP
    exit 1
fi

# qemu gets no -L: with the cross compiler's C library beside the system's, the first thread hangs.
on_arm() {
    RUSTC=$compiler CARGO_TARGET_DIR=$target/arm \
        CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
        CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64 \
        cargo "$1" --locked --target $triple "${@:2}"
}
CFRIT_EMULATED=1 on_arm test --lib -- modular:: crypto::elgamal:: sweep::search::

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
sweeps=(
    "sweeps/logged.toml --kappa 40,130,280,700 --gamma 1e3,1e7"
    "sweeps/oven.toml --scheme bfv --kappa 40,70 --gamma 1e3,1e7"
    "sweeps/motor.toml --engine plain"
)
for sweep in "${sweeps[@]}"; do
    read -ra flags <<<"$sweep --no-plots --name it"
    on_arm run --quiet -- "${flags[@]}" --out "$work/arm" >/dev/null
    cargo run --locked --quiet -- "${flags[@]}" --out "$work/here" >/dev/null
    cmp "$work"/{arm,here}/results/it.csv
done
for scheme in elgamal bfv; do
    flags=(boundary --scheme "$scheme" --tolerance 1e-3 --no-plots --name it)
    on_arm run --quiet -- "${flags[@]}" --out "$work/arm/$scheme" >/dev/null
    cargo run --locked --quiet -- "${flags[@]}" --out "$work/here/$scheme" >/dev/null
    cmp "$work"/{arm,here}/"$scheme"/results/it-boundary.csv
done
echo "arm: ${#sweeps[@]} sweeps and 2 boundaries passed, 0 failed"
