//! Real numbers to whole ones: z = ⌊γ|x| + 1/2⌋, with the sign of x.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::Gamma;
use crate::exact::{Dyadic, Split};

/// Quantizes exactly. The sign of a result is the paper's ζ: + for 1, − for 2.
pub struct Quantizer<'a> {
    gamma: &'a BigUint,
    word: Option<u64>,
    /// The least z.
    least: u8,
}

impl<'a> Quantizer<'a> {
    /// For ElGamal, whose group has no zero, so that z is at least 1.
    pub fn new(gamma: &'a Gamma) -> Self {
        Self { least: 1, ..Self::keeping_zero(gamma) }
    }

    /// For BFV.
    pub fn keeping_zero(gamma: &'a Gamma) -> Self {
        Self { gamma: gamma.value(), word: gamma.value().to_u64(), least: 0 }
    }

    /// Quantizes `value` · 2^`shift`.
    pub fn double(&self, value: f64, shift: i64) -> BigInt {
        self.small(value, shift).map_or_else(|| self.dyadic(&Dyadic::from(value).shifted(shift)), BigInt::from)
    }

    /// The same as `double` in machine words, where γ and the result fit them.
    #[inline]
    pub fn small(&self, value: f64, shift: i64) -> Option<i64> {
        let Split { mantissa, exponent } = Split::of(value);
        let product = u128::from(mantissa.unsigned_abs()) * u128::from(self.word?);
        let halves = product.unbounded_shr(u32::try_from(-(exponent + shift) - 1).ok()?);
        let z = i64::try_from(halves.div_ceil(2).max(self.least.into())).ok()?;
        Some(if mantissa < 0 { -z } else { z })
    }

    pub fn dyadic(&self, value: &Dyadic) -> BigInt {
        self.rounded((&value.abs() * &self.gamma.into()).shifted(1).floor(), value.is_negative())
    }

    /// The denominator is positive.
    pub fn fraction(&self, value: &BigRational) -> BigInt {
        let halves = value.numer().magnitude() * self.gamma * 2u8 / value.denom().magnitude();
        self.rounded(halves.into(), value.numer().is_negative())
    }

    /// Takes ⌊2γ|x|⌋, since ⌊y + 1/2⌋ = ⌊(⌊2y⌋ + 1) / 2⌋.
    fn rounded(&self, halves: BigInt, negative: bool) -> BigInt {
        let z = ((halves + 1u8) >> 1u8).max(self.least.into());
        if negative { -z } else { z }
    }
}
