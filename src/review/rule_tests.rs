//! The rule, from a table: what the checks found, and the kinds that stand.

use super::doubt::{Implied, TriedOn};
use super::opinion::Stance;
use super::rule::{Findings, ProcessFindings, StartFindings, after_advice};
use super::{Cure, Doubt, Fault, Lines, Verdict, Warning, as_one_if_safe};

const TABLE: &[(&str, &str)] = &[
    ("", ""),
    // The order.
    ("misfit lag objects uneven", "uneven-time not-at-rest sensor-lag misfit"),
    // The second opinion decides, and the looks count only where it cannot tell.
    ("agrees looks", ""),
    ("objects", "not-at-rest"),
    ("cannot-tell", ""),
    ("cannot-tell looks", "not-at-rest"),
    // Friction hides the start.
    ("objects looks friction", "friction"),
    ("cannot-tell looks friction misfit", "friction misfit"),
    // What misleads the opinion hides it, unless the looks bear it out.
    ("objects wrap", "wrap"),
    ("objects wrap looks", "not-at-rest wrap"),
    ("objects lag", "not-at-rest sensor-lag"),
    ("objects rest misfit", "misfit"),
    ("objects rest misfit looks", "not-at-rest misfit"),
    ("objects misfit", "not-at-rest misfit"),
    ("objects rest", "not-at-rest"),
    // A loop that was not driven as FRIT needs misleads the search for every fault.
    ("integral error feedback objects wrap misfit", "setpoint-driven misfit"),
    ("feedback objects friction", "only-feedback"),
    ("uneven integral", "uneven-time setpoint-driven"),
    // A state that looks like an error only names the cause of another doubt.
    ("error", ""),
    ("error agrees looks", ""),
    ("error uneven misfit", "uneven-time misfit"),
    ("error feedback", "setpoint-driven"),
    ("error lag", "setpoint-driven"),
    ("error misfit", "setpoint-driven misfit"),
    // Missing states stand beside a delay, a lag and the looks of the start, but not beside what spoils the fit.
    ("missing misfit", "missing-states misfit"),
    ("missing delay", "input-shift missing-states"),
    ("missing lag cannot-tell looks", "not-at-rest sensor-lag missing-states"),
    ("missing late", "input-shift"),
    ("missing wrap", "wrap"),
    ("missing objects", "not-at-rest"),
    ("missing one-step", "not-at-rest"),
    ("missing uneven", "uneven-time"),
    ("missing integral", "setpoint-driven"),
    // What the wider fit shows to be harmless is no fault.
    ("delay harmless", ""),
    ("lag harmless", ""),
    ("late harmless", "input-shift"),
    // Beside friction, they stand only if further states are a cure.
    ("missing friction", "friction"),
    ("missing friction cured", "friction missing-states"),
    // A short record matters only where nothing else is said.
    ("short", "unchecked"),
    ("short misfit", "misfit"),
    ("short lag", "sensor-lag"),
    // A model out of reach explains a measure that nothing else does.
    ("reach", ""),
    ("reach misfit", "out-of-reach misfit"),
    ("reach misfit missing", "missing-states misfit"),
    ("reach misfit wrap", "wrap misfit"),
    // What the states' own fit makes of a dead time is no fault of the record.
    ("dead-time friction missing", "missing-states"),
    ("dead-time lag missing", "missing-states"),
    ("dead-time delay missing", "missing-states"),
    ("dead-time late missing", "missing-states"),
    ("dead-time objects rest missing", "missing-states"),
    ("dead-time objects missing", "not-at-rest"),
    ("dead-time wrap missing", "wrap"),
    // The measures rest on that fit, so they yield to the process models' own doubt.
    ("dead-time missing misfit", "missing-states"),
    ("dead-time fragile misfit", "fragile"),
    ("dead-time misfit", "misfit"),
    ("fragile misfit", "misfit fragile"),
    // One loop gets one word, and the worst.
    ("fragile own-unstable", "unstable"),
    ("unstable own-unstable missing", "missing-states unstable"),
    ("dead-time fragile own-unstable", "unstable"),
    ("fragile wrap", "wrap"),
    ("own-unstable wrap", "wrap unstable"),
    ("fragile short", "fragile"),
];

fn suspect(fault: Fault) -> Option<Doubt> {
    Some(Doubt::Suspect { fault, signal: "x1".into(), row: "line 2".into(), factor: 3.0 })
}

fn findings(words: &str) -> Findings {
    let has = |wanted: &str| words.split(' ').any(|word| word == wanted);
    let start = |opinion| {
        let by_looks = if has("looks") { vec![Doubt::ShortRest] } else { Vec::new() };
        Some(StartFindings { opinion, by_looks, has_rest: has("rest"), is_from_rest: has("rest") })
    };
    let mut found = Findings::default();
    for word in words.split_whitespace() {
        match word {
            "uneven" => found.of_reading.push(Doubt::UnevenTime {
                row: "line 2".into(),
                column: "t".into(),
                step: 2.0,
                usual: 1.0,
                count: 1,
            }),
            "integral" => {
                found.logged_integral =
                    Some(Doubt::LoggedIntegral { sum: 1, of: 0, sum_name: "x2".into(), of_name: "x1".into() })
            }
            "error" => found.logged_error = Some(Doubt::LoggedError { state: "x1".into() }),
            "feedback" => found.only_feedback = Some(Doubt::OnlyFeedback),
            "agrees" => found.start = start(Stance::Agrees),
            "objects" => found.start = start(Stance::Objects(0.5)),
            "cannot-tell" => found.start = start(Stance::CannotTell),
            "looks" | "rest" | "cured" | "robust" => {}
            "delay" => found.suspect = suspect(Fault::InputShift { rows: 1 }),
            "late" => found.suspect = suspect(Fault::InputShift { rows: -1 }),
            "harmless" => found.is_lag_harmless = true,
            "one-step" => found.one_step = Some(Doubt::OneStep),
            "missing" => found.missing_states = Some(Doubt::MissingStates { error: Some(0.5), dead_time: None }),
            "short" => found.too_short = Some(Doubt::TooShort { samples: 20, misfit: 0.1 }),
            "reach" => {
                found.out_of_reach = Some(Doubt::OutOfReach { implied: Implied::Factor(2.0), has_integral: false })
            }
            "wrap" => found.suspect = suspect(Fault::Wrap { period: 360.0 }),
            "lag" => found.suspect = suspect(Fault::Lag { samples: 2.0, is_of_all: false }),
            "friction" => found.suspect = Some(Doubt::Friction { speed: "x2".into(), force: 1.0, distance: 0.5 }),
            "misfit" => found.of_measures.push(Doubt::Misfit { misfit: 0.5, state: "x1".into() }),
            "dead-time" => {
                found.process = ProcessFindings {
                    dead_time: Some(45),
                    has_one_sensor: true,
                    outdo_the_own_fit: true,
                    explain_all: false,
                }
            }
            "fragile" => {
                found.of_margins = Some(Doubt::Fragile { peak: 3.0, on: TriedOn::OwnFit, has_wrong_sign: false })
            }
            "unstable" => found.of_margins = Some(Doubt::Unstable { on: TriedOn::WiderFit, has_wrong_sign: false }),
            "own-unstable" => found.of_measures.push(Doubt::Unstable { on: TriedOn::OwnFit, has_wrong_sign: false }),
            unknown => panic!("{unknown} is no finding"),
        }
    }
    found
}

#[test]
fn each_row_of_the_table_holds() {
    for (found, kinds) in TABLE {
        let cures = if found.contains("cured") { vec![Cure::States(Lines::default())] } else { Vec::new() };
        let advised = |doubt: Doubt| Warning { cures: cures.clone(), ..doubt.into() };
        let mut warnings = findings(found).standing().into_iter().map(advised).collect();
        after_advice(&mut warnings);
        let standing: Vec<_> = warnings.iter().map(|warning| warning.doubt.kind().word()).collect();
        assert_eq!(standing.join(" "), *kinds, "{found}");
    }
}

#[test]
fn a_start_is_harmless_only_if_the_opinion_agrees_and_there_is_no_friction() {
    for (found, is_harmless) in [("agrees", true), ("agrees friction", false), ("cannot-tell", false), ("", false)] {
        assert_eq!(findings(found).is_start_harmless(), is_harmless, "{found}");
    }
}

#[test]
fn only_a_robust_loop_whose_doubts_are_all_about_its_response_is_safe() {
    let cases = [
        ("", Verdict::Good, 0),
        ("robust", Verdict::Good, 0),
        ("robust delay missing misfit", Verdict::Safe, 1),
        ("delay missing misfit", Verdict::Unsafe, 3),
        ("robust missing objects", Verdict::Unsafe, 1),
        ("robust missing unstable", Verdict::Unsafe, 2),
        ("robust uneven misfit", Verdict::Unsafe, 2),
        ("robust late", Verdict::Unsafe, 1),
    ];
    for (found, verdict, count) in cases {
        let mut warnings: Vec<_> = findings(found).standing().into_iter().map(Warning::from).collect();
        warnings.push(Doubt::IdleKey { cause: "it is" }.into());
        if found.contains("robust") {
            as_one_if_safe(&mut warnings);
        }
        assert_eq!((Verdict::of(&warnings, true), warnings.len() - 1), (verdict, count), "{found}");
    }
}
