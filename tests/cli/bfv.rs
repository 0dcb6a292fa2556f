//! The lattice scheme, in the commands that it shares with ElGamal.

use crate::paper::assert_matches_reference;
use crate::sandbox::{Sandbox, assert_has, rows, shipped};

#[test]
fn the_encrypted_grid_matches_the_reference_and_the_committed_results() {
    let sandbox = Sandbox::new();
    let said = sandbox.run("paper-bfv.toml --format svg --verbose");
    let counts = ["299 feasible", "63 theoretical", "253 over-tolerance", "451 overflow"];
    assert_has(&said.out, &[&counts[..], &["scheme bfv", "encrypted, on fhe"]].concat());
    assert!(!said.out.contains("broken") && sandbox.json("results/paper-bfv.json")["guarantees_broken"] == 0);
    let csv = sandbox.read("results/paper-bfv.csv");
    assert_matches_reference(&csv, "tests/data/paper-bfv-grid.csv");
    assert!(csv == sandbox.csv("paper-bfv.toml --engine plain") && csv == shipped("results/paper-bfv.csv"));

    let drawn = sandbox.read("plots/paper-bfv-2d.svg");
    assert!(drawn.contains("plaintext modulus κ") && !drawn.contains("paper's"));
    assert!(!sandbox.read("plots/paper-bfv-error.svg").contains("paper's"));
    sandbox.run("plot results/paper-bfv.csv");
    assert!(sandbox.read("plots/paper-bfv-2d.svg") == drawn);
}

#[test]
fn design_certifies_a_pair_that_tune_confirms() {
    let sandbox = Sandbox::new();
    let design = sandbox.run("design --scheme bfv --json").json();
    let gamma: f64 = design["certified"]["gamma"].as_str().unwrap().parse().unwrap();
    assert!(
        design["certified"]["kappa"] == 51
            && (1.08e7..1.1e7).contains(&gamma)
            && design["paper"]["class"] == "feasible"
    );
    let tuned = sandbox.run("tune paper.toml --scheme bfv --json --no-plots");
    assert!(["kappa", "gamma", "error"].iter().all(|key| tuned.json()[key] == design["certified"][key]));
    assert_eq!(tuned.err, "");
    assert_has(&sandbox.fails(1, "tune --scheme bfv --kappa 40 --no-plots").err, &["overflow in", "sums"]);
    assert_has(&sandbox.fails(2, "tune --scheme bfv --group ffdhe2048").err, &["for ElGamal"]);
    assert_has(&sandbox.run("design --scheme bfv --circuit lean").err, &["circuit belongs to ElGamal"]);
}

#[test]
fn a_singular_quantized_gram_matrix_gives_zero_and_misses_even_a_wide_tolerance() {
    let row = rows(&Sandbox::new().csv("--scheme bfv --kappa 16 --gamma 1 --tolerance 100")).remove(0);
    assert_eq!([&row["class"], &row["f1"], &row["f4"], &row["in_gamma"]], ["over-tolerance", "0.0", "0.0", "false"]);
}

#[test]
fn shards_of_two_schemes_never_merge() {
    let sandbox = Sandbox::new();
    let grid = "logged.toml --kappa 40,70 --gamma 1e4,1e7 --no-plots";
    for (scheme, shard) in [("bfv", 1), ("bfv", 2), ("elgamal", 2)] {
        sandbox.run(&format!("{grid} --scheme {scheme} --name {scheme} --shard {shard}/2"));
    }
    let merge = |second: &str| format!("merge results/bfv.shard-1-of-2.csv results/{second}.shard-2-of-2.csv");
    assert_has(&sandbox.fails(2, &merge("elgamal")).err, &["differ in scheme"]);
    sandbox.run(&merge("bfv"));
    assert_eq!(sandbox.read("results/bfv.csv"), sandbox.csv(&grid.replace("--no-plots", "--scheme bfv")));
}

#[test]
fn a_long_records_sums_are_the_same_at_the_first_kappa_and_at_a_later_one() {
    let sandbox = Sandbox::new();
    let plant = "[plant]\na = [[0.5, 0], [0.4, 0.5]]\nb = [1, 0]\n[reference]\npoles = [0.2, 0.1]";
    sandbox.write("long.toml", format!("scheme = 'bfv'\n{plant}\n[excitation]\nsamples = 2500\nprbs = {{}}"));
    let whole = sandbox.csv("long.toml --kappa 30,64 --gamma 10,1e6 --threads 1");
    let alone = sandbox.csv("long.toml --kappa 64 --gamma 10,1e6 --engine plain");
    assert!(whole.contains("overflow") && alone.lines().all(|row| whole.contains(row)), "{whole}{alone}");
}
