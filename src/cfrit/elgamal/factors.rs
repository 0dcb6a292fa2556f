//! The quantized factors of the terms, which both engines start from.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;

use super::Circuit;
use crate::cfrit::DataScale;
use crate::control::Problem;
use crate::crypto::{Gamma, Quantizer};
use crate::exact::{Dyadic, Minors};

/// A problem at one γ. E and W are quantized on demand, so this is small whatever N is.
pub struct Factors<'a> {
    pub(super) problem: &'a Problem,
    pub(super) circuit: Circuit,
    pub(super) gamma: &'a BigUint,
    /// Ψ, row by row.
    pub gram: Vec<BigInt>,
    /// 1 / det Ψ.
    pub inverse_determinant: BigInt,
    quantizer: Quantizer<'a>,
    shift: i64,
}

impl<'a> Factors<'a> {
    pub fn new(problem: &'a Problem, circuit: Circuit, scale: DataScale, gamma: &'a Gamma) -> Self {
        let quantizer = Quantizer::new(gamma);
        let shift = i64::from(scale.exponent());
        let determinant = problem.determinant.shifted(2 * shift * problem.order() as i64);
        Self {
            problem,
            circuit,
            gamma: gamma.value(),
            gram: problem.gram.iter().map(|entry| quantizer.dyadic(&entry.shifted(2 * shift))).collect(),
            inverse_determinant: quantizer.fraction(&Dyadic::whole(1).over(&determinant)),
            quantizer,
            shift,
        }
    }

    /// The largest product of unreduced z values among all the terms.
    pub fn largest_term(&self) -> BigUint {
        let order = self.problem.order();
        let mut minors = Minors::of_largest_terms(order, &self.exact_gram());
        let in_column = |l: usize| {
            let pair = self.problem.leading_rows[l].iter().map(|&row| self.pair(row, l).abs()).max();
            let minor = (0..order).map(|entry| minors.without(entry, l).floor()).max();
            pair.unwrap_or_default() * minor.unwrap_or_default()
        };
        ((0..order).map(in_column).max().unwrap_or_default() * self.common()).magnitude().clone()
    }

    /// Quantizes a value of E or W.
    pub fn datum(&self, value: f64) -> BigInt {
        self.quantizer.double(value, self.shift)
    }

    /// The quantized Eᵢ times the quantized Wᵢₗ.
    pub(super) fn pair(&self, row: usize, column: usize) -> BigInt {
        self.datum(self.problem.e()[row]) * self.datum(self.problem.w()[column][row])
    }

    /// The sum of `pair` over all rows, in machine words wherever they suffice.
    pub(super) fn pair_sum(&self, column: usize) -> BigInt {
        let small = |value: f64| self.quantizer.small(value, self.shift).map(i128::from);
        let mut words = 0i128;
        let mut total = BigInt::ZERO;
        for (row, (&e, &w)) in self.problem.e().iter().zip(&self.problem.w()[column]).enumerate() {
            match small(e).zip(small(w)).and_then(|(e, w)| words.checked_add(e * w)) {
                Some(sum) => words = sum,
                None => total += self.pair(row, column),
            }
        }
        total + words
    }

    /// What every term shares: the quantized 1 / det Ψ, and γ for each encrypted sign.
    pub(super) fn common(&self) -> BigInt {
        &self.inverse_determinant * BigInt::from(self.gamma.pow(self.circuit.encrypted_signs()))
    }

    pub(super) fn exact_gram(&self) -> Vec<Dyadic> {
        self.gram.iter().cloned().map(Dyadic::whole).collect()
    }
}
