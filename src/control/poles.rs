//! Poles as complex numbers. They are approximate, so they set scales and never decide stability.

use nalgebra::Complex;

use crate::exact::{Dyadic, quotient};

pub type Pole = Complex<f64>;

/// |ln p|: how fast a pole in z is, in radians a sample.
pub fn speed(pole: Pole) -> f64 {
    libm::hypot(decay(pole), libm::atan2(pole.im, pole.re))
}

/// −ln |p|: the reciprocal of the pole's time constant, in samples.
pub fn decay(pole: Pole) -> f64 {
    -libm::log(libm::hypot(pole.re, pole.im))
}

/// The speed of the fastest. A pole at zero is a delay and says nothing of that, unless all are.
pub fn fastest(poles: &[Pole]) -> f64 {
    let speeds = poles.iter().map(|&pole| speed(pole)).filter(|speed| speed.is_finite());
    speeds.reduce(f64::max).unwrap_or(f64::INFINITY)
}

/// The speed of the slowest.
pub fn slowest(poles: &[Pole]) -> f64 {
    poles.iter().map(|&pole| speed(pole)).fold(f64::INFINITY, f64::min)
}

/// A pole that is real, and a little faster than all of these.
pub fn next_faster(poles: &[Pole]) -> Pole {
    libm::exp(-1.3 * fastest(poles)).into()
}

/// Poles in z that are so many times as fast. `None` if one would pass the Nyquist frequency.
pub fn sped_up(poles: &[Pole], factor: f64) -> Option<Vec<Pole>> {
    let of_pole = |&pole: &Pole| {
        let angle = factor * libm::atan2(pole.im, pole.re);
        let is_real_or_paired = pole.im != 0.0 || pole.re >= 0.0;
        (is_real_or_paired && angle.abs() < std::f64::consts::PI)
            .then(|| on_circle(angle) * libm::exp(-factor * decay(pole)))
    };
    poles.iter().map(of_pole).collect()
}

/// So many poles for a model that has another number: its slowest, and then faster ones. A pair is never parted.
pub fn as_many_as(poles: &[Pole], count: usize) -> Vec<Pole> {
    let mut upper: Vec<_> = poles.iter().copied().filter(|pole| pole.im >= 0.0).collect();
    upper.sort_by(|&a, &b| speed(a).total_cmp(&speed(b)));
    let mut chosen = Vec::new();
    for pole in upper {
        match count - chosen.len() {
            0 => break,
            _ if pole.im == 0.0 => chosen.push(pole),
            1 => chosen.push(libm::exp(-speed(pole)).into()),
            _ => chosen.extend([pole, pole.conj()]),
        }
    }
    while chosen.len() < count {
        chosen.push(next_faster(&chosen));
    }
    chosen
}

/// The same bits on every machine.
pub fn magnitude(value: Pole) -> f64 {
    libm::hypot(value.re, value.im)
}

/// The point of the unit circle at this angle.
pub(super) fn on_circle(angle: f64) -> Pole {
    Pole::new(libm::cos(angle), libm::sin(angle))
}

/// The roots of a polynomial whose first coefficient, that of the highest power, is 1. By Durand and Kerner's iteration.
pub fn roots(monic: &[f64]) -> Vec<Pole> {
    let mut roots: Vec<_> = (1..monic.len() as i32).map(|k| Pole::new(0.4, 0.9).powi(k)).collect();
    for at in (0..roots.len()).cycle().take(300 * roots.len()) {
        let slope: Pole = (0..roots.len()).filter(|&other| other != at).map(|other| roots[at] - roots[other]).product();
        let step = value_at(monic, roots[at]) / slope;
        if step.is_finite() {
            roots[at] -= step;
        }
    }
    roots
}

/// Coefficients run from the highest power down.
pub fn value_at(polynomial: &[f64], z: Pole) -> Pole {
    polynomial.iter().fold(Pole::ZERO, |value, coefficient| value * z + coefficient)
}

/// The roots of a polynomial in z. Fast sampling crowds them near 1, so it is first rewritten, exactly, in z − 1.
pub(super) fn roots_in_z(mut polynomial: Vec<Dyadic>) -> Vec<Pole> {
    let mut poles = Vec::new();
    while polynomial.pop_if(|last| last.is_zero()).is_some() {
        poles.push(Pole::ZERO);
    }
    for end in (1..polynomial.len()).rev() {
        for k in 1..=end {
            let carried = polynomial[k - 1].clone();
            polynomial[k] += carried;
        }
    }
    let monic: Vec<_> = polynomial.iter().map(|coefficient| quotient(coefficient, &polynomial[0])).collect();
    poles.extend(in_pairs(roots(&monic)).into_iter().map(|root| root + 1.0));
    poles
}

/// Makes each root real or the exact conjugate of another, as those of a real polynomial are but for rounding.
fn in_pairs(mut roots: Vec<Pole>) -> Vec<Pole> {
    let mut paired = Vec::new();
    while let Some(root) = roots.pop() {
        match roots.iter().position(|other| (other - root.conj()).norm_sqr() < root.im * root.im) {
            Some(partner) => {
                roots.remove(partner);
                paired.extend([root, root.conj()]);
            }
            None => paired.push(root.re.into()),
        }
    }
    paired
}
