//! The plain least-squares fit. Sensor noise biases it.

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;

use super::allowance::Allowance;
use super::fitted::Fitted;
use crate::control::{BuiltState, Plant, Signals};
use crate::error::{Result, input, require};
use crate::exact::{Dyadic, dot};

impl Signals {
    /// The A and B that minimize Σ‖x(t+1) − Ax(t) − Bu(t)‖₂². It is solved exactly, so every machine finds the same.
    pub fn fit_least_squares(&self, allowance: &Allowance) -> Result<Fitted> {
        let pushes = allowance.pushes.len();
        let steps = self.input.len().saturating_sub(1);
        require!(steps > self.order() + pushes, "too few samples: {} cannot give A and B", self.input.len());
        let every_state = self.every_state();
        let states = self.causes();
        let mut signals: Vec<&[f64]> = allowance.pushes.iter().map(|push| &push[..]).collect();
        signals.extend(states.iter().map(|&state| &every_state[state][..]));
        signals.push(&self.input);
        let causes: Vec<_> = signals.iter().map(|signal| allowance.masked(signal[..steps].to_vec())).collect();
        let columns: Vec<&[f64]> =
            causes.iter().map(|cause| &cause[..]).chain(self.states.iter().map(|state| &state[1..])).collect();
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
                "{}",
                self.why_dependent(states.get(k.saturating_sub(pushes)).copied())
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
        let logged = self.states.len();
        let weights = |cause: usize| (0..logged).map(|state| entry(state, cause)).collect::<Result<Vec<_>>>();
        let mut a = vec![vec![0.0; self.order()]; logged];
        for (i, row) in a.iter_mut().enumerate() {
            for (cause, &j) in states.iter().enumerate() {
                row[j] = entry(i, pushes + cause)?;
            }
        }
        let Plant { a, b } = self.built.plant(a, weights(causes.len() - 1)?);
        let pushes = (0..pushes).map(|push| Ok(self.built.push(weights(push)?))).collect::<Result<_>>()?;
        Ok(Fitted { plant: Plant::new(a, b)?, pushes })
    }

    /// About a state, or else about the input.
    fn why_dependent(&self, state: Option<usize>) -> String {
        let built = state.and_then(|state| self.built.states.get(state.checked_sub(self.states.len())?));
        let name = match (built, state) {
            (Some(BuiltState::PastInput(rows)), _) => format!("u(t-{rows})"),
            (Some(BuiltState::Derivative(of)), _) => format!("the derivative of x{}", of + 1),
            (_, Some(state)) => format!("x{}", state + 1),
            (_, None) => "the input".into(),
        };
        let fewer = if built.is_some() { "build fewer states if the plant has no such lag, or " } else { "" };
        format!(
            "{name} is zero or a combination of the other signals; {fewer}excite the plant with a signal of its own, \
             such as a PRBS"
        )
    }
}
