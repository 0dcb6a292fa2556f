//! Process models: for each logged state, a gain, two stable poles, a zero and a dead time.
//!
//! They are fitted to the simulated response, and so share nothing with the states' own fit. Their dead time may be far
//! longer than the wider fit looks back.

mod choice;
mod closed_loop;
mod dead_time;
mod fastest_law;
mod form;
mod lags;
mod model;
mod output_error;
#[cfg(test)]
mod tests;
mod window;

use std::sync::OnceLock;

pub use choice::{CostRatio, ProcessFit};
pub use closed_loop::ProcessLoop;
pub use fastest_law::{Limits, fastest_law};
pub use model::{Explained, ProcessModel, margins_on};
use window::Window;

use super::{Pole, Signals};

/// Those of one record. Each is fitted when it is first asked for, since one that fails makes the others needless.
pub struct ProcessModels {
    window: Window,
    is_from_zero: bool,
    fits: Vec<OnceLock<Option<ProcessFit>>>,
}

impl ProcessModels {
    /// `wanted` has the reference model's poles. Unless the record `is_from_zero`, any initial state is allowed for.
    pub fn new(record: &Signals, wanted: &[Pole], is_from_zero: bool) -> Self {
        let window = Window::of(record, wanted);
        let is_from_zero = is_from_zero && window.starts_with_the_record();
        Self { window, is_from_zero, fits: record.states.iter().map(|_| OnceLock::new()).collect() }
    }

    /// Whether these are the models that [`new`](Self::new) gives for these too.
    pub fn suit(&self, record: &Signals, wanted: &[Pole], is_from_zero: bool) -> bool {
        let other = Self::new(record, wanted, is_from_zero);
        (&self.window, self.is_from_zero) == (&other.window, other.is_from_zero)
    }

    /// `None` if the record is too short, or a signal never moves.
    pub fn of_state(&self, record: &Signals, state: usize) -> Option<&ProcessFit> {
        self.fits[state].get_or_init(|| ProcessFit::of(record, state, &self.window, self.is_from_zero, 0.0)).as_ref()
    }

    /// Those of a lone sensor, fitted again to what is faster than `corner`, in radians a sample.
    pub fn above(&self, record: &Signals, corner: f64) -> Option<ProcessFit> {
        ProcessFit::of(record, 0, &self.window, self.is_from_zero, corner)
    }
}
