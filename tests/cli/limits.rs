//! Absurd input ends in a result or in a refusal that names the limit, within 4 GB of memory.

use std::process::Command;

use crate::sandbox::{PROGRAM, Said, Sandbox, assert_has, finish, skipped, workbook};

/// Only a Unix shell can set the cap. Elsewhere the same input runs with none.
#[track_caller]
fn capped(sandbox: &Sandbox, status: i32, args: &str) -> Said {
    let mut command = Command::new(if cfg!(unix) { "sh" } else { PROGRAM });
    if cfg!(unix) {
        command.args(["-c", "ulimit -v 4000000 && exec \"$0\" \"$@\"", PROGRAM]);
    }
    finish(command.current_dir(sandbox.path("")).args(args.split_whitespace()).args(["--threads", "2"]), status)
}

#[test]
fn huge_gammas_and_grids() {
    let sandbox = Sandbox::new();
    let refusals = [
        ("--gamma 1..1e100000", "limit of 1e10000"),
        ("--gamma 1e100000 --dry-run", "limit of 1e10000"),
        ("tune --gamma 1e100000 --kappa 64", "limit of 1e10000"),
        ("--gamma-log 0..10000 --dry-run", "limit of 400,000,000 digits"),
        ("--gamma 1..1e9000 --dry-run", "limit of 400,000,000 digits"),
    ];
    for (args, limit) in refusals {
        assert_has(&capped(&sandbox, 2, args).err, &[limit]);
    }
    let said = capped(&sandbox, 0, "logged.toml --kappa 64 --gamma 1e10000 --dry-run");
    assert_has(&said.out, &["γ = 1e10000"]);
    let said = capped(&sandbox, 0, "--kappa 16..215 --gamma-steps 20000 --engine plain --dry-run");
    assert_has(&said.err, &["4000000 points need about"]);
}

#[test]
fn a_grid_that_is_over_the_cap() {
    if !cfg!(unix) {
        return skipped("a grid that is over a cap on memory; this needs ulimit");
    }
    for command in ["", "scan motor.toml --vary excitation.prbs.seed=1,2"] {
        let sandbox = Sandbox::new();
        let said = capped(&sandbox, 2, &format!("{command} --kappa 16..4015 --gamma-steps 2500 --engine plain"));
        assert_has(&said.err, &["GB of memory, which is over this process's limit"]);
        assert!(sandbox.list("results").is_empty());
    }
}

#[test]
fn a_table_that_is_over_a_limit_is_refused_before_any_row() {
    let scan = "scan motor.toml --vary excitation.prbs.seed=1..3000";
    let refusals = [
        ("motor.toml --gamma-steps 1000000".into(), "limit of 10,000,000 grid points"),
        (format!("{scan} --gamma-steps 1000000"), "limit of 10,000,000 grid points"),
        (format!("{scan} --gamma-steps 10000"), "limit of 20,000,000"),
        (format!("{scan} --kappa 200 --gamma-log 5..9 --gamma-steps 10000 --shard 1/2"), "limit of 20,000,000"),
    ];
    for (args, limit) in refusals {
        for dry_run in ["", "--dry-run"] {
            let sandbox = Sandbox::new();
            assert_has(&sandbox.fails(2, &format!("{args} {dry_run}")).err, &[limit]);
            assert!(sandbox.list("results").is_empty());
        }
    }
}

#[test]
fn a_table_on_one_line() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", "1,".repeat(100_000_000));
    assert_has(&capped(&sandbox, 2, "design logged.toml").err, &["log.csv", "8,000,000"]);
}

#[test]
fn a_workbook_that_repeats_one_long_string() {
    let sandbox = Sandbox::new();
    let rows: String =
        (1..=10_000).map(|row| format!(r#"<row r="{row}"><c r="A{row}" t="s"><v>0</v></c></row>"#)).collect();
    let strings = format!("<si><t>{}</t></si>", "x".repeat(1_000_000));
    sandbox.write("log.xlsx", workbook(&format!("<sheetData>{rows}</sheetData>"), &strings));
    sandbox.edit("logged.toml", "logged.toml", "log.csv", "log.xlsx");
    assert_has(&capped(&sandbox, 2, "design logged.toml").err, &["log.xlsx", "256 MB"]);
}

#[test]
fn a_plant_too_stiff_for_doubles() {
    let sandbox = Sandbox::new();
    let plant = "[plant]\na = [[1e12, 1e12], [-1e12, -1e12]]\nb = [0, 1]\ncontinuous = true\nsample_time = 1\n";
    sandbox
        .write("stiff.toml", format!("{plant}[excitation]\nsamples = 20\nprbs = {{}}\n[reference]\npoles = [-1, -2]"));
    assert_has(&capped(&sandbox, 2, "design stiff.toml").err, &["stiff.toml"]);
}
