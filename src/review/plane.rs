//! A reference model in s that is read in z. FRIT follows it all the same, often with a small misfit.

use crate::control::Pole;

/// A stable polynomial in s has coefficients of one sign. In z that puts poles left of zero, where they flip at every sample.
pub fn looks_like_s(denominator: &[f64]) -> bool {
    denominator.len() > 1 && denominator.iter().all(|c| c * denominator[0] > 0.0)
}

/// Poles that all lie left of zero.
pub fn poles_look_like_s(poles: &[Pole]) -> bool {
    poles.iter().all(|pole| pole.re < 0.0)
}
