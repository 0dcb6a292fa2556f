//! How often a simulated noisy log gives a good gain, and whether a bad one comes with a warning.
//!
//! Each gain is judged on the true plant. It is good if its error is under 10%, and bad if that is over 30%.

mod experiment;
mod linear;
mod rigs;

use std::collections::BTreeMap;

use cfrit_sweep::Sweep;
use rayon::prelude::*;

use experiment::{Experiment, FAULTS, STARTS};
use rigs::{DRIVEN_BY_FORCE, Dice, KINDS};

#[derive(Clone, Copy, Debug)]
enum Route {
    Poles,
    PolesByLeastSquares,
    Written,
    PolesWithOffsetFit,
    WrittenWithOffsetFit,
}

struct Outcome {
    error: f64,
    /// The kinds of the warnings. A refusal counts as one, and is its text.
    said: Vec<String>,
}

fn tune(experiment: &Experiment, route: Route) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    let header: String = (1..experiment.log.ncols()).map(|j| format!(",x{j}")).collect();
    let mut log = format!("u{header}\n");
    for row in experiment.log.row_iter() {
        log += &(row.iter().map(|value| format!("{value:.8e}")).collect::<Vec<_>>().join(",") + "\n");
    }
    let poles: Vec<_> = experiment.poles.iter().map(|pole| [pole.re, pole.im]).collect();
    let (numerators, denominator) = experiment.wanted_loop().transfer_functions();
    let by_poles = format!("[reference]\nplane = 'z'\npoles = {poles:?}");
    let written = format!("[reference]\nnumerators = {numerators:?}\ndenominator = {denominator:?}");
    let model = match route {
        Route::Poles => by_poles,
        Route::PolesByLeastSquares => format!("fit = 'least-squares'\n{by_poles}"),
        Route::PolesWithOffsetFit => format!("offset = 'fit'\n{by_poles}"),
        Route::Written => written,
        Route::WrittenWithOffsetFit => format!("offset = 'fit'\n{written}"),
    };
    let file = folder.path().join("log.toml");
    std::fs::write(file.with_extension("csv"), log).unwrap();
    std::fs::write(&file, format!("[grid]\nkappa = 64\ngamma = 1\n[data]\nsignals = 'log.csv'\n{model}")).unwrap();
    match Sweep::load(file) {
        Ok(sweep) => {
            Outcome { error: experiment.error_of(&sweep.problem.frit_gain()), said: sweep.review.warning_kinds }
        }
        Err(error) => Outcome { error: f64::INFINITY, said: vec![error.to_string()] },
    }
}

#[derive(Debug, Default)]
struct Counts {
    logs: usize,
    good: usize,
    bad: usize,
    /// Those whose warnings name the start, or friction where that is the trouble.
    bad_with_its_cause: usize,
    silently_bad: usize,
    silently_unstable: usize,
    good_with_a_warning: usize,
    /// How many logs drew each kind of warning.
    kinds: BTreeMap<String, usize>,
}

fn count(logs: usize, route: Route, fault: Option<&str>) -> Counts {
    let (kinds, cause) =
        if fault == Some("friction") { (&DRIVEN_BY_FORCE[..], "friction") } else { (&KINDS[..], "not-at-rest") };
    let outcome = |number: usize| {
        let mut dice = Dice((number as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let rig = kinds[number % kinds.len()](&mut dice);
        tune(&Experiment::new(&rig, fault, &mut dice), route)
    };
    let mut counts = Counts { logs, ..Counts::default() };
    for Outcome { error, said } in (0..logs).into_par_iter().map(outcome).collect::<Vec<_>>() {
        counts.good += usize::from(error < 0.1);
        counts.bad += usize::from(error > 0.3);
        counts.bad_with_its_cause += usize::from(error > 0.3 && said.iter().any(|kind| kind == cause));
        counts.silently_bad += usize::from(error > 0.3 && said.is_empty());
        counts.silently_unstable += usize::from(error.is_infinite() && said.is_empty());
        counts.good_with_a_warning += usize::from(error < 0.1 && !said.is_empty());
        for kind in said {
            *counts.kinds.entry(if kind.contains(' ') { "refused".into() } else { kind }).or_default() += 1;
        }
    }
    counts
}

fn assert_trustworthy(counts: &Counts) {
    assert!(counts.good * 100 >= 72 * counts.logs, "{counts:?}");
    assert!(counts.silently_bad * 100 <= counts.logs && counts.silently_unstable == 0, "{counts:?}");
    assert!(counts.good_with_a_warning * 10 <= counts.good, "{counts:?}");
}

#[test]
fn noisy_logs_give_good_gains_or_a_warning() {
    for route in [Route::Poles, Route::Written] {
        assert_trustworthy(&count(120, route, None));
    }
}

#[test]
fn most_faults_are_named() {
    for fault in FAULTS {
        let counts = count(18, Route::Poles, Some(fault));
        assert!(counts.kinds.get(fault) >= Some(&9) && counts.silently_bad == 0, "{fault}: {counts:?}");
    }
}

#[test]
fn a_start_that_spoils_the_gain_is_named_and_fitting_the_offset_cures_it() {
    for trouble in STARTS {
        let as_it_is = count(24, Route::Poles, Some(trouble));
        assert!(as_it_is.bad_with_its_cause * 100 >= 85 * as_it_is.bad, "{trouble}: {as_it_is:?}");
        assert_eq!(as_it_is.silently_bad, 0, "{trouble}: {as_it_is:?}");
        let fitted = count(24, Route::PolesWithOffsetFit, Some(trouble));
        assert!(fitted.good * 100 >= 90 * fitted.logs, "{trouble}: {fitted:?}");
    }
}

#[test]
#[ignore = "the 1,200 logs of docs/trust.md: make study"]
fn study() {
    for route in [Route::PolesByLeastSquares, Route::Poles, Route::Written] {
        println!("{route:?}: {:?}", count(1200, route, None));
    }
    for fault in FAULTS {
        println!("{fault}: {:?}", count(120, Route::Poles, Some(fault)));
    }
    for route in [Route::Poles, Route::PolesWithOffsetFit, Route::Written, Route::WrittenWithOffsetFit] {
        for trouble in STARTS.into_iter().chain(["friction"]) {
            println!("{trouble}, {route:?}: {:?}", count(240, route, Some(trouble)));
        }
    }
}
