//! Every command, and each method of Python's, on a small and a large simulated log.

use std::process::Command;

use tempfile::TempDir;

use crate::measure::{Race, heading, python, time};
use crate::program::{PROGRAM, chain, run, run_in};
use crate::review::THREE_SENSORS;

const ROWS: [usize; 2] = [150, 120_000];

/// A command may use the files of those before it.
const COMMANDS: [&str; 17] = [
    "log.toml --dry-run --engine plain --kappa 400 --gamma 1e9",
    "design log.toml",
    "design log.toml --scheme bfv",
    "boundary log.toml",
    "boundary log.toml --scheme bfv",
    "tune log.toml",
    "tune log.toml --scheme bfv",
    "log.toml --scheme bfv --kappa 64,96 --gamma 1e5,1e7 --shard 1/2 --fresh",
    "log.toml --scheme bfv --kappa 64,96 --gamma 1e5,1e7 --shard 2/2 --fresh",
    "merge results/log.shard-1-of-2.csv results/log.shard-2-of-2.csv",
    "log.toml --scheme bfv --engine plain --name map --fresh",
    "plot results/map.csv",
    "scan log.toml --scheme bfv --vary tolerance=1e-3,1e-5 --fresh",
    "encrypt log.toml",
    "evaluate log.job",
    "decrypt log.reply",
    "init new",
];

pub fn each() {
    let folders = ROWS.map(|rows| {
        let folder = tempfile::tempdir().unwrap();
        THREE_SENSORS.write(rows, folder.path());
        folder
    });
    heading(&["command", &format!("{} rows", ROWS[0]), &format!("{} rows", ROWS[1])]);
    for command in COMMANDS {
        let [small, large] = folders.each_ref().map(|folder| time(run_in(folder, None, command).seconds));
        println!("| `{command}` | {small} | {large} |");
    }
    if let Some(python) = python("numpy") {
        let [small, large] = folders.each_ref().map(|folder| methods(&python, folder));
        for ((method, small), (_, large)) in small.iter().zip(large) {
            println!("| Python's `{method}` | {} | {} |", time(*small), time(large));
        }
    }

    println!();
    Race::heading();
    // With so small a B, the paper's pair overflows.
    let high_order = chain(8, 300).replace("b = [1.0", "b = [0.01");
    let high_order = &high_order;
    let design = |args: &'static str| move || _ = run(Some(high_order), args);
    Race::run(3, 0.0, &design("design --circuit theorem"), &design("design --scheme bfv"))
        .report("`design` at order 8, under ElGamal against BFV", 1.0);
}

/// Each method's name, and its seconds.
fn methods(python: &std::ffi::OsStr, folder: &TempDir) -> Vec<(String, f64)> {
    let root = env!("CARGO_MANIFEST_DIR");
    let mut command = Command::new(python);
    command.arg("-B").arg(format!("{root}/benches/methods.py")).arg(folder.path().join("log.csv"));
    let output = command.env("PYTHONPATH", format!("{root}/python")).env("CFRIT_SWEEP", PROGRAM).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}
