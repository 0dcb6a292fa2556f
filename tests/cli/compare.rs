//! `plot A.csv B.csv`: the regions of several sweeps in one figure.

use crate::figures::text_of;
use crate::sandbox::{Sandbox, assert_has, finish, native};

fn sweep(sandbox: &Sandbox, args: &str) {
    sandbox.run(&format!("{args} --engine plain --no-plots"));
}

#[test]
fn the_papers_two_circuits_differ_at_483_points() {
    let sandbox = Sandbox::new();
    sweep(&sandbox, "--title Own");
    sweep(&sandbox, "--circuit theorem --name other");
    let said = sandbox.run("plot results/paper.csv results/other.csv --format svg");
    assert_has(&said.out, &["paper and other share 2601 points, and the class differs at 483.", "2601 1996 250"]);
    assert_eq!(sandbox.list("plots"), ["paper-compare.svg"]);
    let text = text_of(&sandbox, "plots/paper-compare.svg");
    assert_has(&text, &["paper: circuit published", "other: circuit theorem", "key size κ"]);
    assert!(!text.contains("Own") && !text.contains('ε'), "{text}");

    // It is drawn over only for the same sweeps.
    sandbox.run("plot results/paper.csv results/other.csv --format svg --title New");
    assert_eq!(sandbox.list("plots"), ["paper-compare.svg"]);
    sweep(&sandbox, "--circuit lean --name lean");
    sandbox.run("plot results/paper.csv results/lean.csv --format svg");
    assert_has(&text_of(&sandbox, "plots/paper.kept-1-compare.svg"), &["New"]);
}

#[test]
fn only_points_of_both_grids_are_counted_and_each_scheme_is_named() {
    let sandbox = Sandbox::new();
    sweep(&sandbox, "quick.toml --kappa 250,260 --gamma 1e3,1e8 --out a");
    sweep(&sandbox, "quick.toml --kappa 260,270 --gamma 1e3,1e5,1e8 --tolerance 0.5 --out b");
    sweep(&sandbox, "quick.toml --kappa 60,260 --gamma 1e8 --scheme bfv --name lattice");
    sweep(&sandbox, "quick.toml --kappa 20 --gamma 1e9 --name apart");
    let [a, b] = ["a/results/quick.csv", "b/results/quick.csv"].map(native);
    let said = sandbox.run(&format!("plot {a} {b} results/lattice.csv results/apart.csv --name all --format svg"));
    assert_has(&said.out, &[&format!("{a} and {b} share 2 points, and the class differs at 1."), "But κ is ElGamal's"]);
    assert!(!said.out.contains("apart.csv share"), "{}", said.out);
    let text = text_of(&sandbox, "plots/all-compare.svg");
    assert_has(&text, &["ElGamal's key size, and BFV's plaintext modulus", ": BFV, ε = 1e−5", "none usable"]);
}

#[test]
fn names_stay_text() {
    let sandbox = Sandbox::new();
    let name = if cfg!(windows) { "=a&amp;'b'" } else { "=a<text>&\"" };
    sweep(&sandbox, "quick.toml");
    finish(sandbox.command("quick.toml --engine plain --no-plots --name").arg(name), 0);
    finish(sandbox.command("plot --format svg results/quick.csv").arg(format!("results/{name}.csv")), 0);
    assert_has(&text_of(&sandbox, "plots/quick-compare.svg"), &[name]);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let sandbox = Sandbox::new();
    sweep(&sandbox, "quick.toml");
    sweep(&sandbox, "scan quick.toml --vary tolerance=1e-3,1e-4");
    let refusal = |args: &str| sandbox.fails(2, &format!("plot results/quick.csv {args}")).err;
    assert_has(&refusal(&"results/quick.csv ".repeat(6)), &["up to 6 sweeps"]);
    assert_has(&refusal("results/quick-scan.csv"), &["quick-scan.json: it is of a scan, and not of a sweep"]);
    assert_has(&refusal("results/quick.csv --manifest results/quick.json"), &["--manifest is for one table"]);
    assert!(sandbox.list("plots").is_empty());
}
