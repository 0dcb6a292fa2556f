//! What is looked at in a log. `rule` then says which of the findings stand.

use super::opinion::{Origin, Tuned};
use super::rule::{Findings, StartFindings};
use super::suspects::{self, Suspected, WINDOW};
use super::{Doubt, Evidence, Figures, biased_fit, judge, only_feedback, operating_point, setpoint};
use crate::control::Start;

/// What is known of a log before it is tuned.
pub struct LogFacts<'a> {
    pub record: Suspected<'a>,
    /// What its reader doubts.
    pub of_reading: &'a [Doubt],
    /// What speaks against its starting from zero, going by its looks alone.
    pub unrest: &'a [Doubt],
    /// Whether it begins with a rest that no offset makes use of.
    pub has_unused_rest: bool,
}

/// The measures of a log's gain, and the doubts that stand.
pub fn examine(log: &LogFacts, evidence: Evidence, origin: Origin) -> (Figures, Vec<Doubt>) {
    let (mut figures, of_measures) = judge(&evidence);
    let tuned = Tuned {
        gain: &evidence.problem.frit_gain(),
        wanted: &evidence.wanted(),
        is_vague: of_measures.iter().any(|doubt| matches!(doubt, Doubt::Spread { .. })),
        origin,
    };
    let mut found = Findings {
        start: (evidence.start == Start::Zero).then(|| look_at_start(log, &tuned)),
        suspect: suspects::find(&log.record, Some(&tuned)),
        of_measures,
        ..before_tuning(log, evidence.start)
    };
    // A start that does no harm still leaves a residual, and that is no reason to doubt the gain.
    if found.is_start_harmless() && found.of_measures.iter().any(|doubt| matches!(doubt, Doubt::Misfit { .. })) {
        (figures, found.of_measures) = judge(&Evidence { start: Start::Unknown, ..evidence });
    }
    if matches!(tuned.origin, Origin::BiasedFit(_)) {
        found.biased_fit = biased_fit::check(&figures);
    }
    (figures, found.standing())
}

/// For a log that gives no gain: the fault that is likely to be the real cause.
pub fn likely_cause(log: &LogFacts, start: Start) -> Option<Doubt> {
    let found = Findings { suspect: suspects::find(&log.record, None), ..before_tuning(log, start) };
    let explains_a_refusal = |doubt: &Doubt| doubt.kind() == "time-scale" || !log.of_reading.contains(doubt);
    found.standing().into_iter().find(explains_a_refusal)
}

/// The checks that need no gain.
fn before_tuning(log: &LogFacts, start: Start) -> Findings {
    let Suspected { signals, labels, .. } = log.record;
    let stretch = signals.liveliest(WINDOW);
    let is_from_zero = start == Start::Zero && log.unrest.is_empty() && stretch.start == 0;
    let signals = signals.part(stretch);
    Findings {
        of_reading: log.of_reading.to_vec(),
        logged_integral: setpoint::find_integral(&signals, labels),
        logged_error: setpoint::find_error(&signals, labels),
        only_feedback: only_feedback::check(&signals, is_from_zero),
        ..Findings::default()
    }
}

fn look_at_start(log: &LogFacts, tuned: &Tuned) -> StartFindings {
    let Suspected { signals, poles, .. } = log.record;
    StartFindings {
        opinion: operating_point::judge(signals, poles, tuned, !log.unrest.is_empty()),
        by_looks: log.unrest.to_vec(),
        has_rest: signals.has_rest(),
        has_unused_rest: log.has_unused_rest,
    }
}
