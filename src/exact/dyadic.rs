//! Integers times powers of two. They are closed under +, − and ×, and never need a gcd.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// Bits kept by the operations that round upwards.
const PRECISION: u64 = 128;

/// A finite double, as mantissa · 2^exponent.
#[derive(Clone, Copy)]
pub struct Split {
    pub mantissa: i64,
    pub exponent: i64,
}

impl Split {
    #[inline]
    pub fn of(value: f64) -> Self {
        let bits = value.to_bits();
        let field = ((bits >> 52) & 0x7ff) as i64;
        // A subnormal number has no leading 1, and the exponent of the least normal one.
        let magnitude = (bits & ((1 << 52) - 1)) as i64 | (i64::from(field > 0) << 52);
        Self { mantissa: if value < 0.0 { -magnitude } else { magnitude }, exponent: field.max(1) - 1075 }
    }
}

/// mantissa · 2^exponent.
#[derive(Clone, Debug, Default)]
pub struct Dyadic {
    mantissa: BigInt,
    exponent: i64,
}

impl Dyadic {
    pub fn new(mantissa: impl Into<BigInt>, exponent: i64) -> Self {
        Self { mantissa: mantissa.into(), exponent }
    }

    pub fn whole(value: impl Into<BigInt>) -> Self {
        Self::new(value, 0)
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.mantissa.is_negative()
    }

    pub fn exceeds(&self, other: &Self) -> bool {
        (other - self).is_negative()
    }

    pub fn max(self, other: Self) -> Self {
        if other.exceeds(&self) { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if self.exceeds(&other) { other } else { self }
    }

    pub fn abs(&self) -> Self {
        Self::new(self.mantissa.abs(), self.exponent)
    }

    pub fn squared(&self) -> Self {
        self * self
    }

    /// This times 2^`bits`.
    pub fn shifted(&self, bits: i64) -> Self {
        Self::new(self.mantissa.clone(), self.exponent + bits)
    }

    /// ⌊log₂|x|⌋, and the least `i64` for zero.
    pub fn binade(&self) -> i64 {
        if self.is_zero() { i64::MIN } else { self.mantissa.bits() as i64 - 1 + self.exponent }
    }

    /// log₁₀|x|, for numbers of any size.
    pub fn log10(&self) -> f64 {
        super::log10(self.mantissa.magnitude()) + self.exponent as f64 * std::f64::consts::LOG10_2
    }

    /// The double that is nearest to its first 64 bits. Unless it underflows, it is off by less than 2⁻⁵² of itself.
    pub fn approximately(&self) -> f64 {
        let dropped = self.mantissa.bits().saturating_sub(64);
        let first = (self.mantissa.magnitude() >> dropped).iter_u64_digits().next().unwrap_or(0) as f64;
        let size = libm::ldexp(first, (self.exponent + dropped as i64).clamp(-3000, 3000) as i32);
        if self.is_negative() { -size } else { size }
    }

    /// The nearest number of 128 bits that is at least as far from zero.
    pub fn rounded_outwards(&self) -> Self {
        let dropped = self.mantissa.bits().saturating_sub(PRECISION);
        let inexact = self.mantissa.trailing_zeros().is_some_and(|zeros| zeros < dropped);
        let magnitude = (self.mantissa.magnitude() >> dropped) + u8::from(inexact);
        Self::new(BigInt::from_biguint(self.mantissa.sign(), magnitude), self.exponent + dropped as i64)
    }

    /// 1/x for a positive x, rounded up to 128 bits. It never grows when x does.
    pub fn reciprocal_above(&self) -> Self {
        let bits = self.mantissa.bits() + PRECISION - 1;
        Self::new((BigInt::one() << bits).div_ceil(&self.mantissa), -(bits as i64) - self.exponent)
    }

    /// √x for x ≥ 0, rounded up to about 128 bits.
    pub fn root_above(&self) -> Self {
        if self.is_zero() {
            return Self::default();
        }
        let half_shift = PRECISION as i64 - self.binade() / 2;
        Self::new(self.shifted(2 * half_shift).floor().sqrt() + 1, -half_shift)
    }

    /// √x for x > 0, rounded down to about 128 bits.
    pub fn root_below(&self) -> Self {
        let half_shift = PRECISION as i64 - self.binade() / 2;
        Self::new(self.shifted(2 * half_shift).floor().sqrt(), -half_shift)
    }

    /// xᵏ, rounded outwards.
    pub fn power_above(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::whole(1), |power, _| (&power * self).rounded_outwards())
    }

    /// ⌊x⌋.
    pub fn floor(&self) -> BigInt {
        let bits = self.exponent.unsigned_abs();
        if self.exponent >= 0 { &self.mantissa << bits } else { &self.mantissa >> bits }
    }

    /// This over `divisor`, as a fraction that is not reduced.
    pub fn over(&self, divisor: &Self) -> BigRational {
        let lowest = self.exponent.min(divisor.exponent);
        let whole = |value: &Self| value.shifted(-lowest).floor() * divisor.mantissa.signum();
        BigRational::new_raw(whole(self), whole(divisor))
    }
}

impl From<f64> for Dyadic {
    fn from(value: f64) -> Self {
        let Split { mantissa, exponent } = Split::of(value);
        if mantissa == 0 { Self::default() } else { Self::new(mantissa, exponent) }
    }
}

impl From<&BigUint> for Dyadic {
    fn from(value: &BigUint) -> Self {
        Self::whole(value.clone())
    }
}

impl AddAssign for Dyadic {
    fn add_assign(&mut self, mut other: Self) {
        if self.is_zero() || (other.exponent < self.exponent && !other.is_zero()) {
            std::mem::swap(self, &mut other);
        }
        if !other.is_zero() {
            self.mantissa += other.mantissa << (other.exponent - self.exponent);
        }
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.mantissa, self.exponent)
    }
}

impl Sub for &Dyadic {
    type Output = Dyadic;

    fn sub(self, other: Self) -> Dyadic {
        self.clone() + -other.clone()
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: Self) -> Dyadic {
        Dyadic::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }
}

impl Sum for Dyadic {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values.fold(Self::default(), Add::add)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn fraction(value: &Dyadic) -> BigRational {
        value.over(&Dyadic::whole(1)).reduced()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn arithmetic_is_that_of_fractions(a: f64, b: f64, c: f64) {
            let [x, y, z] = [a, b, c].map(|value| BigRational::from_float(value).unwrap());
            let [a, b, c] = [a, b, c].map(Dyadic::from);
            prop_assert_eq!(fraction(&(&(&a * &b) - &c)), &x * &y - z);
            prop_assert_eq!(a.exceeds(&b), x > y);
            prop_assert_eq!(a.floor(), x.floor().to_integer());
        }

        #[test]
        fn rounding_goes_outwards_and_not_far(a in 1e-30..1e30f64, b in 1e-30..1e30f64) {
            let value = &(Dyadic::from(a) + Dyadic::whole(1)) * &(&Dyadic::from(a) * &Dyadic::from(b));
            let one = Dyadic::whole(1);
            for (exact, above) in [(&value, value.rounded_outwards()), (&one, &value.reciprocal_above() * &value), (&value, value.root_above().squared())] {
                prop_assert!(!exact.exceeds(&above));
                prop_assert!(exact.shifted(-126).exceeds(&(&above - exact)));
            }
        }
    }
}
