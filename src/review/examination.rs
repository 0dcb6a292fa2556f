//! What is looked at in a log. `rule` then says which of the findings stand.

use super::opinion::{Origin, Tuned};
use super::rule::{Findings, StartFindings};
use super::suspects::{self, Suspected, WINDOW};
use super::{
    Doubt, Evidence, Figures, KnownPlant, WiderCheck, biased_fit, judge, only_feedback, operating_point, reach,
    setpoint, uninformed,
};
use crate::control::{Law, Spectrum, Start, WiderFit, WiderLoop};

/// Where a record is too short for the wider fit, a smoothed misfit above this is worth saying.
const MISFIT_IF_SHORT: f64 = 0.03;

/// What is known of a log before it is tuned.
pub struct LogFacts<'a> {
    pub record: Suspected<'a>,
    /// What its reader doubts.
    pub of_reading: &'a [Doubt],
    /// What speaks against its starting from zero, going by its looks alone.
    pub unrest: &'a [Doubt],
    /// `None` if the record is too short for one.
    pub wider: Option<&'a WiderFit>,
}

impl LogFacts<'_> {
    /// How a gain does on the wider fit.
    pub fn wider_check(&self, gain: &[f64], wanted: &Spectrum) -> Option<WiderCheck> {
        self.wider
            .map(|fit| WiderCheck::of(&WiderLoop { fit, law: Law { built: &self.record.signals.built, gain } }, wanted))
    }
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
        out_of_reach: if of_measures.is_empty() { None } else { reach::check(&evidence) },
        too_short: too_short(log, &figures),
        of_measures,
        ..before_tuning(log, evidence.start)
    };
    let wider = look_wider(log, &tuned, evidence.plant, &found.of_measures);
    found.missing_states = wider.as_ref().and_then(WiderCheck::doubt);
    found.is_lag_harmless =
        evidence.signals.states.len() == 1 && wider.as_ref().is_some_and(WiderCheck::is_surely_fair);
    // A start that does no harm still leaves a residual, and that is no reason to doubt the gain.
    if found.is_start_harmless() && found.of_measures.iter().any(|doubt| matches!(doubt, Doubt::Misfit { .. })) {
        (figures, found.of_measures) = judge(&Evidence { start: Start::Unknown, ..evidence });
    }
    if matches!(tuned.origin, Origin::BiasedFit(_)) {
        found.biased_fit = biased_fit::check(&figures);
    }
    figures.wider_error = wider.as_ref().map(WiderCheck::error);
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
        one_step: if start == Start::Unknown { uninformed::check(log.record.signals) } else { None },
        ..Findings::default()
    }
}

/// Where the states' own fit already says that the wanted loop is missed, the question is only whether that fit is
/// right. So the wider one is then held against the loop that it predicts.
fn look_wider(log: &LogFacts, tuned: &Tuned, plant: KnownPlant, of_measures: &[Doubt]) -> Option<WiderCheck> {
    let is_missed =
        of_measures.iter().any(|doubt| matches!(doubt, Doubt::PredictedError { .. } | Doubt::Unstable { .. }));
    match plant {
        KnownPlant::Fitted(plant) if is_missed => log.wider_check(tuned.gain, &tuned.wanted.of_loop(plant, tuned.gain)),
        _ => log.wider_check(tuned.gain, tuned.wanted),
    }
}

/// A wider fit that looks no further back than the states do sees nothing new. That matters only if they leave
/// something unexplained.
fn too_short(log: &LogFacts, figures: &Figures) -> Option<Doubt> {
    let signals = log.record.signals;
    let sees_further = log.wider.is_some_and(|fit| fit.most_lags > signals.built.memory() + 1);
    let misfit = figures.smoothed_misfit.filter(|&misfit| misfit > MISFIT_IF_SHORT && !sees_further)?;
    Some(Doubt::TooShort { samples: signals.input.len(), misfit })
}

fn look_at_start(log: &LogFacts, tuned: &Tuned) -> StartFindings {
    let Suspected { signals, poles, .. } = log.record;
    StartFindings {
        opinion: operating_point::judge(signals, poles, tuned, !log.unrest.is_empty()),
        by_looks: log.unrest.to_vec(),
        has_rest: signals.has_rest(),
    }
}
