//! The `cfrit-sweep` program.

fn main() -> std::process::ExitCode {
    cfrit_sweep::cli::main()
}
