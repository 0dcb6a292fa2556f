//! The rule, from a table: what the checks found, and the kinds that stand.

use super::opinion::Verdict;
use super::rule::{Findings, StartFindings};
use super::{Doubt, Fault};

const TABLE: &[(&str, &str)] = &[
    ("", ""),
    // The order.
    ("misfit biased lag objects uneven", "uneven-time not-at-rest sensor-lag biased-fit misfit"),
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
];

fn suspect(fault: Fault) -> Option<Doubt> {
    Some(Doubt::Suspect { fault, signal: "x1".into(), row: "line 2".into(), factor: 3.0 })
}

fn findings(words: &str) -> Findings {
    let has = |wanted: &str| words.split(' ').any(|word| word == wanted);
    let start = |opinion| {
        let by_looks = if has("looks") { vec![Doubt::ShortRest] } else { Vec::new() };
        Some(StartFindings { opinion, by_looks, has_rest: has("rest"), has_unused_rest: false })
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
            "agrees" => found.start = start(Verdict::Agrees),
            "objects" => found.start = start(Verdict::Objects(0.5)),
            "cannot-tell" => found.start = start(Verdict::CannotTell),
            "looks" | "rest" => {}
            "wrap" => found.suspect = suspect(Fault::Wrap { period: 360.0 }),
            "lag" => found.suspect = suspect(Fault::Lag { samples: 2.0, is_of_all: false }),
            "friction" => found.suspect = Some(Doubt::Friction { speed: "x2".into(), force: 1.0, distance: 0.5 }),
            "biased" => found.biased_fit = Some(Doubt::BiasedFit { error: 0.5 }),
            "misfit" => found.of_measures.push(Doubt::Misfit { misfit: 0.5, state: "x1".into() }),
            unknown => panic!("{unknown} is no finding"),
        }
    }
    found
}

#[test]
fn each_row_of_the_table_holds() {
    for (found, kinds) in TABLE {
        let standing: Vec<_> = findings(found).standing().iter().map(Doubt::kind).collect();
        assert_eq!(standing.join(" "), *kinds, "{found}");
    }
}

#[test]
fn a_start_is_harmless_only_if_the_opinion_agrees_and_there_is_no_friction() {
    for (found, is_harmless) in [("agrees", true), ("agrees friction", false), ("cannot-tell", false), ("", false)] {
        assert_eq!(findings(found).is_start_harmless(), is_harmless, "{found}");
    }
}
