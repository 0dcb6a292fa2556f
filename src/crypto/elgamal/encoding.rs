//! Quantized values to elements of G, and back.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed};

use super::legendre::is_square;
use crate::modular::{Batch, Field};

/// |z| mod q, where a 0 becomes 1.
pub fn reduce(value: &BigInt, q: &BigUint) -> BigUint {
    let z = value.magnitude();
    if z < q { z.clone() } else { (z % q).max(BigUint::one()) }
}

/// Pairs of elements of G: for each value, its sign half ζ and its magnitude half z.
pub struct Plaintexts(pub(super) [Batch; 2]);

impl Plaintexts {
    /// Multiplies ζ and z by their Legendre symbols. Since p ≡ 3 mod 4, that makes squares of them.
    pub fn encode(values: &[BigInt], q: &BigUint, field: &Field) -> Self {
        let p = q * 2u8 + 1u8;
        let into_group = |value: BigUint| if is_square(&value, &p) { value } else { &p - value };
        let zeta = [1u8, 2].map(|zeta| into_group(zeta.into()));
        let signs: Vec<_> = values.iter().map(|value| usize::from(value.is_negative())).collect();
        let magnitudes: Vec<_> = values.iter().map(|value| into_group(reduce(value, q))).collect();
        Self([field.batch(&zeta).select(&signs), field.batch(&magnitudes)])
    }

    /// Decodes every value and adds them up, negating those that `negated` marks.
    pub fn decode_and_sum(self, negated: impl Iterator<Item = bool>, field: &Field) -> BigInt {
        let [zeta, z] = self.0.map(|half| field.magnitudes(half));
        z.signed_sum(zeta.mod_3().into_iter().zip(negated).map(|(residue, negated)| (residue != 1) ^ negated))
    }
}
