//! How often a simulated noisy log gives a good gain, and whether a bad one comes with a warning.
//!
//! Each gain is judged on the true plant. It is good if its error is under 10%, and bad if that is over 30%.

mod counts;
mod experiment;
mod linear;
mod loops;
mod one_sensor;
mod peak;
mod processes;
mod rigs;
mod verdicts;

use counts::{Counts, Outcome};
use experiment::{Experiment, FAULTS, STARTS};
use rigs::{DRIVEN_BY_FORCE, KINDS};

#[derive(Clone, Copy, Debug)]
enum Route {
    Poles,
    Written,
    PolesWithOffsetFit,
    WrittenWithOffsetFit,
}

fn tune(experiment: &Experiment, route: Route) -> Outcome {
    let states: String = (1..experiment.log.ncols()).map(|j| format!(",x{j}")).collect();
    let poles: Vec<_> = experiment.poles.iter().map(|pole| [pole.re, pole.im]).collect();
    let (numerators, denominator) = experiment.wanted_loop().transfer_functions();
    let by_poles = format!("[reference]\nplane = 'z'\npoles = {poles:?}");
    let written = format!("[reference]\nnumerators = {numerators:?}\ndenominator = {denominator:?}");
    let model = match route {
        Route::Poles => by_poles,
        Route::PolesWithOffsetFit => format!("offset = 'fit'\n{by_poles}"),
        Route::Written => written,
        Route::WrittenWithOffsetFit => format!("offset = 'fit'\n{written}"),
    };
    counts::tune(&format!("u{states}"), &experiment.log, &model, |gain| experiment.error_of(gain))
}

fn count(logs: usize, route: Route, fault: Option<&str>) -> Counts {
    let kinds = if fault == Some("friction") { &DRIVEN_BY_FORCE[..] } else { &KINDS[..] };
    let counts = Counts::of(logs, |number, dice| {
        let rig = kinds[number % kinds.len()](dice);
        tune(&Experiment::new(&rig, fault, dice), route)
    });
    println!("{}, {route:?}: {counts:?}", fault.unwrap_or("no fault"));
    assert_eq!(counts.unstable_and_given, 0);
    counts
}

/// So many bad gains in a hundred logs may draw no warning. Under a hundred logs, that is none.
const SILENT: usize = 1;

fn check_sound_logs(logs: usize) {
    for route in [Route::Poles, Route::Written] {
        let counts = count(logs, route, None);
        assert!(counts.good * 100 >= 72 * logs && counts.silently_bad * 100 <= SILENT * logs);
        assert!(counts.good_with_a_warning * 10 <= counts.good);
        assert!(counts.kinds_of_good.get("missing-states").unwrap_or(&0) * 100 <= 3 * counts.good);
    }
}

fn check_faults(logs: usize) {
    for fault in FAULTS {
        let counts = count(logs, Route::Poles, Some(fault));
        let shows_in_the_samples = ["clipped-signal", "wrap", "fault-code"].contains(&fault);
        let to_be_named = if shows_in_the_samples { logs } else { logs / 2 };
        assert!(counts.with(fault) >= to_be_named && counts.silently_bad * 100 <= SILENT * logs);
    }
}

fn check_starts(logs: usize) {
    for trouble in STARTS {
        let as_it_is = count(logs, Route::Poles, Some(trouble));
        assert!(as_it_is.kinds_of_bad.get("not-at-rest").unwrap_or(&0) * 100 >= 85 * as_it_is.bad);
        assert!(as_it_is.silently_bad == 0 && 20 * as_it_is.good_and_withheld <= as_it_is.good);
        assert!(count(logs, Route::PolesWithOffsetFit, Some(trouble)).good * 100 >= 90 * logs);
    }
}

#[test]
fn noisy_logs_give_good_gains_or_a_warning() {
    check_sound_logs(120);
}

#[test]
fn most_faults_are_named() {
    check_faults(18);
}

#[test]
fn a_start_that_spoils_the_gain_is_named_and_fitting_the_offset_cures_it() {
    check_starts(24);
}

#[test]
#[ignore = "the lab rigs of docs/checks.md: make study"]
fn study() {
    check_sound_logs(1200);
    check_faults(120);
    check_starts(240);

    let with_friction = count(240, Route::Poles, Some("friction"));
    assert!(with_friction.kinds_of_bad["friction"] * 100 >= 85 * with_friction.bad);
    let mut others = vec![with_friction, count(240, Route::PolesWithOffsetFit, Some("friction"))];
    for route in [Route::Written, Route::WrittenWithOffsetFit] {
        others.extend(STARTS.into_iter().chain(["friction"]).map(|trouble| count(240, route, Some(trouble))));
    }
    let sum = |field: fn(&Counts) -> usize| others.iter().map(field).sum::<usize>();
    assert!(sum(|counts| counts.silently_bad) * 100 <= SILENT * sum(|counts| counts.logs));
}
