//! What the unit tests share.

mod freed_memory;

use std::collections::HashSet;
use std::io::Write;
use std::process::Command;
use std::sync::LazyLock;

pub use freed_memory::is_left_in_freed_memory;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::digest::digest;
use crate::error::Result;
use crate::modular::Backend;

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2512_08464), failure_persistence: None, ..Config::default() }
}

/// Writes directly, because the test harness would swallow `eprintln!`.
pub fn skipped(what: &str) {
    writeln!(std::io::stderr(), "SKIPPED: {what}").unwrap();
}

/// The backends that this CPU can run.
pub fn backends() -> &'static [Backend] {
    static AVAILABLE: LazyLock<Vec<Backend>> = LazyLock::new(|| {
        let mut backends = vec![Backend::Reference, Backend::Portable, Backend::Scalar];
        for backend in [Backend::Avx2, Backend::Ifma] {
            match backend.resolve() {
                Ok(backend) => backends.push(backend),
                Err(error) => skipped(&format!("the {backend} checks; {error}")),
            }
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
    let file: serde_json::Value = serde_json::from_str(include_str!("../../tests/data/tiny.json")).unwrap();
    let (e, w): (Vec<f64>, Vec<Vec<f64>>) =
        serde_json::from_value([file["e"].clone(), file["w"].clone()].into()).unwrap();
    (crate::control::Problem::new(&e, &w).unwrap(), file)
}

pub fn paper_problem() -> crate::control::Problem {
    crate::probes::problem(None).unwrap()
}

/// The original with a few pieces cut out, and others put in.
pub fn mutated(original: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    let tokens = [
        ",", ";", "\t", "\n", "\r", "\"", "#", " ", "[", "]", "-", ".", "0", "9", "e308", "nan", "é", "±", "i", "u",
        "=",
    ];
    let piece = prop_oneof![4 => prop::sample::select(tokens.to_vec()).prop_map(Vec::from), 1 => prop::collection::vec(any::<u8>(), 0..3)];
    prop::collection::vec((0..original.len(), 0..4usize, piece), 1..5).prop_map(move |edits| {
        edits.into_iter().fold(original.to_vec(), |mut bytes, (at, cut, piece)| {
            bytes.splice(at.min(bytes.len())..bytes.len().min(at + cut), piece);
            bytes
        })
    })
}

/// A reader either succeeds or explains itself; a panic fails the test.
pub fn assert_explained<T>(result: Result<T>) {
    assert!(result.err().is_none_or(|error| matches!(error, crate::Error::Input(text) if !text.is_empty())));
}

pub fn wavy_problem(order: usize, samples: usize, phase: f64) -> crate::control::Problem {
    let wave = |k: usize| (phase + (k * k) as f64).sin();
    let w: Vec<Vec<_>> = (0..order * samples).map(|i| (0..order).map(|l| wave(i * 9 + l + 1)).collect()).collect();
    crate::control::Problem::new(
        &(0..order * samples).map(|i| if i % 5 == 4 { 0.0 } else { wave(i * 9) }).collect::<Vec<_>>(),
        &w,
    )
    .unwrap()
}

/// Fails if any of the values that `draw` gives comes again: on its thread, on another, or in another process.
/// `test` is the full name of the calling test, which those processes run.
pub fn assert_never_repeats(test: &str, draw: fn() -> Vec<String>) {
    const IS_CHILD: &str = "CFRIT_TEST_PRINTS_DRAWS";
    let on_a_new_thread = || std::thread::spawn(move || [draw(), draw()].concat()).join().unwrap();
    let mut draws: Vec<_> = [on_a_new_thread(), on_a_new_thread()].concat().iter().map(digest).collect();
    if std::env::var_os(IS_CHILD).is_some() {
        return println!("\ndraws: {}", draws.join(" "));
    }
    for _ in 0..2 {
        let mut child = Command::new(std::env::current_exe().unwrap());
        let output = child.args([test, "--exact", "--nocapture"]).env(IS_CHILD, "1").output();
        // Under qemu, a program that cannot be started ends with this status.
        let Some(output) = output.ok().filter(|output| output.status.code() != Some(127)) else {
            skipped("randomness across processes, as the test program cannot start itself");
            break;
        };
        let printed = String::from_utf8(output.stdout).unwrap();
        let line = printed.lines().find_map(|line| line.strip_prefix("draws: ")).expect("the test has that name");
        draws.extend(line.split(' ').map(String::from));
    }
    assert_eq!(draws.iter().collect::<HashSet<_>>().len(), draws.len(), "a random value came twice");
}
