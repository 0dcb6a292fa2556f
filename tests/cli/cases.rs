//! The folders of users' files: each case has the one outcome that its folder's `expected.toml` gives.

use std::collections::BTreeMap;

use crate::inputs::is_near;
use crate::sandbox::{Sandbox, assert_has};

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Expected {
    gain: Option<Vec<f64>>,
    within: Option<f64>,
    #[serde(default)]
    warnings: Vec<String>,
    says: Option<String>,
    #[serde(default)]
    refused: bool,
}

fn cases(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&format!("tests/data/{folder}"), "");
    sandbox
}

fn check(folder: &str, count: usize) {
    let sandbox = cases(folder);
    let cases: BTreeMap<String, Expected> = toml::from_str(&sandbox.read("expected.toml")).unwrap();
    assert_eq!(cases.len(), count);
    for (name, Expected { gain, within, warnings, says, refused }) in cases {
        let said = sandbox.fails(if refused { 2 } else { 0 }, &format!("design {name}.toml --json --scheme bfv"));
        let is_loud = |line: &&str| line.starts_with("warning") || line.starts_with("error");
        let loud = said.err.lines().filter(is_loud).collect::<String>().to_lowercase().replace(&name, "");
        assert!(says.map_or(loud.is_empty(), |words| loud.contains(&words)), "{name}: {}", said.err);
        if !refused {
            assert_eq!(said.json()["warning_kinds"], serde_json::json!(warnings), "{name}");
            assert!(gain.is_none_or(|gain| is_near(&said.json(), &gain, within.unwrap())), "{name}: {}", said.out);
        }
    }
}

#[test]
fn layouts_of_logs_and_typed_models() {
    check("inputs", 37);
}

#[test]
fn noisy_and_faulty_logs() {
    check("logs", 25);
}

#[test]
fn files_that_hold_more_than_is_asked_for() {
    check("files", 23);
}

#[test]
fn what_is_written_is_read_whole_or_refused() {
    check("readings", 25);
}

#[test]
fn a_log_in_place_of_a_sweep_file_is_told_apart() {
    for log in ["log-as-sweep-a.csv", "lone-struct-a.mat", "unread-time-a.npz"] {
        assert_has(&cases("readings").fails(2, &format!("design {log}")).err, &["no sweep file", "signals key"]);
    }
}

#[test]
fn a_lone_struct_needs_no_keys_and_a_slice_of_a_slice_is_refused() {
    let sandbox = cases("readings");
    let named = sandbox.run("design lone-struct-a.toml --json").json();
    sandbox.edit("lone-struct-a.toml", "it.toml", "input = \"s(1).u\"\nstates = \"s(1).x\"", "");
    assert_eq!(sandbox.run("design it.toml --json").json()["frit_gain"], named["frit_gain"]);
    for name in ["y(1)(:,2)", "y.old(:,2)", "y{1}(:,2)", "y(:,2)'", "2*y(:,2)", "y(:,0 2)", "y[2]"] {
        sandbox.edit("minus-array-a.toml", "it.toml", "-y(:,2)", name);
        assert_has(&sandbox.fails(2, "design it.toml").err, &[name]);
    }
}

#[test]
fn commas_that_may_be_one_number_are_said_to_make_a_list() {
    let sandbox = cases("files");
    assert_has(&sandbox.run("gamma-commas-a.toml --dry-run").err, &["warning: gamma:", "make a list of 3 values"]);
    assert_has(&sandbox.run("gamma-commas-a.toml --dry-run --gamma 2,5e7").err, &["make a list of 2 values"]);
    assert_has(
        &sandbox.run("scan gamma-commas-a.toml --dry-run --vary tolerance=2,5e-7").err,
        &["--vary tolerance: the commas"],
    );
    sandbox.edit("gamma-commas-a.toml", "listed.toml", "\"2,621,440\"", "[2, 621, 440]");
    assert!(!sandbox.run("listed.toml --dry-run").err.contains("warning"));
}

#[test]
fn results_that_lost_their_decimal_points_are_not_drawn() {
    let sandbox = cases("files");
    assert_has(&sandbox.fails(2, "plot locale-a.xlsx").err, &["locale-a.xlsx: line 28", "dropped the decimal points"]);
    assert_has(&sandbox.fails(2, "plot locale-b.xlsx").err, &["locale-b.xlsx: line 2", "dropped the decimal points"]);
    assert!(!sandbox.path("plots").exists());
}
