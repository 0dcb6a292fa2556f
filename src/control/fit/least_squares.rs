//! The plain least-squares fit. Sensor noise biases it.

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;

use super::fitted::Fitted;
use crate::control::{Plant, Signals};
use crate::error::{Result, input, require};
use crate::exact::{Dyadic, dot};

impl Signals {
    /// The A and B that minimize Σ‖x(t+1) − Ax(t) − Bu(t)‖₂². It is solved exactly, so every machine finds the same.
    /// `pushes` are further causes, with a value for each step.
    pub fn fit_least_squares(&self, pushes: &[Vec<f64>]) -> Result<Fitted> {
        let order = self.states.len();
        let steps = self.input.len().saturating_sub(1);
        require!(steps > order + pushes.len(), "too few samples: {} cannot give A and B", self.input.len());
        let causes: Vec<_> =
            pushes.iter().chain(&self.states).chain([&self.input]).map(|signal| &signal[..steps]).collect();
        let columns: Vec<_> = causes.iter().copied().chain(self.states.iter().map(|state| &state[1..])).collect();
        let inner =
            |a: &[f64], b: &[f64]| dot(a.iter().copied().zip(b.iter().copied())).over(&Dyadic::whole(1)).reduced();
        let mut rows: Vec<Vec<BigRational>> =
            causes.par_iter().map(|cause| columns.iter().map(|column| inner(cause, column)).collect()).collect();
        let squares: Vec<_> = (0..causes.len()).map(|k| rows[k][k].clone()).collect();
        // Gauss and Jordan's elimination. A pivot over its first value is the squared sine of the angle to the earlier signals.
        for k in 0..causes.len() {
            let pivot = rows[k][k].clone();
            require!(
                !pivot.is_zero() && (&pivot / &squares[k]).to_f64() > Some(1e-24),
                "{} is zero or a combination of the other signals; excite the plant with a signal of its own, such as a PRBS",
                if k + 1 < causes.len() { format!("x{}", k + 1 - pushes.len()) } else { "the input".into() }
            );
            let unit: Vec<_> = rows[k].iter().map(|entry| entry / &pivot).collect();
            for row in &mut rows {
                let factor = row[k].clone();
                row.iter_mut().zip(&unit).skip(k).for_each(|(entry, unit)| *entry -= &factor * unit);
            }
            rows[k] = unit;
        }
        let entry = |state: usize, cause: usize| {
            rows[cause][causes.len() + state]
                .to_f64()
                .filter(|entry| entry.is_finite())
                .ok_or_else(|| input!("A or B is too large for a double"))
        };
        let weights = |cause: usize| (0..order).map(|state| entry(state, cause)).collect::<Result<Vec<_>>>();
        let a = (0..order).map(|i| (0..order).map(|j| entry(i, pushes.len() + j)).collect()).collect::<Result<_>>()?;
        let plant = Plant::new(a, weights(causes.len() - 1)?)?;
        Ok(Fitted { plant, pushes: (0..pushes.len()).map(weights).collect::<Result<_>>()? })
    }
}
