//! Settings are settled once, so that every way to a run gives the same.

use cfrit_sweep::Sweep;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

use crate::sandbox::{Sandbox, assert_has};

#[test]
fn the_library_and_the_program_give_the_same_design() {
    let sandbox = Sandbox::new();
    sandbox.write("wide.toml", format!("margin = 2\n{}", sandbox.read("oven.toml")));
    // envelope.toml has no data, which the library needs.
    for file in sandbox.list("").iter().filter(|file| file.ends_with(".toml") && *file != "envelope.toml") {
        let sweep = Sweep::load(sandbox.path(file)).unwrap();
        let design = sweep.setup.design(&sweep.problem).unwrap();
        let answer = sandbox.run(&format!("design {file} --json")).json();
        let envelope = design.envelope.unwrap();
        let pairs = [
            ("paper", design.paper.kappa, design.paper.gamma),
            ("certified", design.certified.kappa, design.certified.gamma),
            ("measured", design.measured.kappa, design.measured.gamma),
            ("envelope", envelope.kappa, envelope.gamma),
        ];
        for (name, kappa, gamma) in pairs {
            assert_eq!(json!([answer[name]["kappa"], answer[name]["gamma"]]), json!([kappa, gamma]), "{file}: {name}");
        }
    }
}

#[test]
fn a_case_is_settled_under_its_own_scheme() {
    let sandbox = crate::scan::sandbox();
    sandbox.write("it.toml", format!("scheme = 'bfv'\n{}", sandbox.read("it.toml")));
    let said = sandbox.run("scan it.toml --vary scheme=elgamal --backend reference --no-plots");
    assert!(!said.err.contains("warning"), "{}", said.err);
    assert_has(
        &sandbox.run("scan it.toml --vary tolerance=1 --backend reference --no-plots").err,
        &["backend belongs to"],
    );

    let rows =
        &sandbox.run("scan it.toml --vary scheme=elgamal,bfv --group ffdhe2048 --no-plots --json").json()["rows"];
    let sizes = sandbox.run("encrypt it.toml --scheme elgamal --group ffdhe2048 --dry-run --json").json();
    assert_eq!([&rows[0]["kappa"], &rows[0]["job_bytes"]], [&sizes["kappa"], &sizes["job_bytes"]]);
    assert!(rows[1]["kappa"].as_u64().unwrap() < 100);
}

#[test]
fn a_margin_that_a_command_ignores_is_said_to_be_idle() {
    let sandbox = Sandbox::new();
    sandbox.write("it.toml", format!("margin = 2\n{}", sandbox.read("oven.toml")));
    let kinds = |command: &str| {
        sandbox.run(&format!("{command} it.toml --json --strict --scheme bfv")).json()["warning_kinds"].clone()
    };
    assert_eq!(
        [kinds("design"), kinds("tune"), kinds("encrypt")],
        [json!([]), json!(["idle-key"]), json!(["idle-key"])]
    );
}

#[test]
fn a_files_name_sets_off_no_advice() {
    let sandbox = crate::scan::sandbox();
    sandbox.edit("it.toml", "unstable.toml", "[0.5, 0.6]", "[0.5]");
    assert!(!sandbox.fails(2, "design unstable.toml").err.contains("continuous"));
    sandbox.edit("it.toml", "it.toml", "0.9", "-9");
    assert_has(&sandbox.fails(2, "design it.toml").err, &["add continuous = true"]);
}

#[test]
fn a_scaled_recipe_a_pair_out_of_reach_and_a_grids_floor_are_called_so() {
    let sandbox = Sandbox::new();
    assert_has(&sandbox.run("design --data-scale 4").out, &["paper, scaled"]);
    let report = sandbox.run("design motor.toml --margin 1e60").out;
    assert!(
        report.contains("the envelope's pair is out of reach") && !report.contains("Use the envelope's"),
        "{report}"
    );
    let floor = |kappas: &str| {
        sandbox.run(&format!("--kappa {kappas} --gamma 1e9 --engine plain --no-plots")).out.contains("floor")
    };
    assert_eq!([floor("270,280"), floor("100,280")], [true, false]);
}

proptest! {
    #![proptest_config(Config { cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_pair_works_when_it_is_pasted(
        amplitude in prop_oneof![Just(1.8), 0.1..40.0],
        keys in prop::sample::select(&["", "data_scale = 'auto'", "data_scale = 4", "data_scale = 'auto'\nscheme = 'bfv'"][..]),
        flags in prop::sample::select(&["", "--scheme bfv", "--circuit lean", "--tolerance 1e-2", "--data-scale 1"][..]),
    ) {
        let sandbox = Sandbox::new();
        let problem = sandbox.read("paper.toml").replace("amplitude = 2.0", &format!("amplitude = {amplitude:?}"));
        sandbox.write("it.toml", format!("{keys}\n{problem}"));
        let report = sandbox.run(&format!("design it.toml {flags}")).out;
        let pairs: Vec<_> = report.lines().filter_map(|line| line.strip_prefix("Use ")?.split_once(": ")).collect();
        assert_eq!(pairs.len(), 2);
        for (_, pair) in pairs {
            // It refuses a pair that fails, and by default has another scheme than design.
            sandbox.run(&format!("encrypt it.toml --dry-run --insecure {pair}"));
        }
    }
}
