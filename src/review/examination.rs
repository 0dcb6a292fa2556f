//! What is looked at in a log. `rule` then says which of the findings stand.

use super::doubt::TriedOn;
use super::opinion::{Origin, Tuned};
use super::rule::{Findings, ProcessFindings, StartFindings};
use super::suspects::{self, Suspected, WINDOW};
use super::{
    Doubt, DoubtKind, Evidence, Figures, KnownPlant, ProcessCheck, Robustness, WiderCheck, judge, only_feedback,
    operating_point, reach, setpoint, uninformed,
};
use crate::control::{Law, Margins, Spectrum, Start, WiderFit, WiderLoop, fastest};

/// Where a record is too short for the wider fit, a smoothed misfit above this is worth saying.
const MISFIT_IF_SHORT: f64 = 0.03;
/// A dead time is named as what the states leave out if it costs so many radians at the fastest wanted pole. One of a
/// single sample may as well be a short lag.
const PHASE_TO_BLAME: f64 = 0.1;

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

/// What comes of a log's gain.
pub struct Examined {
    pub figures: Figures,
    pub doubts: Vec<Doubt>,
    /// Whether the loop is robust on process models that count.
    pub is_robust: bool,
}

impl LogFacts<'_> {
    fn law<'a>(&'a self, gain: &'a [f64]) -> Law<'a> {
        Law { built: &self.record.signals.built, gain }
    }

    /// How a gain does on the wider fit.
    pub fn wider_check(&self, gain: &[f64], wanted: &Spectrum) -> Option<WiderCheck> {
        self.wider.map(|fit| WiderCheck::of(&WiderLoop { fit, law: self.law(gain) }, wanted))
    }

    /// On the process models if they count, and otherwise on the states' own fit.
    pub fn robustness(&self, gain: &[f64], models: Option<&ProcessCheck>, plant: KnownPlant) -> Option<Robustness> {
        match (models, plant) {
            (Some(models), _) => Some(Robustness::on_models(models, self.law(gain), self.record.poles)),
            (None, KnownPlant::Fitted(plant)) => Some(Robustness::on_own_fit(plant, self.law(gain), self.record.poles)),
            (None, _) => None,
        }
    }
}

/// `models` are the process models, if they count.
pub fn examine(log: &LogFacts, models: Option<&ProcessCheck>, evidence: Evidence, origin: Origin) -> Examined {
    let (mut figures, of_measures) = judge(&evidence);
    let tuned = Tuned {
        gain: &evidence.problem.frit_gain(),
        wanted: &evidence.wanted(),
        is_vague: of_measures.iter().any(|doubt| matches!(doubt, Doubt::Spread { .. })),
        origin,
    };
    let robustness = log.robustness(tuned.gain, models, evidence.plant);
    let is_robust = robustness.as_ref().is_some_and(|robustness| robustness.is_sure);
    // Feedback pulls the wider fit towards the edge of stability. A mode that it really saw would show in what the
    // process models leave.
    let is_surely_stable = is_robust && models.is_some_and(ProcessCheck::leaves_white_noise);
    let predicted = own_prediction(&tuned, evidence.plant, &of_measures);
    let expected = predicted.as_ref().unwrap_or(tuned.wanted);
    let wider = log.wider_check(tuned.gain, expected).filter(|wider| !(is_surely_stable && wider.is_surely_unstable()));
    let mut found = Findings {
        start: (evidence.start == Start::Zero).then(|| look_at_start(log, &tuned)),
        suspect: suspects::find(&log.record, Some(&tuned)),
        is_lag_harmless: evidence.signals.states.len() == 1 && wider.as_ref().is_some_and(WiderCheck::is_surely_fair),
        process: models.map(|models| process_findings(log, models)).unwrap_or_default(),
        missing_states: missing_states(log, tuned.gain, expected, wider.as_ref(), models),
        out_of_reach: if of_measures.is_empty() { None } else { reach::check(&evidence) },
        too_short: too_short(log, &figures),
        of_margins: of_margins(robustness.as_ref(), wider.as_ref()),
        of_measures,
        ..before_tuning(log, evidence.start)
    };
    // A start that does no harm still leaves a residual, and that is no reason to doubt the gain.
    if found.is_start_harmless() && found.of_measures.iter().any(|doubt| matches!(doubt, Doubt::Misfit { .. })) {
        (figures, found.of_measures) = judge(&Evidence { start: Start::Unknown, ..evidence });
    }
    figures.wider_error = wider.as_ref().map(WiderCheck::error);
    figures.dead_time = models.and_then(ProcessCheck::dead_time);

    let doubts = found.standing();
    let is_unstable = doubts.iter().any(|doubt| matches!(doubt, Doubt::Unstable { .. }));
    if let Some(robustness) = &robustness {
        figures.set_margins(if is_unstable { Margins::UNSTABLE } else { robustness.margins });
    }
    Examined { figures, doubts, is_robust }
}

/// For a log that gives no gain: the fault that is likely to be the real cause.
pub fn likely_cause(log: &LogFacts, models: Option<&ProcessCheck>, start: Start) -> Option<Doubt> {
    let found = Findings {
        suspect: suspects::find(&log.record, None),
        process: models.map(|models| process_findings(log, models)).unwrap_or_default(),
        ..before_tuning(log, start)
    };
    let explains_a_refusal = |doubt: &Doubt| doubt.kind() == DoubtKind::TimeScale || !log.of_reading.contains(doubt);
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

fn process_findings(log: &LogFacts, models: &ProcessCheck) -> ProcessFindings {
    ProcessFindings {
        dead_time: models.dead_time_left_out(),
        has_one_sensor: log.record.signals.states.len() == 1,
        outdo_the_own_fit: models.outdoes_the_own_fit(),
        explain_all: models.explains_all(),
    }
}

/// Where the states' own fit already says that the wanted loop is missed, the question is only whether that fit is
/// right. So the other fits are then held against the loop that it predicts.
fn own_prediction(tuned: &Tuned, plant: KnownPlant, of_measures: &[Doubt]) -> Option<Spectrum> {
    let is_missed =
        of_measures.iter().any(|doubt| matches!(doubt, Doubt::PredictedError { .. } | Doubt::Unstable { .. }));
    match plant {
        KnownPlant::Fitted(plant) if is_missed => Some(tuned.wanted.of_loop(plant, tuned.gain)),
        _ => None,
    }
}

/// By the wider fit, or by process models that see more than the own fit does.
fn missing_states(
    log: &LogFacts,
    gain: &[f64],
    expected: &Spectrum,
    wider: Option<&WiderCheck>,
    models: Option<&ProcessCheck>,
) -> Option<Doubt> {
    let on_models =
        || models.filter(|models| models.outdoes_the_own_fit())?.error_beyond_limit(log.law(gain), expected);
    let error = wider.and_then(WiderCheck::error_beyond_limit).or_else(on_models)?;
    let is_to_blame = |&samples: &usize| samples > 1 && samples as f64 * fastest(log.record.poles) > PHASE_TO_BLAME;
    let dead_time = models.and_then(ProcessCheck::dead_time_left_out).filter(is_to_blame);
    Some(Doubt::MissingStates { error: Some(error), dead_time })
}

/// The wider fit may see a mode that no other model has, so its word on instability counts too.
fn of_margins(robustness: Option<&Robustness>, wider: Option<&WiderCheck>) -> Option<Doubt> {
    let doubt = robustness.and_then(|robustness| robustness.doubt.clone());
    if !matches!(doubt, Some(Doubt::Unstable { .. })) && wider.is_some_and(WiderCheck::is_surely_unstable) {
        return Some(Doubt::Unstable { on: TriedOn::WiderFit, has_wrong_sign: false });
    }
    doubt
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
        is_from_rest: log.record.is_from_rest,
    }
}
