//! The usual faults of a record, which can leave all three measures small.
//!
//! A suspect is a way to mend the record. A plant is fitted with and without the mending, and the suspect is named if
//! the residual falls by a large factor, and the tuned loop changes. The record itself stays as it is.

mod clipping;
mod fault_code;
mod friction;
mod held;
mod input_shift;
mod lag;
mod saturation;
mod trial;
mod wrap;

use super::opinion::Tuned;
use super::{Doubt, Fault, Labels};
use crate::control::{Pole, Signals};
use friction::Friction;
pub(super) use input_shift::LONGEST_SHIFT;
pub(super) use trial::WINDOW;
use trial::{Bench, Finding};

/// A fault is harmless if it moves the tuned loop's response by less than this share.
const HARMLESS: f64 = 0.01;

/// A log under suspicion.
pub struct Suspected<'a> {
    pub signals: &'a Signals,
    pub labels: &'a Labels,
    /// What was subtracted from u and from each state. It is empty if nothing was.
    pub offsets: &'a [f64],
    /// Whether those are the levels of a rest.
    pub is_from_rest: bool,
    /// Of the reference model.
    pub poles: &'a [Pole],
}

/// The fault that explains the record best, if any does. With no gain, every fault counts as harmful.
pub fn find(log: &Suspected, tuned: Option<&Tuned>) -> Option<Doubt> {
    find_among(log, tuned, |_| true, 0)
}

/// The same among some kinds of fault, for a plant with a known dead time. The trials' fits have none, and would leave so
/// much that no mending could show, so the input is delayed for them.
pub(super) fn find_behind(dead_time: usize, log: &Suspected, counts: impl Fn(&Fault) -> bool) -> Option<Doubt> {
    let mut signals = log.signals.clone();
    signals.input = (0..signals.input.len()).map(|t| log.signals.input[t.saturating_sub(dead_time)]).collect();
    find_among(&Suspected { signals: &signals, ..*log }, None, counts, dead_time)
}

/// A lone sensor that is plainly clipped, even if no trial can show it.
pub(super) fn find_clipped_sensor(log: &Suspected) -> Option<Doubt> {
    let (fault, sample) = clipping::find_by_looks(&log.signals.states[0])?;
    let fault = fault.raised_by(log.offsets.get(1).copied().unwrap_or(0.0));
    Some(Doubt::Suspect { fault, signal: log.labels.signal(1), row: log.labels.row(sample), factor: 1.0 })
}

/// The log's input has been delayed by so many samples.
fn find_among(log: &Suspected, tuned: Option<&Tuned>, counts: impl Fn(&Fault) -> bool, delay: usize) -> Option<Doubt> {
    let signals = log.signals;
    // With few samples for each coefficient, any mending may fit by chance.
    if signals.input.len() < 5 * (signals.order() + 2) {
        return None;
    }
    let is_harmful = |finding: &Finding| {
        counts(&finding.fault) && tuned.is_none_or(|tuned| finding.trial.change(tuned.gain, tuned.wanted) > HARMLESS)
    };
    let best = |findings: Vec<Finding>| {
        findings.into_iter().filter(is_harmful).max_by(|a, b| a.trial.factor.total_cmp(&b.trial.factor))
    };

    // The first three show in the samples themselves, and would mislead the others.
    let leap = match fault_code::find(signals, log.poles) {
        Some(lone @ Finding { fault: Fault::Code { count: 1, .. }, .. }) => Some(lone),
        code => simpler_unless_beaten(code, best(wrap::find(signals, log.poles))),
    };
    if let Some(leap) = leap.filter(is_harmful) {
        return Some(doubt(leap, log, delay));
    }
    let finding = Bench::at_liveliest(signals, log.poles).and_then(|bench| {
        best(held::find(&bench)).or_else(|| {
            let mut findings = clipping::find(signals, log.poles);
            findings.extend(saturation::find(&bench));
            findings.extend(simpler_unless_beaten(input_shift::find(&bench), lag::find(&bench, tuned)));
            best(findings)
        })
    });
    let friction = tuned.and_then(|tuned| friction::find(signals, log.offsets, log.is_from_rest, log.poles, tuned));
    match friction.filter(|friction| finding.as_ref().is_none_or(|other| other.trial.factor < friction.factor)) {
        Some(Friction { speed, force, distance, .. }) => {
            Some(Doubt::Friction { speed: log.labels.state(speed), force, distance })
        }
        None => finding.map(|finding| doubt(finding, log, delay)),
    }
}

fn doubt(finding: Finding, log: &Suspected, delay: usize) -> Doubt {
    Doubt::Suspect {
        fault: finding.fault.raised_by(log.offsets.get(finding.signal).copied().unwrap_or(0.0)),
        signal: log.labels.signal(finding.signal),
        row: log.labels.row(finding.sample.saturating_sub(if finding.signal == 0 { delay } else { 0 })),
        factor: finding.trial.factor,
    }
}

/// Two faults may give the same record: a short leap is also a wrap there and back, and a delay of every state is also
/// a shift of the input.
fn simpler_unless_beaten(simpler: Option<Finding>, other: Option<Finding>) -> Option<Finding> {
    let to_beat = simpler.as_ref().map_or(0.0, |simpler| 1.5 * simpler.trial.factor);
    other.filter(|other| other.trial.factor > to_beat).or(simpler)
}
