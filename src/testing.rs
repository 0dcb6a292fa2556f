//! What the unit tests share.

use std::io::Write;
use std::sync::LazyLock;

use proptest::test_runner::{Config, RngSeed};

use crate::modular::Backend;

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2512_08464), failure_persistence: None, ..Config::default() }
}

/// Writes directly, because the test harness would swallow `eprintln!`.
fn skipped(what: &str) {
    writeln!(std::io::stderr(), "SKIPPED: {what}").unwrap();
}

/// The backends that this CPU can run.
pub fn backends() -> &'static [Backend] {
    static AVAILABLE: LazyLock<Vec<Backend>> = LazyLock::new(|| {
        let mut backends = vec![Backend::Reference, Backend::Portable, Backend::Scalar];
        if !crate::modular::portable_has_lanes() {
            skipped("the checks of the portable backend's vector kernel; this CPU lacks AVX2");
        }
        match Backend::Ifma.resolve() {
            Ok(ifma) => backends.push(ifma),
            Err(_) => skipped("the ifma checks; this CPU lacks AVX-512 IFMA"),
        }
        backends
    });
    &AVAILABLE
}

pub fn group(bits: u64) -> crate::crypto::Group {
    crate::crypto::Kappa::new(bits).unwrap().into()
}

/// The problem of `tiny.json`, and that whole file.
pub fn tiny() -> (crate::control::Problem, serde_json::Value) {
    let file: serde_json::Value = serde_json::from_str(include_str!("../tests/data/tiny.json")).unwrap();
    let (e, w): (Vec<f64>, Vec<Vec<f64>>) =
        serde_json::from_value([file["e"].clone(), file["w"].clone()].into()).unwrap();
    (crate::control::Problem::new(&e, &w).unwrap(), file)
}

pub fn paper_problem() -> crate::control::Problem {
    crate::probes::problem(None).unwrap()
}
