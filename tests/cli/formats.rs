//! Stored files, which every release must open. Add to their folders in `tests/data`; never edit them.

use crate::sandbox::{Sandbox, assert_has, rows};

fn stored() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/v1/results", "v1");
    sandbox.copy_in("tests/data/v1/sweeps", "");
    sandbox
}

/// The table has every stored byte, and then on each line the three cells that say whether to trust the row.
#[track_caller]
fn assert_extends(csv: &str, stored: &str) {
    let separator = if stored.contains(';') { ';' } else { ',' };
    assert!(csv.lines().next().unwrap().ends_with("chance"));
    let cut: String = csv.lines().map(|line| format!("{}\n", line.rsplitn(4, separator).last().unwrap())).collect();
    assert_eq!(cut, stored);
}

#[test]
fn results_and_manifests_open() {
    let sandbox = stored();
    for name in ["small", "semicolon"] {
        assert_eq!(sandbox.run(&format!("plot v1/{name}.csv --format svg")).err, "");
        let counts = sandbox.json(&format!("v1/{name}.json"))["counts"].clone();
        for (class, count) in counts.as_object().unwrap() {
            assert_has(&sandbox.read(&format!("plots/{name}-2d.svg")), &[&format!("\n{class} ({count})")]);
        }
    }
}

#[test]
fn shards_merge_whole() {
    let sandbox = stored();
    sandbox.run("merge v1/small.shard-1-of-2.csv v1/small.shard-2-of-2.csv --no-plots");
    assert_eq!(sandbox.read("results/small.csv"), sandbox.read("v1/small.csv"));
    let merged = sandbox.json("results/small.json");
    let stored = sandbox.json("v1/small.json");
    for key in ["fingerprint", "frit_gain", "norms", "terms", "counts", "guides"] {
        assert_eq!(merged[key], stored[key], "{key}");
    }
}

#[test]
fn sweep_files_give_their_stored_results() {
    let sandbox = stored();
    for name in ["small", "semicolon"] {
        assert_extends(&sandbox.csv(&format!("{name}.toml")), &sandbox.read(&format!("v1/{name}.csv")));
    }
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    let sandbox = stored();
    sandbox.edit("v1/small.json", "v1/small.json", "\"format_version\": 1", "\"format_version\": 99");
    assert_has(&sandbox.fails(2, "plot v1/small.csv").err, &["format version 99", "upgrade"]);
}

#[test]
fn a_journal_of_version_1_is_resumed() {
    let sandbox = stored();
    sandbox.copy_in("tests/data/v1/journals", "results");
    assert_has(&sandbox.run("small.toml --no-plots").err, &["Resuming"]);
    assert_extends(&sandbox.read("results/small.csv"), &sandbox.read("v1/small.csv"));
}

#[test]
fn results_and_manifests_of_version_2_open() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/v2", "");
    assert_extends(&sandbox.csv("lattice.toml"), &sandbox.read("lattice.csv"));
    sandbox.run("merge lattice.csv --format svg");
    assert_eq!(sandbox.json("results/lattice.json")["guides"], sandbox.json("lattice.json")["guides"]);
    assert_has(&sandbox.read("plots/lattice-2d.svg"), &["plaintext modulus"]);
}

#[test]
fn a_sweep_that_release_0_1_left_half_done_is_finished() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/v2", "");
    sandbox.copy_in("tests/data/v2/unfinished", "results");
    assert_has(&sandbox.run("lattice.toml --shard 2/2 --dry-run").out, &["finished shards"]);
    assert_has(&sandbox.run("lattice.toml --shard 2/2").err, &["Resuming"]);
    sandbox.run("merge results/lattice.shard-1-of-2.csv results/lattice.shard-2-of-2.csv --no-plots");
    assert_extends(&sandbox.read("results/lattice.csv"), &sandbox.read("lattice.csv"));
}

#[test]
fn jobs_replies_and_keys_open() {
    for (version, scheme) in [(1, "bfv"), (1, "elgamal"), (2, "bfv")] {
        let sandbox = Sandbox::new();
        sandbox.copy_in(&format!("tests/data/v{version}/parties"), "");
        sandbox.run(&format!("evaluate {scheme}.job --out again"));
        for folder in [".", "again"] {
            let answer = sandbox.run(&format!("decrypt {folder}/{scheme}.reply --key {scheme}.key --json")).json();
            let gain = [0, 1].map(|entry| answer["gain"][entry].as_f64().unwrap());
            assert!(answer["scheme"] == scheme && (gain[0] + 0.5013967).hypot(gain[1] - 0.0377357) < 1e-3, "{answer}");
        }
        let reply = |folder: &str| std::fs::read(sandbox.path(&format!("{folder}/{scheme}.reply"))).unwrap();
        assert!(reply(".") == reply("again"), "the reply of format {version} under {scheme} has changed");
    }
}

fn of_release_0_4() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/release-0.4", "");
    sandbox.copy_in("tests/data/release-0.4/results", "stored");
    sandbox
}

#[test]
fn keys_of_release_0_4_open_with_their_laws_and_their_warnings() {
    let sandbox = of_release_0_4();
    let sound = sandbox.run("decrypt pid.reply --json --strict").json();
    assert_has(sound["controller"]["law"].as_str().unwrap(), &["-4.906632*y(t) - 1.558449*d(t)", "0.1034404*u(t-4)"]);

    sandbox.run("evaluate unstable.job --out again");
    for folder in [".", "again"] {
        let doubted = sandbox.run(&format!("decrypt {folder}/unstable.reply --key unstable.key --json")).json();
        assert_eq!(doubted["controller"]["law"], "u(t) = -24.79168*y(t) + 21.73781*s(t)");
        assert_eq!(doubted["warning_kinds"], serde_json::json!(["input-shift", "missing-states", "spread"]));
    }
}

#[test]
fn a_sweep_of_release_0_4_is_drawn_merged_and_computed_again() {
    let sandbox = of_release_0_4();
    sandbox.run("plot stored/unstable.csv --format svg,html");
    sandbox.run("merge stored/unstable.shard-?-of-2.csv");
    let stored = sandbox.read("stored/unstable.csv");
    assert_eq!(sandbox.read("results/unstable.csv"), stored);
    assert_eq!(sandbox.json("results/unstable.json")["warnings"], sandbox.json("stored/unstable.json")["warnings"]);
    assert_extends(&sandbox.csv("unstable.toml --kappa 60,120 --gamma 1e3,1e7"), &stored);
}

#[test]
fn a_scan_of_release_0_4_is_drawn_and_its_shards_merge_whole() {
    let sandbox = of_release_0_4();
    sandbox.run("plot stored/unstable-scan.csv --format svg");
    sandbox.run("merge stored/unstable-scan.shard-?-of-2.csv");
    let merged = rows(&sandbox.read("results/unstable-scan.csv"));
    let stored = rows(&sandbox.read("stored/unstable-scan.csv"));
    assert_eq!(merged.len(), 3);
    for (merged, stored) in merged.iter().zip(stored) {
        for (column, cell) in stored.iter().filter(|(column, _)| *column != "seconds") {
            assert_eq!(merged[column], *cell, "{column}");
        }
    }
}
