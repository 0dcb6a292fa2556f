//! Discrete-time transfer functions.

use super::Pole;
use super::poles::{roots_in_z, value_at};
use super::stability::{STRICT, largest_root_outside};
use crate::error::{Result, input, require};
use crate::exact::Dyadic;

/// The stability test's precision is chosen for this.
const MAX_DEGREE: usize = 32;

/// A proper, stable ratio of polynomials in z.
#[derive(Clone, Debug)]
pub struct TransferFunction {
    /// As long as the denominator.
    numerator: Vec<f64>,
    denominator: Vec<f64>,
}

impl TransferFunction {
    /// Coefficients run from the highest power of z down, as in MATLAB's `tf`.
    pub fn new(numerator: &[f64], denominator: &[f64]) -> Result<Self> {
        let trimmed = |coefficients: &[f64]| coefficients.iter().copied().skip_while(|&c| c == 0.0).collect::<Vec<_>>();
        let numerator = trimmed(numerator);
        let denominator = trimmed(denominator);
        require!(!denominator.is_empty(), "the denominator is zero");
        let degree = denominator.len() - 1;
        require!(degree <= MAX_DEGREE, "the denominator has degree {degree}; the limit is {MAX_DEGREE}");
        require!(
            numerator.len() <= denominator.len(),
            "the reference model is improper, so it would need future samples: \
             the numerator has degree {} and the denominator {degree}",
            numerator.len() - 1
        );
        let exact: Vec<_> = denominator.iter().map(|&c| Dyadic::from(c)).collect();
        if let Some(radius) = largest_root_outside(&exact, STRICT) {
            let rounding = if radius < 1.05 { "; if they are rounded, give more digits" } else { "" };
            return Err(input!(
                "the reference model is unstable: it has a pole of magnitude {radius:.4}, and all must lie inside \
                 the unit circle. The coefficients are those of z, from the highest power down{rounding}. \
                 A continuous model, in the s-plane, is written as transfer = [\"1/(2 s + 1)\"]"
            ));
        }
        Ok(Self { numerator: [vec![0.0; denominator.len() - numerator.len()], numerator].concat(), denominator })
    }

    pub(super) fn poles(&self) -> Vec<Pole> {
        roots_in_z(self.denominator.iter().map(|&coefficient| Dyadic::from(coefficient)).collect())
    }

    pub(super) fn response_at(&self, z: Pole) -> Pole {
        value_at(&self.numerator, z) / value_at(&self.denominator, z)
    }

    /// Signals that span its responses to an initial state: those of 1/denominator to an impulse and to its differences.
    /// Shifted impulses would span the same, but fast sampling makes their responses nearly equal.
    pub(super) fn free_responses(&self, samples: usize) -> Vec<Vec<f64>> {
        let mut all_pole = Self { numerator: vec![1.0], denominator: self.denominator.clone() };
        let mut impulse = vec![0.0; samples];
        impulse[0] = 1.0;
        let mut responses = Vec::new();
        for _ in 1..self.denominator.len() {
            responses.push(all_pole.filter(&impulse));
            all_pole.numerator.push(0.0);
            (1..all_pole.numerator.len()).rev().for_each(|k| all_pole.numerator[k] -= all_pole.numerator[k - 1]);
        }
        responses
    }

    /// The response to a signal, from rest.
    pub fn filter(&self, input: &[f64]) -> Vec<f64> {
        let mut output: Vec<f64> = Vec::with_capacity(input.len());
        for t in 0..input.len() {
            let driven: f64 = self.numerator.iter().zip(input[..=t].iter().rev()).map(|(b, u)| b * u).sum();
            let fed_back: f64 = self.denominator[1..].iter().zip(output.iter().rev()).map(|(a, y)| a * y).sum();
            output.push((driven - fed_back) / self.denominator[0]);
        }
        output
    }
}
