//! What is looked at in a log that is tuned by its `peak`.
//!
//! That law rests on process models, so nothing that the states' own fit says of the plant or of the loop applies. What
//! is left is the file, the clock, the way that the plant was driven, and damaged samples.

use super::process::{LEAST_EXPLAINED, NEARLY_ALL};
use super::suspects::{self, Suspected, WINDOW};
use super::{Doubt, Fault, LogFacts, only_feedback, setpoint, uninformed};
use crate::control::{ProcessFit, Start};

/// A pole that smooths over a few samples only.
const BRISK: f64 = 0.7;

/// `start` is what the models took it to be.
pub fn doubts(log: &LogFacts, start: Start, fit: Option<&ProcessFit>) -> Vec<Doubt> {
    let fit = fit.filter(|fit| fit.explained >= LEAST_EXPLAINED);
    let mut doubts = log.of_reading.to_vec();
    if let Some(of_drive) = of_drive(log, start, fit) {
        doubts.push(of_drive);
        return doubts;
    }
    let dead_time = fit.filter(|fit| fit.has_dead_time).map_or(0, |fit| fit.best.dead_time);
    let find = |log: &Suspected| suspects::find_behind(dead_time, log, |fault| is_damage(fault, fit));
    // Smoothed to the speed of the loop, a leap leaves the trials nothing to see, but it spoils the process models.
    let poles = [log.record.poles[0], BRISK.into()];
    let leap = find(&Suspected { poles: &poles, ..log.record }).filter(is_a_leap);
    doubts.extend(leap.or_else(|| suspects::find_clipped_sensor(&log.record)).or_else(|| find(&log.record)));
    if start == Start::Unknown {
        doubts.extend(uninformed::check(log.record.signals));
    }
    doubts
}

fn of_drive(log: &LogFacts, start: Start, fit: Option<&ProcessFit>) -> Option<Doubt> {
    let stretch = log.record.signals.liveliest(WINDOW);
    let is_from_zero = start == Start::Zero && stretch.start == 0;
    let signals = log.record.signals.part(stretch);
    // An error r − y answers at once, so a state that waits is none.
    let logged_error = setpoint::find_error(&signals, log.record.labels).filter(|_| !waits(fit));
    logged_error.or_else(|| only_feedback::check(&signals, is_from_zero))
}

fn is_a_leap(doubt: &Doubt) -> bool {
    matches!(doubt, Doubt::Suspect { fault: Fault::Code { .. } | Fault::Wrap { .. }, .. })
}

fn waits(fit: Option<&ProcessFit>) -> bool {
    fit.is_some_and(|fit| fit.has_dead_time)
}

fn is_damage(fault: &Fault, fit: Option<&ProcessFit>) -> bool {
    match fault {
        // They are a part of the model.
        Fault::Lag { .. } | Fault::InputShift { rows: 1.. } => false,
        // An input that is logged late hides some of the dead time, but the states cannot both run ahead of it and wait.
        Fault::InputShift { .. } => !waits(fit),
        Fault::Saturation { .. } | Fault::Clipped { .. } => {
            !fit.is_some_and(|fit| fit.explained > NEARLY_ALL || fit.leaves_white_noise)
        }
        Fault::Held { .. } | Fault::Wrap { .. } | Fault::Code { .. } => true,
    }
}
