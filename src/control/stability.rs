//! Whether a polynomial's roots lie within a circle.
//!
//! The test works in long fixed-point numbers, because a floating-point root finder misplaces a
//! repeated pole near 1, which fast sampling makes common, by more than its distance from the circle.

use num_bigint::BigInt;

use crate::exact::{Dyadic, Minors};

/// Fraction bits. A root repeated 32 times is still placed to about 128 bits.
const PRECISION: i64 = 4096;

/// Just inside the unit circle, so that an integrator typed in decimals is not stable by rounding.
pub(super) const STRICT: f64 = 1.0 - 1.0 / (1u64 << 32) as f64;

/// The largest root's magnitude, to about five digits, unless all roots are within `radius`.
/// Coefficients run from the highest power down, and the first is not zero.
pub(super) fn largest_root_outside(polynomial: &[Dyadic], radius: f64) -> Option<f64> {
    if roots_within(polynomial, radius) {
        return None;
    }
    let mut low = radius;
    let mut high = 2.0f64;
    while high < 1e150 && !roots_within(polynomial, high) {
        low = high;
        high *= high;
    }
    while high > low * 1.00002 {
        let middle = low.sqrt() * high.sqrt();
        if roots_within(polynomial, middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    Some(low)
}

/// The Schur–Cohn recursion on p(radius·z): every reflection coefficient must be below 1 in size.
pub(super) fn roots_within(polynomial: &[Dyadic], radius: f64) -> bool {
    let divisors = std::iter::successors(Some(polynomial[0].clone()), |divisor| Some(divisor * &Dyadic::from(radius)));
    let fixed_point =
        |(coefficient, divisor): (&Dyadic, Dyadic)| coefficient.shifted(PRECISION).over(&divisor).to_integer();
    let mut coefficients: Vec<BigInt> = polynomial.iter().zip(divisors).map(fixed_point).collect();
    while let [first, .., last] = coefficients.as_slice() {
        if last.magnitude() >= first.magnitude() {
            return false;
        }
        let reflection = (last << PRECISION) / first;
        let mirrored = coefficients.iter().zip(coefficients[1..].iter().rev());
        coefficients =
            mirrored.map(|(coefficient, mirror)| coefficient - ((&reflection * mirror) >> PRECISION)).collect();
    }
    true
}

/// det(zI − A): the coefficient of z^(n−k) is the sum of the principal minors of −A of order k.
pub(super) fn characteristic_polynomial(order: usize, entries: impl Iterator<Item = Dyadic>) -> Vec<Dyadic> {
    let mut minors = Minors::new(order, entries.map(|entry| -entry).collect());
    let mut coefficients = vec![Dyadic::default(); order + 1];
    for set in 0..=minors.all() {
        coefficients[set.count_ones() as usize] += minors.minor(set, set).clone();
    }
    coefficients
}
