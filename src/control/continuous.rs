//! Transfer functions in s, sampled with a zero-order hold.

use super::poles::roots_in_z;
use super::stability::STRICT;
use super::{MAX_ORDER, Plant, Pole};
use crate::error::{Result, require};

/// It is kept as states, because the coefficients of a fast-sampled function in z lose its poles.
#[derive(Clone, Debug)]
pub struct HeldFunction {
    plant: Plant,
    /// The output's weight on each state, and on the input.
    output: Vec<f64>,
    direct: f64,
}

impl HeldFunction {
    /// Coefficients run from the highest power of s down, and the first of the denominator is not zero.
    pub fn new(numerator: &[f64], denominator: &[f64], period: f64) -> Result<Self> {
        let order = denominator.len() - 1;
        require!(order <= MAX_ORDER, "the denominator has degree {order}; the limit in s is {MAX_ORDER}");
        require!(
            numerator.len() <= denominator.len(),
            "the reference model is improper: the numerator has degree {} and the denominator {order}",
            numerator.len() - 1
        );
        let monic = |coefficients: &[f64]| coefficients.iter().map(|c| c / denominator[0]).collect::<Vec<_>>();
        let numerator = [vec![0.0; order + 1 - numerator.len()], monic(numerator)].concat();
        let denominator = monic(denominator);
        // The controllable canonical form.
        let entry = |i: usize, j: usize| if i == 0 { -denominator[j + 1] } else { f64::from(j + 1 == i) };
        let a: Vec<Vec<_>> = (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect();
        let (a, b) = super::hold::sampled(&a, &(0..order).map(|i| f64::from(i == 0)).collect::<Vec<_>>(), period)?;
        let plant = Plant { a, b };
        require!(
            order == 0 || plant.pole_outside(&vec![0.0; order], STRICT).is_none(),
            "the reference model is unstable: it has a pole that is not in the left half of the s-plane"
        );
        let output = (1..=order).map(|k| numerator[k] - numerator[0] * denominator[k]).collect();
        Ok(Self { plant, output, direct: numerator[0] })
    }

    /// In z.
    pub(super) fn poles(&self) -> Vec<Pole> {
        match self.plant.order() {
            0 => Vec::new(),
            order => roots_in_z(self.plant.characteristic(&vec![0.0; order])),
        }
    }

    pub(super) fn response_at(&self, z: Pole) -> Pole {
        let states = if self.output.is_empty() { Vec::new() } else { self.plant.response_at(&[], z) };
        states.iter().zip(&self.output).map(|(state, weight)| state * weight).sum::<Pole>() + self.direct
    }

    pub(super) fn free_responses(&self, samples: usize) -> Vec<Vec<f64>> {
        self.plant.free_responses(&[], self.output.clone(), samples)
    }

    /// The response to a signal, from rest.
    pub fn filter(&self, input: &[f64]) -> Vec<f64> {
        let mut output: Vec<_> = input.iter().map(|u| self.direct * u).collect();
        for (state, weight) in self.plant.simulate(&[], input, None).states.iter().zip(&self.output) {
            output.iter_mut().zip(state).for_each(|(y, x)| *y += weight * x);
        }
        output
    }
}
