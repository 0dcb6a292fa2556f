//! Logarithms of numbers beyond a double.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// log₁₀ of a whole number of any size, with the same bits on every machine.
pub fn log10(value: &BigUint) -> f64 {
    let dropped = value.bits().saturating_sub(1000);
    libm::log10((value >> dropped).to_f64().unwrap_or(f64::NAN)) + dropped as f64 * std::f64::consts::LOG10_2
}
