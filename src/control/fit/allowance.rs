//! What a fit allows for, beside the states and the input.

use crate::control::Signals;

/// The default allows for nothing: the record starts from zero, and every step obeys x(t+1) = Ax(t) + Bu(t).
#[derive(Clone, Default)]
pub struct Allowance {
    /// Known signals that also push the states, such as a constant. Each has a value for every step.
    pub pushes: Vec<Vec<f64>>,
    /// The steps that need not obey the equation, in rising order. Step t leads from sample t to the next.
    pub skipped: Vec<usize>,
}

impl Allowance {
    /// A constant takes up any load on the plant and any offset of a signal. The first steps are skipped if their built
    /// states reach back to before the record.
    pub fn for_any_start(record: &Signals) -> Self {
        let steps = record.input.len().saturating_sub(1);
        Self { pushes: vec![vec![1.0; steps]], skipped: (0..record.built.memory().min(steps)).collect() }
    }

    /// Skips the steps to and from these samples, and so many more for the built states that remember them.
    pub fn without_samples(self, samples: &[usize], memory: usize) -> Self {
        self.without_steps(samples.iter().flat_map(|&sample| sample.saturating_sub(1)..=sample + memory))
    }

    pub fn without_steps(mut self, steps: impl IntoIterator<Item = usize>) -> Self {
        self.skipped.extend(steps);
        self.skipped.sort_unstable();
        self.skipped.dedup();
        self
    }

    /// The equation holds at each step, so it still does where some steps are zero on both sides.
    pub(super) fn masked(&self, mut column: Vec<f64>) -> Vec<f64> {
        for &step in &self.skipped {
            if let Some(value) = column.get_mut(step) {
                *value = 0.0;
            }
        }
        column
    }
}
