//! The single rounding that turns an exact result into a double.

use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::Dyadic;

/// The double nearest to a / b, for b ≠ 0.
pub fn quotient(a: &Dyadic, b: &Dyadic) -> f64 {
    a.over(b).to_f64().unwrap_or(f64::NAN)
}

/// The double nearest to √(a / b), for a ≥ 0 and b > 0.
pub fn root_of_quotient(a: &Dyadic, b: &Dyadic) -> f64 {
    if a.is_zero() {
        return 0.0;
    }
    // A root of about 64 bits, with one more bit that says whether anything was cut off.
    let half_shift = 64 - (a.binade() - b.binade()) / 2;
    let (numerator, denominator) = a.shifted(2 * half_shift).over(b).into_raw();
    let (square, remainder) = numerator.div_rem(&denominator);
    let root = square.sqrt();
    let inexact = !remainder.is_zero() || &root * &root != square;
    quotient(&Dyadic::new(root * 2u8 + u8::from(inexact), -half_shift - 1), &Dyadic::whole(1))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn results_are_correctly_rounded(a: f64, b in 1e-9..1e9f64) {
            prop_assert_eq!(quotient(&a.into(), &(-b).into()), a / -b);
            let scaled = &Dyadic::from(a.abs()) * &Dyadic::from(b);
            prop_assert_eq!(root_of_quotient(&scaled, &b.into()), a.abs().sqrt());
        }
    }
}
