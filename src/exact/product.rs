//! The fractional part of a whole number times a value, exactly to 64 bits. All that rounding does follows from it.

use num_bigint::BigUint;
use num_rational::BigRational;

use super::{Ball, Dyadic, Split};

/// A whole number, ready to multiply many values.
pub struct Multiplier {
    pub value: BigUint,
    digits: Vec<u64>,
}

/// A fraction, ready to be multiplied many times.
pub struct Ratio {
    pub exact: BigRational,
    /// The first 128 bits of its size after the point.
    fraction: u128,
    is_below_one: bool,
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

impl From<BigRational> for Ratio {
    fn from(exact: BigRational) -> Self {
        let fixed = (exact.numer().magnitude() << 128u8) / exact.denom().magnitude();
        let fraction = fixed.iter_u64_digits().take(2).rev().fold(0, |high, digit| high << 64 | u128::from(digit));
        Self { exact, fraction, is_below_one: fixed.bits() <= 128 }
    }
}

impl Multiplier {
    /// 2^`power` over this.
    pub fn dividing(&self, power: i64) -> Ball {
        let in_a_ball = || Ball::quotient(&Dyadic::new(1, power), &Dyadic::from(&self.value));
        self.as_double(-power).map_or_else(in_a_ball, |divisor| Ball::from(divisor).reciprocal())
    }

    /// This times 2^`shift`, if that is an ordinary double.
    pub fn as_double(&self, shift: i64) -> Option<f64> {
        let [digit @ ..=0x1f_ffff_ffff_ffff] = self.digits[..] else { return None };
        (shift.abs() < 900).then(|| libm::ldexp(digit as f64, shift as i32))
    }

    /// Times |`value`| · 2^`shift`.
    #[inline(always)]
    pub fn times_double(&self, value: f64, shift: i64) -> Product {
        let Split { mantissa, exponent } = Split::of(value);
        let mantissa = u128::from(mantissa.unsigned_abs());
        // Where the integer product's lowest bit lies, counted from the lowest of the fraction.
        let place = exponent + shift + 64;
        if let [digit] = self.digits[..] {
            return Product::of(u128::from(digit) * mantissa, place);
        }
        self.times_mantissa(mantissa, place)
    }

    fn times_mantissa(&self, mantissa: u128, place: i64) -> Product {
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
    pub fn times_ratio(&self, value: &Ratio) -> Product {
        if let [digit] = self.digits[..] {
            let (fixed, has_whole_part) = value.fraction.overflowing_mul(digit.into());
            // The later bits add less than `digit` to it, which seldom carries into its upper half.
            if (fixed as u64).checked_add(digit).is_some() {
                return Product { fraction: (fixed >> 64) as u64, is_below_one: value.is_below_one && !has_whole_part };
            }
        }
        self.times_exactly(&value.exact)
    }

    fn times_exactly(&self, value: &BigRational) -> Product {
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

    /// What rounding to the nearest whole number, and to no less than `least`, adds to it. A half goes up. It is right
    /// to within 2⁻⁵².
    #[inline]
    pub fn rounding(self, least: f64) -> f64 {
        self.fraction as i64 as f64 / -((1u128 << 64) as f64) + if self.is_below_half() { least } else { 0.0 }
    }
}

/// The same as [`Product::rounding`] for a product below 2⁵¹, in a form that vectorizes.
#[inline(always)]
pub fn rounding_of_product(a: f64, b: f64, least: f64) -> f64 {
    let product = a * b;
    let lost = a.mul_add(b, -product);
    let below = product.floor();
    let above_half = product - below - 0.5;
    let goes_up = (above_half > 0.0) | ((above_half == 0.0) & (lost >= 0.0));
    let whole = below + if goes_up { 1.0 } else { 0.0 };
    (if whole < least { least } else { whole }) - product - lost
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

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
            prop_assert_eq!(parts(multiplier.times_double(value, shift)), parts(multiplier.times_exactly(&ratio)));
        }

        #[test]
        fn the_short_ways_round_alike_even_at_a_half(whole in 1..2000u32, top in 0..400i32, bottom in prop::sample::select(&[3, 6, 8, 100][..])) {
            let multiplier = Multiplier::from(BigUint::from(whole));
            let ratio = Ratio::from(BigRational::new(top.into(), bottom.into()));
            let value = f64::from(top) / f64::from(bottom);
            for least in [0.0, 1.0] {
                prop_assert_eq!(multiplier.times_ratio(&ratio).rounding(least), multiplier.times_exactly(&ratio.exact).rounding(least));
                let gap = rounding_of_product(whole.into(), value, least) - multiplier.times_double(value, 0).rounding(least);
                prop_assert!(gap.abs() <= f64::EPSILON);
            }
        }
    }
}
