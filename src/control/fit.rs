//! A plant fitted to a record by least squares.

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;

use super::{Plant, Signals};
use crate::error::{Result, input, require};
use crate::exact::{Dyadic, dot};

impl Signals {
    /// The A and B that minimize Σ‖x(t+1) − Ax(t) − Bu(t)‖₂². It is solved exactly, so every machine finds the same.
    pub fn fit(&self) -> Result<Plant> {
        let (order, steps) = (self.states.len(), self.input.len().saturating_sub(1));
        require!(steps > order, "too few samples: {} cannot give A and B", self.input.len());
        let causes: Vec<_> = self.states.iter().chain([&self.input]).map(|signal| &signal[..steps]).collect();
        let columns: Vec<_> = causes.iter().copied().chain(self.states.iter().map(|state| &state[1..])).collect();
        let inner =
            |a: &[f64], b: &[f64]| dot(a.iter().copied().zip(b.iter().copied())).over(&Dyadic::whole(1)).reduced();
        let mut rows: Vec<Vec<BigRational>> =
            causes.par_iter().map(|cause| columns.iter().map(|column| inner(cause, column)).collect()).collect();
        let squares: Vec<_> = (0..=order).map(|k| rows[k][k].clone()).collect();
        // Gauss and Jordan's elimination. A pivot over its first value is the squared sine of the angle to the earlier signals.
        for k in 0..=order {
            let pivot = rows[k][k].clone();
            require!(
                !pivot.is_zero() && (&pivot / &squares[k]).to_f64() > Some(1e-24),
                "{} is zero or a combination of the other signals; excite the plant with a signal of its own, such as a PRBS",
                if k < order { format!("x{}", k + 1) } else { "the input".into() }
            );
            let unit: Vec<_> = rows[k].iter().map(|entry| entry / &pivot).collect();
            for row in &mut rows {
                let factor = row[k].clone();
                row.iter_mut().zip(&unit).skip(k).for_each(|(entry, unit)| *entry -= &factor * unit);
            }
            rows[k] = unit;
        }
        let entry = |state: usize, cause: usize| {
            rows[cause][order + 1 + state]
                .to_f64()
                .filter(|entry| entry.is_finite())
                .ok_or_else(|| input!("A or B is too large for a double"))
        };
        let a = (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect::<Result<_>>()?;
        Plant::new(a, (0..order).map(|i| entry(i, order)).collect::<Result<_>>()?)
    }

    /// ‖x̂ − x‖₂ / ‖x‖₂, where x̂ is the plant's response to this record's input.
    ///
    /// An error of the fit would build up in a plant that does not settle within the record. Such a one is
    /// held to the record by the feedback `gain` on x̂ − x, which is zero if the fit is exact.
    pub fn distance_from(&self, plant: &Plant, gain: &[f64]) -> f64 {
        let settles = plant.pole_outside(&vec![0.0; gain.len()], 1.0 - 1.0 / self.input.len() as f64).is_none();
        let gain = if settles { &[] } else { gain };
        let drive =
            |t: usize| self.input[t] - gain.iter().zip(&self.states).map(|(f, state)| f * state[t]).sum::<f64>();
        let response = plant.simulate(gain, &(0..self.input.len()).map(drive).collect::<Vec<_>>(), None).states;
        let peak = self.states.iter().flatten().fold(0.0, |peak: f64, x| peak.max(x.abs()));
        let pairs = response.iter().flatten().zip(self.states.iter().flatten());
        let (error, size) = pairs.fold((0.0, 0.0), |(error, size), (fitted, x)| {
            (error + ((fitted - x) / peak).powi(2), size + (x / peak).powi(2))
        });
        Some(f64::sqrt(error / size)).filter(|distance| !distance.is_nan()).unwrap_or(f64::INFINITY)
    }
}
