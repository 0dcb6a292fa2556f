//! The loop that a gain closes around the wider fit.

use nalgebra::DMatrix;

use super::WiderFit;
use crate::control::{BuiltState, Law, Pole};

pub struct WiderLoop<'a> {
    pub fit: &'a WiderFit,
    pub law: Law<'a>,
}

/// All that the loop remembers at the time t.
struct Memory {
    /// The logged states at t, at t − 1 and so on, a row after the other.
    states: Vec<f64>,
    /// u at t − 1, at t − 2 and so on.
    inputs: Vec<f64>,
    integral: f64,
}

impl WiderLoop<'_> {
    /// Those that are not inside the unit circle. `None` if they cannot be found.
    pub fn unstable_poles(&self) -> Option<Vec<Pole>> {
        let Memory { states, inputs, .. } = self.at_rest();
        let size = states.len() + inputs.len() + 1;
        let mut transition = DMatrix::zeros(size, size);
        for column in 0..size {
            let unit: Vec<_> = (0..size).map(|row| f64::from(row == column)).collect();
            let (of_states, of_inputs) = unit[..size - 1].split_at(states.len());
            let mut memory =
                Memory { states: of_states.to_vec(), inputs: of_inputs.to_vec(), integral: unit[size - 1] };
            self.step(&mut memory, 0.0);
            transition.set_column(column, &[memory.states, memory.inputs, vec![memory.integral]].concat().into());
        }
        if !transition.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        nalgebra::linalg::balancing::balance_parlett_reinsch(&mut transition);
        let poles = transition.try_schur(1e-12, 100 * size)?.complex_eigenvalues();
        Some(poles.iter().copied().filter(|pole| pole.norm_sqr() >= 1.0).collect())
    }

    /// The logged states under v, from rest.
    pub fn response(&self, excitation: &[f64]) -> Vec<Vec<f64>> {
        let mut memory = self.at_rest();
        let mut states = vec![Vec::with_capacity(excitation.len()); self.fit.logged()];
        for &v in excitation {
            states.iter_mut().zip(&memory.states).for_each(|(state, &value)| state.push(value));
            self.step(&mut memory, v);
        }
        states
    }

    fn at_rest(&self) -> Memory {
        let rows = self.fit.lags.max(self.law.built.memory() + 1);
        Memory { states: vec![0.0; rows * self.fit.logged()], inputs: vec![0.0; rows], integral: 0.0 }
    }

    fn step(&self, Memory { states, inputs, integral }: &mut Memory, v: f64) {
        let logged = self.fit.logged();
        let period = self.law.built.period;
        let mut input = v + self.law.on_logged().iter().zip(&*states).map(|(entry, y)| entry * y).sum::<f64>();
        let mut next_integral = 0.0;
        for (state, entry) in self.law.on_built() {
            match state {
                BuiltState::Derivative(of) => input += entry * (states[of] - states[logged + of]) / period,
                BuiltState::Integral(of) => {
                    input += entry * *integral;
                    next_integral = *integral - period * states[of];
                }
                BuiltState::PastInput(rows) => input += entry * inputs[rows - 1],
            }
        }
        *integral = next_integral;
        inputs.rotate_right(1);
        inputs[0] = input;

        let mut next = vec![0.0; logged];
        for (state, sum) in next.iter_mut().enumerate() {
            for (lag, row) in (1..=self.fit.lags).zip(states.chunks(logged)) {
                let causes = row.iter().chain([&inputs[lag - 1]]).enumerate();
                *sum += causes.map(|(signal, value)| self.fit.weight(state, signal, lag) * value).sum::<f64>();
            }
        }
        states.rotate_right(logged);
        states[..logged].copy_from_slice(&next);
    }
}
