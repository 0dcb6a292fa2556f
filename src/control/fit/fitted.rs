//! A fitted plant, and the states that it gives under a record's input.

use super::allowance::Allowance;
use crate::control::{MAX_ORDER, Plant, Pole, Signals, Start};

#[derive(Clone)]
pub struct Fitted {
    pub plant: Plant,
    /// For each push of the allowance, its weight on each state.
    pub pushes: Vec<Vec<f64>>,
}

/// The states of a fitted plant under a record's input.
pub struct Simulated {
    pub states: Vec<Vec<f64>>,
    /// Whether feedback held them to the record.
    pub is_held: bool,
}

impl Fitted {
    /// The input that would undo a push, as far as this state goes.
    pub fn input_against(&self, push: usize, state: usize) -> f64 {
        -self.pushes[push][state] / self.plant.b[state]
    }

    /// The states x̂ under the record's input. The plant is controllable.
    ///
    /// An error of the fit would build up in a plant that does not settle within the record, so such a one is held.
    pub(super) fn response(&self, record: &Signals, allowance: &Allowance, wanted: &[Pole]) -> Option<Simulated> {
        self.response_from(self.start(), record, allowance, wanted)
    }

    /// The same from the record's first row, if the start is unknown.
    pub fn response_from(
        &self,
        start: Start,
        record: &Signals,
        allowance: &Allowance,
        wanted: &[Pole],
    ) -> Option<Simulated> {
        let is_held = !self.plant.part(&record.causes()).has_poles_within(1.0 - 1.0 / record.input.len() as f64);
        let gain = if is_held { self.holding_gain(wanted)? } else { Vec::new() };
        Some(Simulated { states: self.simulate(start, record, allowance, &gain), is_held })
    }

    /// The same, held to the record by feedback on x̂ − x, which is zero if the fit is exact. The feedback has the wanted
    /// poles, so what is left of x̂ − x is the error that the tuned loop would not correct.
    pub fn held_response(&self, record: &Signals, allowance: &Allowance, wanted: &[Pole]) -> Option<Vec<Vec<f64>>> {
        Some(self.simulate(self.start(), record, allowance, &self.holding_gain(wanted)?))
    }

    /// A fit with pushes assumes nothing of the start.
    fn start(&self) -> Start {
        if self.pushes.is_empty() { Start::Zero } else { Start::Unknown }
    }

    fn holding_gain(&self, wanted: &[Pole]) -> Option<Vec<f64>> {
        self.plant.place(wanted).or_else(|_| self.plant.place(&as_fast_as(wanted, self.plant.order()))).ok()
    }

    fn simulate(&self, start: Start, record: &Signals, allowance: &Allowance, gain: &[f64]) -> Vec<Vec<f64>> {
        let Plant { a, b } = &self.plant;
        let inner = |row: &[f64], x: &[f64]| row.iter().zip(x).map(|(a, x)| a * x).sum::<f64>();
        let measured = record.every_state();
        let mut states = vec![Vec::with_capacity(record.input.len()); b.len()];
        let mut state = [0.0; MAX_ORDER];
        let mut skipped = allowance.skipped.iter().peekable();
        for (t, &input) in record.input.iter().enumerate() {
            // Where the equation does not say how the plant got here, the record does.
            let is_restart = if t == 0 { start == Start::Unknown } else { skipped.next_if_eq(&&(t - 1)).is_some() };
            if is_restart {
                state.iter_mut().zip(&measured).for_each(|(x, measured)| *x = measured[t]);
            }
            states.iter_mut().zip(state).for_each(|(column, x)| column.push(x));

            let drive = measured.iter().zip(gain).fold(input, |v, (measured, entry)| v - entry * measured[t]);
            let u = inner(gain, &state) + drive;
            let before = state;
            for ((x, row), b) in state.iter_mut().zip(a).zip(b) {
                *x = inner(row, &before) + b * u;
            }
            for (weights, push) in self.pushes.iter().zip(&allowance.pushes) {
                let value = push.get(t).unwrap_or(&0.0);
                state.iter_mut().zip(weights).for_each(|(x, weight)| *x += weight * value);
            }
        }
        states
    }
}

/// So many equal real poles, for a reference model that has another number of them. They have its mean decay.
pub(super) fn as_fast_as(wanted: &[Pole], order: usize) -> Vec<Pole> {
    let mean = wanted.iter().map(|pole| pole.norm_sqr().sqrt()).sum::<f64>() / wanted.len().max(1) as f64;
    vec![Pole::new(mean.min(1.0 - 1e-9), 0.0); order]
}
