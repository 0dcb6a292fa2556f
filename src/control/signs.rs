//! Signs of the mistakes in a model that leave the misfit small.

use super::{Plant, Pole};

/// A stable polynomial in s has coefficients of one sign. In z that puts poles left of zero, where they flip at every sample.
pub fn looks_like_s(denominator: &[f64]) -> bool {
    denominator.len() > 1 && denominator.iter().all(|c| c * denominator[0] > 0.0)
}

/// Poles that all lie left of zero.
pub fn poles_look_like_s(poles: &[Pole]) -> bool {
    poles.iter().all(|pole| pole.re < 0.0)
}

impl Plant {
    /// Whether A, which is used as discrete, may be that of dx/dt.
    ///
    /// Textbooks have discrete plants with poles such as −0.2 and −0.8, so that alone is no sign. It takes a
    /// reference in the s-plane too, or poles that would make the plant forget its state at once, or never.
    pub fn looks_continuous(&self, has_sample_time: bool, reference_is_in_s: bool) -> bool {
        let open_loop = vec![0.0; self.order()];
        if self.characteristic(&open_loop).iter().any(|coefficient| coefficient.is_negative()) {
            return false;
        }
        let radius = self.pole_outside(&open_loop, 1e-6).unwrap_or(0.0);
        reference_is_in_s || if has_sample_time { !(0.7..0.99).contains(&radius) } else { 0.0 < radius && radius < 0.2 }
    }
}

/// If a denominator in z seems rounded, and that moves its steady gain by much: its digits, and the share that it may move.
///
/// The steady gain is inverse to the sum of the coefficients, which is small when the poles are near 1.
pub fn rounding_doubt(denominator: &[f64]) -> Option<(i32, f64)> {
    /// Fewer digits than MATLAB's display has are more likely chosen than rounded.
    const DISPLAYED: i32 = 4;
    let typed: Vec<_> = denominator.iter().copied().filter(|&c| c != 0.0).map(significant).collect();
    let digits = typed.iter().map(|&(digits, _)| digits).max()?;
    let last_place = typed.iter().map(|&(digits, first_place)| first_place + 1 - digits).min()?.min(-DISPLAYED);
    let half_unit =
        |&(_, first_place): &(i32, i32)| 0.5 * 10f64.powi(last_place.max(first_place + 1 - digits.max(DISPLAYED)));
    let doubt = typed.iter().skip(1).map(half_unit).sum::<f64>() / denominator.iter().sum::<f64>().abs();
    (doubt > if digits < DISPLAYED { 0.2 } else { 0.05 } && !has_short_roots(denominator)).then_some((digits, doubt))
}

/// The number of significant digits of the shortest decimal, and the power of ten of the first.
fn significant(value: f64) -> (i32, i32) {
    let text = format!("{:e}", value.abs());
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.replace('.', "").len() as i32, exponent.parse().unwrap_or(0))
}

/// Whether it is exactly a product of poles with at most three decimals, as 1, −1.98, 0.9801 is of 0.99 and 0.99.
fn has_short_roots(polynomial: &[f64]) -> bool {
    let monic: Vec<_> = polynomial.iter().map(|c| c / polynomial[0]).collect();
    // Durand and Kerner's iteration.
    let mut roots: Vec<_> = (1..monic.len() as i32).map(|k| Pole::new(0.4, 0.9).powi(k)).collect();
    for at in (0..roots.len()).cycle().take(300 * roots.len()) {
        let value = monic.iter().fold(Pole::ZERO, |value, c| value * roots[at] + c);
        let slope: Pole = (0..roots.len()).filter(|&other| other != at).map(|other| roots[at] - roots[other]).product();
        roots[at] -= value / slope;
    }
    [1e1, 1e2, 1e3].into_iter().any(|scale: f64| {
        let mut product = vec![Pole::ONE];
        for root in roots.iter().map(|root| Pole::new((root.re * scale).round(), (root.im * scale).round()) / scale) {
            product.push(Pole::ZERO);
            (1..product.len()).rev().for_each(|k| product[k] = product[k] - root * product[k - 1]);
        }
        product.iter().zip(&monic).all(|(exact, typed)| (exact - typed).norm_sqr() < 1e-24)
    })
}
