//! The plain engine: the integers that the encrypted run must give, with no encryption.

use num_bigint::BigInt;

use super::Factors;
use crate::cfrit::Prediction;
use crate::crypto::{Group, Progress};
use crate::error::Result;
use crate::exact::{Dyadic, Minors};

pub fn predict(factors: &Factors, group: Group, progress: &dyn Progress) -> Result<Prediction> {
    let largest = factors.largest_term();
    let (sums, overflowed_terms) = if group.exceeds(&largest) {
        (sums_without_overflow(factors), 0)
    } else {
        super::wrap::sums(factors, group, progress)?
    };
    Ok(Prediction { sums, overflowed_terms, term_bits: largest.bits() })
}

/// Without overflow, the terms of entry ι add up to Cramer's rule on the quantized Ψ and WᵀE.
pub fn sums_without_overflow(factors: &Factors) -> Vec<BigInt> {
    let order = factors.problem.order();
    let (gram, common) = (factors.exact_gram(), factors.common());
    let correlation: Vec<_> = (0..order).map(|column| Dyadic::whole(factors.pair_sum(column))).collect();
    (0..order).map(|entry| -Minors::with_column(&gram, entry, &correlation).determinant().floor() * &common).collect()
}
