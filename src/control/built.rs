//! The states that a controller builds for itself. They follow from the log by definition, so no fit gives their rows.
//!
//! The integral leaves the setpoint r out. In service it sums T·(r − y), which is this integral and a signal from
//! outside, and that signal belongs to v. The gain is the same for both. With r in it, it would be no state of a plant
//! with one input.

use serde::{Deserialize, Serialize};

use super::Plant;

/// Logged states count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BuiltState {
    /// d(t) = (y(t) − y(t−1))/T of this logged state, and d(0) = 0.
    Derivative(usize),
    /// q(t+1) = q(t) − T·y(t) of this logged state, and q(0) = 0.
    Integral(usize),
    /// u(t − k). Before the record, u is at its operating point.
    PastInput(usize),
}

/// The states that follow the logged ones: the derivatives, the integrals, and then u(t−1), u(t−2) and so on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Built {
    pub states: Vec<BuiltState>,
    /// T. Past inputs do without it.
    pub period: f64,
}

impl BuiltState {
    /// An integral moves no other state, so it is no cause in a fit.
    pub fn is_integral(self) -> bool {
        matches!(self, Self::Integral(_))
    }
}

impl Built {
    pub fn new(derivatives: &[usize], integrals: &[usize], past_inputs: usize, period: f64) -> Self {
        let mut states: Vec<_> = derivatives.iter().copied().map(BuiltState::Derivative).collect();
        states.extend(integrals.iter().copied().map(BuiltState::Integral));
        states.extend((1..=past_inputs).map(BuiltState::PastInput));
        Self { states, period }
    }

    pub fn past_inputs(&self) -> usize {
        self.states.iter().filter(|state| matches!(state, BuiltState::PastInput(_))).count()
    }

    pub fn has_integral(&self) -> bool {
        self.states.iter().any(|state| state.is_integral())
    }

    /// How many rows back the derivatives and the past inputs reach.
    pub fn memory(&self) -> usize {
        let has_derivative = self.states.iter().any(|state| matches!(state, BuiltState::Derivative(_)));
        self.past_inputs().max(usize::from(has_derivative))
    }

    /// One of them, at each sample of a record.
    pub fn values(&self, state: BuiltState, input: &[f64], logged: &[Vec<f64>]) -> Vec<f64> {
        let samples = 0..input.len();
        match state {
            BuiltState::Derivative(of) => {
                samples.map(|t| (logged[of][t] - logged[of][t.saturating_sub(1)]) / self.period).collect()
            }
            BuiltState::Integral(of) => {
                let mut sums = vec![0.0; input.len()];
                for t in samples.skip(1) {
                    sums[t] = sums[t - 1] - self.period * logged[of][t - 1];
                }
                sums
            }
            BuiltState::PastInput(rows) => samples.map(|t| t.checked_sub(rows).map_or(0.0, |t| input[t])).collect(),
        }
    }

    /// A and B, from their rows for the logged states. Each of those has an entry for every state.
    pub(super) fn plant(&self, mut a: Vec<Vec<f64>>, mut b: Vec<f64>) -> Plant {
        let order = b.len() + self.states.len();
        let unit = |state: usize| (0..order).map(|j| f64::from(j == state)).collect::<Vec<_>>();
        for &state in &self.states {
            let own = b.len();
            let (row, of_input) = match state {
                BuiltState::Derivative(of) => {
                    let steps = a[of].iter().zip(unit(of)).map(|(next, now)| (next - now) / self.period);
                    (steps.collect(), b[of] / self.period)
                }
                BuiltState::Integral(of) => {
                    let mut row = unit(own);
                    row[of] = -self.period;
                    (row, 0.0)
                }
                BuiltState::PastInput(1) => (vec![0.0; order], 1.0),
                BuiltState::PastInput(_) => (unit(own - 1), 0.0),
            };
            a.push(row);
            b.push(of_input);
        }
        Plant { a, b }
    }

    /// What a push on the logged states does to every state. A derivative feels it at once.
    pub(super) fn push(&self, mut weights: Vec<f64>) -> Vec<f64> {
        for &state in &self.states {
            weights.push(if let BuiltState::Derivative(of) = state { weights[of] / self.period } else { 0.0 });
        }
        weights
    }
}
