#!/usr/bin/env bash
# Builds for Windows with no warning, runs the tests under Wine, and compares sweeps and jobs with this machine's.
# Arguments go to the test harness. Wine is not Windows, and says nothing of speed.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
triple=x86_64-pc-windows-gnu
target=${CARGO_TARGET_DIR:-$root/target}

# rustup's target if it is there, and otherwise Debian's compiler, which builds the standard library from source.
if compgen -G "$(rustc --print target-libdir --target $triple 2>/dev/null)/libstd*" >/dev/null; then
    compiler=(cargo) && options=()
elif [[ -d $(/usr/bin/rustc --print sysroot 2>/dev/null)/lib/rustlib/src/rust/library ]]; then
    compiler=(env RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo) && options=(-Zbuild-std)
fi
if [[ ! -v compiler ]] || ! command -v x86_64-w64-mingw32-gcc >/dev/null || ! command -v wine >/dev/null; then
    cat >&2 <<HELP
SKIPPED: this needs Rust's library for $triple, a linker for it, and Wine. On Debian:
  apt-get install gcc-mingw-w64-x86-64 wine wine64
  rustup target add $triple    # or: apt-get install rustc-web cargo-web rust-web-src
HELP
    exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export WINEPREFIX=$target/windows/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe=' LC_ALL=C.UTF-8
mkdir -p "$WINEPREFIX"
wine wineboot --init >/dev/null 2>&1
random_library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [[ ! -e $random_library ]]; then
    x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -shared -o "$random_library" tests/process_prng.c -ladvapi32
fi

for_windows() {
    CARGO_TARGET_DIR=$target/windows CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine \
        "${compiler[@]}" "$1" --locked --target $triple "${options[@]}" "${@:2}"
}
for_windows test --lib --test cli --no-run 2>&1 | tee "$work/build.log"
if grep -q 'cfrit-sweep.* generated .* warning' "$work/build.log"; then exit 1; fi
for_windows test --lib --test cli --no-fail-fast -- "$@"

cargo test --locked --quiet --test cli --no-run
here() { "$target/debug/cfrit-sweep" "$@" >/dev/null 2>&1; }
program=$target/windows/$triple/debug/cfrit-sweep.exe
there() { wine "$program" "$@" >/dev/null 2>&1; }
cp -R sweeps/* "$work"
cd "$work"

sweeps=(
    "logged.toml --kappa 40,130,280,700 --gamma 1e3,1e7"
    "oven.toml --scheme bfv --kappa 40,70 --gamma 1e3,1e7"
    "motor.toml --engine plain"
)
for sweep in "${sweeps[@]}"; do
    read -ra flags <<<"$sweep --format svg --name it"
    there "${flags[@]}" --out there
    here "${flags[@]}" --out here
    cmp {there,here}/results/it.csv
    cmp {there,here}/plots/it-2d.svg
done

# A job is made on one side, evaluated on the other, and decrypted on both.
for scheme in bfv elgamal; do
    for sides in "here there" "there here"; do
        read -r client server <<<"$sides"
        "$client" encrypt oven.toml --scheme $scheme --kappa 256 --insecure --name "$scheme-$client"
        "$server" evaluate "$scheme-$client.job"
        here decrypt "$scheme-$client.reply"
        there decrypt "$scheme-$client.reply"
    done
    # Wine turns an access list into a mode, in which the account stands for both the owner and the group.
    test "$(stat -c %A $scheme-there.key | cut -c8-)" = ---
    test "$(stat -c %A $scheme-there.job | cut -c8)" = r
done

# The verdict and its margins have the same bits on both.
for file in duct.toml oven.toml motor.toml; do
    cmp <(wine "$program" design $file --json 2>/dev/null) <("$target/debug/cfrit-sweep" design $file --json 2>/dev/null)
done

# Wine turns SIGINT into Ctrl-C. With job control on, a background process does not ignore it.
interrupt_once() {
    set -m
    wine "$program" "${@:2}" >/dev/null 2>said &
    set +m
    until compgen -G "$1" >/dev/null; do
        kill -0 $!
        sleep 0.1
    done
    kill -INT $!
    if wait $!; then return 1; fi
}
interrupt_once 'job/.paper.job.*.tmp' encrypt --scheme elgamal --group ffdhe4096 --backend reference --out job
grep -q 'No partial file is left' said
test -z "$(ls -A job)"
interrupt_once 'sweep/results/*.journal' --backend reference --out sweep
grep -q 'same command to resume' said
echo "windows: the tests, ${#sweeps[@]} sweeps, 4 jobs, 3 verdicts and 2 interrupts passed"
