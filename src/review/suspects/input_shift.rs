//! An input that is logged in another row than the states that it was computed from.
//!
//! A loop that applies u, steps the plant and then logs both writes u(t) beside x(t+1).

use super::trial::{Bench, Finding, largest_step};
use crate::review::Fault;

pub const LONGEST_SHIFT: usize = 3;
const FACTOR: f64 = 1.5;

pub fn find(bench: &Bench) -> Option<Finding> {
    let input = &bench.signals.input;
    let shifted =
        |rows: isize| (0..input.len()).map(|t| input[t.saturating_add_signed(-rows).min(input.len() - 1)]).collect();
    let shifts = (-LONGEST_SHIFT.cast_signed()..=LONGEST_SHIFT.cast_signed()).filter(|&rows| rows != 0);
    let trials = shifts.filter_map(|rows| Some((rows, bench.trial_with(0, shifted(rows))?)));
    let (rows, trial) = trials.max_by(|(_, a), (_, b)| a.factor.total_cmp(&b.factor))?;
    let sample = bench.samples.start + largest_step(input);
    (trial.factor > FACTOR).then_some(Finding { fault: Fault::InputShift { rows }, signal: 0, sample, trial })
}
