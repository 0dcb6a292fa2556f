//! The reference grids, and the figures that `docs/paper.md` quotes.

use std::io::Write;

use crate::sandbox::{Sandbox, assert_has, native, rows, shipped};

/// In an overflow row, one rounding that the last bit of E or W flips can change the gain wholly.
pub fn assert_matches_reference(csv: &str, reference: &str) {
    let found = rows(csv);
    let expected = rows(&shipped(reference));
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(&expected) {
        for (column, cell) in expected {
            if column != "error" && !column.starts_with('f') {
                assert_eq!(&found[column], cell, "{column} of {expected:?}");
            } else if expected["class"] != "overflow" {
                let difference = found[column].parse::<f64>().unwrap() - cell.parse::<f64>().unwrap();
                assert!(difference.abs() < 1e-8, "{column} of {expected:?}");
            }
        }
    }
}

#[test]
fn the_papers_grid_matches_the_reference_and_the_committed_results() {
    let sandbox = Sandbox::new();
    let said = sandbox.run("--kappa 250..300 --gamma-log 5..10 --engine plain --verbose");
    assert_has(&said.out, &["1528 feasible", "468 theoretical", "459 over-tolerance", "146 overflow", "M = 4800"]);
    assert_has(&said.out, &["= 0.2398", "= 0.5549", "= 0.0258", "250 met ε", &native("plots/paper-3d.png")]);
    assert_eq!(sandbox.list("results"), ["paper.csv", "paper.json"]);
    assert_eq!(sandbox.list("plots").len(), 6);

    let csv = sandbox.read("results/paper.csv");
    assert!(csv.is_ascii());
    let header = "kappa,gamma,log10_gamma,class,error,in_q,in_gamma,guarantee_broken,overflowed_terms,term_bits,\
                  f1,f2,f3,f4,certified,error_bound,chance";
    assert_eq!(csv.lines().next(), Some(header));
    assert_matches_reference(&csv, "tests/data/paper-grid.csv");
    assert!(csv == shipped("results/paper.csv"), "results/paper.csv differs from what the program writes now");
}

#[test]
fn the_logged_grid_matches_the_reference_when_encrypted() {
    assert_matches_reference(&Sandbox::new().csv("logged.toml"), "tests/data/logged-grid.csv");
}

#[test]
fn the_design_point_has_the_known_error_and_overflows_under_the_theorem_circuit() {
    let sandbox = Sandbox::new();
    let point = |args: &str| rows(&sandbox.csv(&format!("--kappa 280 --gamma 1.92e9 {args}"))).remove(0);
    let error = |args: &str, digits: usize| format!("{:.digits$e}", point(args)["error"].parse::<f64>().unwrap());
    assert_eq!(error("", 3), "1.353e-8");
    assert_eq!(error("paper-as-printed.toml", 2), "5.03e-8");
    let theorem = point("--circuit theorem");
    let cells = ["class", "overflowed_terms", "in_q", "in_gamma", "guarantee_broken"].map(|column| &theorem[column]);
    assert_eq!(cells, ["overflow", "7", "true", "true", "true"]);

    for (amplitude, expected) in [("16.0", "1.4e-4"), ("200.0", "1.8e5")] {
        sandbox.edit("paper.toml", "loud.toml", "amplitude = 2.0", &format!("amplitude = {amplitude}"));
        assert_eq!(error("loud.toml", 1), expected);
        assert_eq!(point("loud.toml")["guarantee_broken"], "true");
    }
    assert_has(&sandbox.run("--circuit theorem --engine plain --no-plots").out, &["broken guarantees 15"]);
}

#[test]
fn the_results_are_the_same_bytes_however_they_are_computed() {
    let sandbox = Sandbox::new();
    let csv = |how: &str| sandbox.csv(&format!("logged.toml --kappa 40,130 --gamma 1e3,1e7 {how}"));
    let plain = csv("--engine plain");
    for how in ["--threads 1", "--threads 5", "--backend portable", "--backend scalar", "--backend reference"] {
        assert_eq!(csv(how), plain, "{how}");
    }
    match cfrit_sweep::Backend::Avx2.resolve() {
        Ok(_) => assert_eq!(csv("--backend avx2"), plain),
        Err(error) => writeln!(std::io::stderr(), "SKIPPED: a sweep on avx2; {error}").unwrap(),
    }
    if cfrit_sweep::Backend::Ifma.resolve().is_ok() {
        assert_eq!(csv("--backend ifma"), plain);
        writeln!(std::io::stderr(), "SKIPPED: refusing --backend ifma; this CPU has it").unwrap();
    } else {
        assert_has(&sandbox.fails(2, "--backend ifma").err, &["lacks AVX-512 IFMA"]);
        writeln!(std::io::stderr(), "SKIPPED: a sweep on ifma; this CPU lacks AVX-512 IFMA").unwrap();
    }
}

#[test]
fn the_quick_sweep_shows_all_four_classes_and_is_quiet_off_a_terminal() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("quick.toml --engine plain --no-plots").err, "");
    let counts = sandbox.json("results/quick.json")["counts"].clone();
    assert_eq!(counts.as_object().unwrap().values().filter(|count| count.as_u64().unwrap() > 0).count(), 4);
}

#[test]
fn the_extremes_of_kappa_and_gamma_run() {
    let sandbox = Sandbox::new();
    let classes = |args: &str| rows(&sandbox.csv(args)).iter().map(|row| row["class"].clone()).collect::<Vec<_>>();
    assert_eq!(classes("--kappa 16 --gamma 1,1e400"), ["over-tolerance", "overflow"]);
    assert_eq!(classes("--kappa 4096 --gamma 1e100 --engine plain"), ["feasible"]);
}

/// What `make sweep` relies on to leave a checkout clean.
#[test]
fn a_repeated_run_can_keep_its_timings() {
    let sandbox = Sandbox::new();
    let manifest = |more: &str| {
        sandbox.run(&format!("quick.toml --engine plain --no-plots {more}"));
        sandbox.read("results/quick.json")
    };
    let first = manifest("");
    assert_eq!(manifest("--fresh --keep-timings"), first);
    assert_ne!(manifest(""), first);
    assert!(manifest("--keep-timings --title new").contains(r#""title": "new""#));
}
