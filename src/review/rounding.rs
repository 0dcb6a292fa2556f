//! A denominator in z that was copied with too few digits.
//!
//! The steady gain is inverse to the sum of the coefficients, which is small when the poles are near 1.

use super::Doubt;
use crate::control::{Pole, roots};

/// Fewer digits than MATLAB's display has are more likely chosen than rounded.
const DISPLAYED: i32 = 4;

pub fn check(denominator: &[f64]) -> Option<Doubt> {
    let typed: Vec<_> = denominator.iter().filter(|&&c| c != 0.0).map(|&c| Typed::of(c)).collect();
    let digits = typed.iter().map(|typed| typed.digits).max()?;
    let last_place = typed.iter().map(|typed| typed.first_place + 1 - digits).min()?.min(-DISPLAYED);
    let half_unit = |typed: &Typed| 0.5 * 10f64.powi(last_place.max(typed.first_place + 1 - digits.max(DISPLAYED)));
    let share = typed.iter().skip(1).map(half_unit).sum::<f64>() / denominator.iter().sum::<f64>().abs();
    let limit = if digits < DISPLAYED { 0.2 } else { 0.05 };
    (share > limit && !has_short_roots(denominator)).then_some(Doubt::RoundedModel { digits, share })
}

/// The shortest decimal of a coefficient.
struct Typed {
    digits: i32,
    /// The power of ten of the first digit.
    first_place: i32,
}

impl Typed {
    fn of(value: f64) -> Self {
        let text = format!("{:e}", value.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        Self { digits: mantissa.replace('.', "").len() as i32, first_place: exponent.parse().unwrap_or(0) }
    }
}

/// Whether it is exactly a product of poles with at most three decimals, as 1, −1.98, 0.9801 is of 0.99 and 0.99.
fn has_short_roots(polynomial: &[f64]) -> bool {
    let monic: Vec<_> = polynomial.iter().map(|c| c / polynomial[0]).collect();
    let roots = roots(&monic);
    [1e1, 1e2, 1e3].into_iter().any(|scale: f64| {
        let mut product = vec![Pole::ONE];
        for root in roots.iter().map(|root| Pole::new((root.re * scale).round(), (root.im * scale).round()) / scale) {
            product.push(Pole::ZERO);
            (1..product.len()).rev().for_each(|k| product[k] = product[k] - root * product[k - 1]);
        }
        product.iter().zip(&monic).all(|(exact, typed)| (exact - typed).norm_sqr() < 1e-24)
    })
}
