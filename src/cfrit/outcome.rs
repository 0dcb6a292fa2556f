//! What a run comes to: whole sums, and the exact gain that they stand for.

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Result};
use crate::exact::{Dyadic, quotient};

/// The integers that an encrypted run must give.
pub struct Prediction {
    /// As they are decoded, after any wrap-around.
    pub sums: Vec<BigInt>,
    pub overflowed_terms: u64,
    pub term_bits: u64,
}

impl Prediction {
    /// An encrypted run that differs has gone wrong, and must not become a result.
    pub fn confirm(&self, decrypted: &[BigInt]) -> Result<()> {
        match self.sums.iter().zip(decrypted).position(|(plain, decrypted)| plain != decrypted) {
            None => Ok(()),
            Some(at) => Err(Error::Internal(format!(
                "decrypted sum {} is {}, but the plain engine predicts {}",
                at + 1,
                decrypted[at],
                self.sums[at]
            ))),
        }
    }
}

/// F_E.
pub struct Gain {
    pub numerators: Vec<BigInt>,
    /// Positive.
    pub denominator: BigUint,
}

impl Gain {
    /// Each entry rounded once.
    pub fn rounded(&self) -> Vec<f64> {
        self.numerators
            .iter()
            .map(|numerator| quotient(&Dyadic::whole(numerator.clone()), &(&self.denominator).into()))
            .collect()
    }
}
