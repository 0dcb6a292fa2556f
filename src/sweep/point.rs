//! The outcome at one (κ, γ).

use super::Class;
use crate::crypto::{Gamma, Kappa};
use crate::design::Pair;

/// The outcome at one (κ, γ): a row of the results file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The bit length of ElGamal's q, or of BFV's T.
    pub kappa: Kappa,
    /// The quantization gain.
    pub gamma: Gamma,
    /// What happened.
    pub class: Class,
    /// ‖F_E − F*‖₂.
    pub error: f64,
    /// Whether the point is in the set Q.
    pub in_q: bool,
    /// Whether γ is in the set Γ.
    pub in_gamma: bool,
    /// How many terms reach q, over all entries of the gain; or how many sums wrap around T.
    pub overflowed_terms: u64,
    /// The bit length of the largest unreduced term, or of twice the largest sum.
    pub term_bits: u64,
    /// F_E.
    pub gain: Vec<f64>,
}

impl Point {
    pub(crate) fn pair(&self) -> Pair {
        Pair::new(Ok(self.kappa), self.gamma.clone())
    }

    /// A [`Choice`](super::Choice) that overflows may have none.
    pub(crate) fn has_gain(&self) -> bool {
        !self.gain.is_empty()
    }

    /// Whether a point in Q overflows, or a point in Q and Γ misses ε.
    pub fn guarantee_broken(&self) -> bool {
        self.in_q && (self.class == Class::Overflow || (self.in_gamma && self.class == Class::OverTolerance))
    }
}
