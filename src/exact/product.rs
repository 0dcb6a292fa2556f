//! The fractional part of a whole number times a value, exactly to 64 bits. All that rounding does follows from it.

use num_bigint::BigUint;
use num_rational::BigRational;

use super::Split;

/// A whole number, ready to multiply many values.
pub struct Multiplier {
    pub value: BigUint,
    digits: Vec<u64>,
}

/// Of a multiplier and the size of a value.
#[derive(Clone, Copy)]
pub struct Product {
    /// The first 64 bits after the point.
    pub fraction: u64,
    is_below_one: bool,
}

impl From<BigUint> for Multiplier {
    fn from(value: BigUint) -> Self {
        Self { digits: value.to_u64_digits(), value }
    }
}

impl Multiplier {
    /// Times |`value`| · 2^`shift`.
    #[inline]
    pub fn times_double(&self, value: f64, shift: i64) -> Product {
        let Split { mantissa, exponent } = Split::of(value);
        let mantissa = u128::from(mantissa.unsigned_abs());
        // Where the integer product's lowest bit lies, counted from the lowest of the fraction.
        let place = exponent + shift + 64;
        if let [digit] = self.digits[..] {
            return Product::of(u128::from(digit) * mantissa, place);
        }
        let mut product = Product { fraction: 0, is_below_one: true };
        let mut carry = 0;
        for (&digit, place) in self.digits.iter().chain(&[0]).zip((place..).step_by(64)) {
            let sum = u128::from(digit) * mantissa + carry;
            carry = sum >> 64;
            let part = Product::of(u128::from(sum as u64), place);
            product.fraction |= part.fraction;
            product.is_below_one &= part.is_below_one;
        }
        product
    }

    /// Times |`value`|.
    pub fn times_ratio(&self, value: &BigRational) -> Product {
        let fixed = ((&self.value * value.numer().magnitude()) << 64u8) / value.denom().magnitude();
        Product { fraction: fixed.iter_u64_digits().next().unwrap_or(0), is_below_one: fixed.bits() <= 64 }
    }
}

impl Product {
    /// Of `bits` · 2^(`place` − 64).
    #[inline]
    fn of(bits: u128, place: i64) -> Self {
        let distance = place.unsigned_abs().min(128) as u32;
        let moved = if place < 0 { bits.unbounded_shr(distance) } else { bits.unbounded_shl(distance) };
        Self { fraction: moved as u64, is_below_one: bits == 0 || 128 - i64::from(bits.leading_zeros()) + place <= 64 }
    }

    #[inline]
    pub fn is_below_half(self) -> bool {
        self.is_below_one && self.fraction >> 63 == 0
    }

    /// What rounding to the nearest whole number adds to it, within 2⁻⁵³. A half goes up.
    #[inline]
    pub fn rounding(self) -> f64 {
        self.fraction as i64 as f64 / -((1u128 << 64) as f64)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::exact::Dyadic;

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn words_give_what_big_numbers_do(
            digits in prop::collection::vec(any::<u32>(), 0..7),
            value in prop_oneof![-4.0..4.0f64, Just(0.0), Just(0.5), Just(5e-324)],
            shift in -300..100i64,
        ) {
            let multiplier = Multiplier::from(BigUint::new(digits));
            let ratio = Dyadic::from(value).shifted(shift).over(&Dyadic::whole(1));
            let parts = |product: Product| (product.fraction, product.is_below_one);
            prop_assert_eq!(parts(multiplier.times_double(value, shift)), parts(multiplier.times_ratio(&ratio)));
        }
    }
}
