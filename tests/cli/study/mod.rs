//! How often a simulated noisy log gives a good gain, and whether a bad one comes with a warning.
//!
//! Each gain is judged on the true plant. It is good if its error is under 10%, and bad if that is over 30%.

mod counts;
mod experiment;
mod linear;
mod loops;
mod one_sensor;
mod rigs;

use counts::{Counts, Outcome};
use experiment::{Experiment, FAULTS, STARTS};
use rigs::{DRIVEN_BY_FORCE, KINDS};

#[derive(Clone, Copy, Debug)]
enum Route {
    Poles,
    PolesByLeastSquares,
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
        Route::PolesByLeastSquares => format!("fit = 'least-squares'\n{by_poles}"),
        Route::PolesWithOffsetFit => format!("offset = 'fit'\n{by_poles}"),
        Route::Written => written,
        Route::WrittenWithOffsetFit => format!("offset = 'fit'\n{written}"),
    };
    counts::tune(&format!("u{states}"), &experiment.log, &model, |gain| experiment.error_of(gain))
}

fn count(logs: usize, route: Route, fault: Option<&str>) -> Counts {
    let kinds = if fault == Some("friction") { &DRIVEN_BY_FORCE[..] } else { &KINDS[..] };
    Counts::of(logs, |number, dice| {
        let rig = kinds[number % kinds.len()](dice);
        tune(&Experiment::new(&rig, fault, dice), route)
    })
}

fn assert_trustworthy(counts: &Counts) {
    assert!(counts.good * 100 >= 72 * counts.logs, "{counts:?}");
    assert!(counts.silently_bad * 100 <= counts.logs && counts.silently_unstable == 0, "{counts:?}");
    assert!(counts.good_with_a_warning * 10 <= counts.good, "{counts:?}");
    assert!(counts.kinds_of_good.get("missing-states").unwrap_or(&0) * 100 <= 3 * counts.good, "{counts:?}");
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
        assert!(counts.with(fault) >= 9 && counts.silently_bad == 0, "{fault}: {counts:?}");
    }
}

#[test]
fn a_start_that_spoils_the_gain_is_named_and_fitting_the_offset_cures_it() {
    for trouble in STARTS {
        let as_it_is = count(24, Route::Poles, Some(trouble));
        assert!(
            as_it_is.kinds_of_bad.get("not-at-rest").unwrap_or(&0) * 100 >= 85 * as_it_is.bad,
            "{trouble}: {as_it_is:?}"
        );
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
