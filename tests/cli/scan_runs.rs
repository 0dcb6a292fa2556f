//! A scan keeps what it has done: through a late failure, a kill, and shards.

use crate::sandbox::{Sandbox, assert_has, rows};
use crate::scan::{sandbox, untimed};

const SCAN: &str = "scan it.toml --vary excitation.noise.seed=1..7 --data-scale auto --share 0.8 --format svg";

/// All that a scan leaves, but for its seconds.
fn outcome(sandbox: &Sandbox) -> impl PartialEq + std::fmt::Debug + use<> {
    let files = ["results/it-share.csv", "plots/it-scan.svg", "plots/it-share.svg"];
    (untimed(sandbox), files.map(|file| sandbox.read(file)))
}

fn straight(args: &str) -> Sandbox {
    let sandbox = sandbox();
    sandbox.run(args);
    sandbox
}

#[test]
fn merged_shards_and_plot_give_what_a_straight_run_does() {
    let sandbox = sandbox();
    for shard in [3, 1] {
        sandbox.run(&format!("{SCAN} --shard {shard}/3"));
    }
    assert_has(&sandbox.run(&format!("{SCAN} --shard 2/3 --dry-run")).out, &["finished shards 1 3"]);
    assert_has(&sandbox.fails(2, "merge results/it-scan.shard-*.csv").err, &["missing shards: 2/3"]);
    sandbox.run(&format!("{SCAN} --shard 2/3 --tolerance 1e-3"));
    assert_has(&sandbox.fails(2, "merge results/it-scan.shard-?-of-3.csv").err, &["not shards of one scan"]);
    sandbox.run(&format!("{SCAN} --shard 2/3"));
    sandbox.run("merge results/it-scan.shard-?-of-3.csv");
    let expected = outcome(&straight(SCAN));
    assert_eq!(outcome(&sandbox), expected);

    std::fs::remove_dir_all(sandbox.path("plots")).unwrap();
    sandbox.run("plot results/it-scan.csv");
    assert_eq!(outcome(&sandbox), expected);
    sandbox.edit("results/it-scan.shard-1-of-3.csv", "results/it-scan.shard-1-of-3.csv", "\n4,", "\n5,");
    assert_has(&sandbox.fails(2, "merge results/it-scan.shard-?-of-3.csv").err, &["in conflict with its manifest"]);
}

#[test]
fn stored_shards_and_a_stored_journal_open() {
    let sandbox = sandbox();
    sandbox.copy_in("tests/data/scan-v2", "results");
    let again = "scan it.toml --vary excitation.noise.seed=1..3 --kappa 100,130 --gamma 1e4,1e7 --no-plots";
    assert_has(&sandbox.run(&format!("{again} --shard 2/2")).err, &["Resuming: 1 of 1 cases"]);
    sandbox.run("merge results/it-scan.shard-?-of-2.csv");
    let straight = straight(again);
    // Their release did not check the margins, or record the secrecy.
    let mut expected = untimed(&straight);
    for row in &mut expected {
        row.extend([("verdict".into(), "unchecked".into()), ("sensitivity_peak".into(), String::new())]);
        row.insert("secret".into(), String::new());
    }
    assert_eq!(untimed(&sandbox), expected);
    assert_eq!(sandbox.read("results/it-share.csv"), straight.read("results/it-share.csv"));
}

#[test]
fn stored_shards_with_verdicts_merge_whole() {
    for (version, has_shares) in [(3, false), (4, true), (5, true)] {
        let sandbox = sandbox();
        sandbox.copy_in(&format!("tests/data/scan-v{version}"), "results");
        sandbox.run("merge results/it-scan.shard-?-of-2.csv");
        let stored = [1, 2].map(|shard| rows(&sandbox.read(&format!("results/it-scan.shard-{shard}-of-2.csv"))));
        let merged = rows(&sandbox.read("results/it-scan.csv"));
        assert_eq!(merged.len(), 2);
        for (merged, stored) in merged.iter().zip(stored.concat()) {
            let expected = |column: &String| stored.get(column).map_or("", String::as_str);
            assert!(merged.iter().all(|(column, cell)| cell == expected(column)) && merged["verdict"] == "good");
            assert!(stored.keys().all(|column| merged.contains_key(column)));
        }
        assert_eq!(sandbox.path("results/it-share.csv").exists(), has_shares);
    }
}

/// Release 0.4 took the key `fit`, left these names unguarded, and did not seal its manifests.
#[test]
fn the_records_of_unsealed_shards_are_loaded_and_checked() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/data/scan-v2-logs", "results");
    let log = sandbox.read("log.csv");
    sandbox.write("a;=1.log", &log);
    sandbox.write("b;-c.log", log.lines().take(40).collect::<Vec<_>>().join("\n"));
    let merge = "merge results/it-scan.shard-?-of-2.csv --json";
    assert_eq!(sandbox.run(merge).json()["common"]["records"], 2);

    let path = "results/it-scan.shard-1-of-2.json";
    let mut manifest = sandbox.json(path);
    manifest["shard"]["rows"][0]["outcome"]["Ok"]["own_envelope"]["gain_max"] = 0.001.into();
    sandbox.write(path, manifest.to_string());
    let answer = sandbox.run(merge).json();
    assert!(answer["envelope"].is_null() && answer["warning_kinds"][0] == "incomplete", "{answer}");
}

#[test]
#[cfg(unix)]
fn a_killed_scan_does_no_finished_case_again_and_leaves_nothing_behind() {
    let sandbox = sandbox();
    let args = SCAN.replace("1..7", "1..40");
    crate::resume::stop(crate::resume::start(&sandbox, &format!("{args} --threads 1"), 2), "KILL");
    let done = crate::resume::journaled(&sandbox);
    sandbox.write("results/.it-share.csv.0badc0de.tmp", "");
    assert_has(&sandbox.run(&args).err, &[&format!("Resuming: {done} of 40 cases")]);
    assert_eq!(outcome(&sandbox), outcome(&straight(&args)));
    assert_eq!(sandbox.list("results"), ["it-scan.csv", "it-scan.json", "it-share.csv"]);
}

#[test]
#[cfg(unix)]
fn a_case_whose_log_has_changed_is_not_taken_from_the_journal() {
    let sandbox = sandbox();
    let args = "scan logged.toml --vary tolerance=0.001..0.06:0.001 --no-plots --name it";
    crate::resume::stop(crate::resume::start(&sandbox, &format!("{args} --threads 1"), 2), "KILL");
    let log = sandbox.read("log.csv");
    sandbox.write("log.csv", log.lines().take(40).collect::<Vec<_>>().join("\n"));
    assert!(!sandbox.run(args).err.contains("Resuming"));
    let rows = untimed(&sandbox);
    assert!(rows.iter().all(|row| row["samples"] == rows[59]["samples"]));
}

#[test]
fn a_failure_after_the_rows_is_a_warning_that_leaves_them() {
    let sandbox = Sandbox::new();
    let vary = "--vary excitation.prbs.amplitude=1e-70,1e70 --data-scale auto";
    let said = sandbox.run(&format!("scan motor.toml --name it --format svg --engine plain {vary}"));
    assert_has(&said.err, &["warning: the rows are stored, but the share table could not be made"]);
    assert_eq!((untimed(&sandbox).len(), sandbox.list("plots").len()), (2, 1));
}

#[test]
fn a_scan_and_a_sweep_never_take_each_others_files() {
    let sweep = |name: &str| format!("it.toml --engine plain --kappa 200 --gamma 1e7 --no-plots --name {name}");
    let scan = "scan it.toml --vary excitation.noise.seed=1,2 --engine plain --no-plots --name a";
    for name in ["a-share", "a-scan"] {
        let scanned = straight(scan);
        assert_has(&scanned.fails(2, &sweep(name)).err, &["belongs to a scan"]);
        let swept = straight(&sweep(name));
        assert_has(&swept.fails(2, scan).err, &["belongs to a sweep"]);
        assert_eq!([scanned.list("results").len(), swept.list("results").len()], [3, 2]);
    }
    let swept = straight(&sweep("a-share"));
    swept.run("scan it.toml --vary tolerance=1e-3 --engine plain --no-plots --name a");
    assert_eq!(swept.list("results"), ["a-scan.csv", "a-scan.json", "a-share.csv", "a-share.json"]);
}
