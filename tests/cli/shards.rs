//! Shards, and merging them.

use crate::sandbox::{Sandbox, assert_has, finish};

const SHARDS: [&str; 3] =
    ["results/logged.shard-1-of-3.csv", "results/logged.shard-2-of-3.csv", "results/logged.shard-3-of-3.csv"];

fn sharded(args: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    std::thread::scope(|scope| {
        for index in 1..=3 {
            let sandbox = &sandbox;
            scope.spawn(move || sandbox.run(&format!("logged.toml --format svg --shard {index}/3 {args}")));
        }
    });
    sandbox
}

#[test]
fn three_shards_merge_into_what_one_run_writes() {
    let sandbox = sharded("--title Rig");
    assert_eq!(SHARDS.map(|shard| sandbox.read(shard).lines().count()), [22; 3]);
    assert!(sandbox.list("plots").is_empty());
    sandbox.run(&format!("merge {} {} {} {}", SHARDS[2], SHARDS[0], SHARDS[1], SHARDS[0]));
    sandbox.run("logged.toml --format svg --title Rig --out straight");

    for path in ["results/logged.csv", "plots/logged-2d.svg", "plots/logged-3d.svg", "plots/logged-error.svg"] {
        assert!(sandbox.read(path) == sandbox.read(&format!("straight/{path}")), "{path}");
    }
    let [mut merged, straight] = ["results/logged.json", "straight/results/logged.json"].map(|path| sandbox.json(path));
    merged["timings"] = straight["timings"].clone();
    assert_eq!(merged, straight);
}

#[test]
fn merge_names_what_is_missing_or_in_conflict() {
    let sandbox = sharded("--engine plain");
    let refused = |files: &[&str], words: &[&str]| {
        assert_has(&sandbox.fails(2, &format!("merge {}", files.join(" "))).err, words)
    };
    refused(&[SHARDS[0], SHARDS[2]], &["missing shards: 2/3"]);

    sandbox.run("logged.toml --engine plain --shard 2/3 --circuit lean --out other");
    refused(&[SHARDS[0], &format!("other/{}", SHARDS[1]), SHARDS[2]], &["not shards of one sweep", "circuit"]);

    sandbox.write("copy.json", sandbox.read(&SHARDS[0].replace(".csv", ".json")));
    sandbox.edit(SHARDS[0], "copy.csv", "over-tolerance", "feasible");
    refused(&[&SHARDS.join(" "), "copy.csv"], &["κ = 160, γ = 1000000 is in conflict", "copy.csv line 2"]);
    refused(&["copy.csv", SHARDS[1], SHARDS[2]], &["copy.csv is in conflict with its manifest"]);

    let first_row = sandbox.read(SHARDS[1]).lines().nth(1).unwrap().to_owned();
    sandbox.edit(SHARDS[1], SHARDS[1], &first_row, "");
    refused(&SHARDS, &["missing points: κ = 160, γ = 10000000 (shard 2/3)"]);
    assert!(!sandbox.path("results/logged.csv").exists());
}

#[test]
fn shards_may_outnumber_points_and_use_semicolons() {
    let args = "--engine plain --kappa 200 --gamma 1e6,1e7 --csv-style semicolon";
    let sandbox = sharded(args);
    sandbox.run(&format!("merge {}", SHARDS.join(" ")));
    assert_eq!(sandbox.read("results/logged.csv"), sandbox.csv(&format!("logged.toml {args}")));
}

#[test]
fn the_default_thread_count_respects_slurm() {
    let said = finish(Sandbox::new().command("--dry-run").env("SLURM_CPUS_PER_TASK", "1"), 0);
    assert_has(&said.out, &["1 thread)"]);
}
