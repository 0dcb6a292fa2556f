//! The plain engine: the integers that the encrypted run must give, with no encryption.

use num_bigint::BigInt;

use super::Factors;
use crate::cfrit::Prediction;
use crate::crypto::{Group, Progress};
use crate::error::Result;
use crate::exact::{Dyadic, Minors};

pub fn predict(factors: &Factors, group: Group, progress: &dyn Progress) -> Result<Prediction> {
    let largest = factors.largest_term();
    let term_bits = largest.bits();
    if group.exceeds(&largest) {
        return Ok(Prediction { sums: sums_without_overflow(factors), overflowed_terms: 0, term_bits });
    }
    let (sums, overflowed_terms) = super::wrap::sums(factors, group, progress)?;
    Ok(Prediction { sums, overflowed_terms, term_bits })
}

/// Without overflow, the terms of entry ι add up to Cramer's rule on the quantized Ψ and WᵀE.
pub fn sums_without_overflow(factors: &Factors) -> Vec<BigInt> {
    let order = factors.problem.order();
    let gram = factors.exact_gram();
    let common = factors.common();
    let correlation: Vec<_> = (0..order).map(|column| Dyadic::whole(factors.pair_sum(column))).collect();
    (0..order).map(|entry| -Minors::with_column(&gram, entry, &correlation).determinant().floor() * &common).collect()
}
