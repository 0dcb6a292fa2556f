//! The PI or PID with the largest integral gain that keeps a sensitivity peak, on each of some process models.
//!
//! With time in samples, a law is k·(1 + 1/(Ti·(z − 1)) + Td·(1 − 1/z)). Given Ti and Td, the loop gain is k·L, and each
//! frequency forbids those k that put it inside a circle around −1. So the best k needs no search, but only Ti and Td do.

use std::f64::consts::PI;

use super::ProcessModel;
use crate::control::poles::on_circle;
use crate::control::{Built, BuiltState, Pole, magnitude};

/// Td over Ti. Above a quarter, the law's zeros would be complex, and cancel the plant's only on paper.
const RATIOS: [f64; 8] = [0.25, 0.18, 0.12, 0.07, 0.03, 0.01, 0.002, 0.0];
/// Ti is tried up to so many times the record, in steps of this factor, and then more finely.
const LONGEST: f64 = 10.0;
const COARSE_STEP: f64 = 1.3;
const REFINEMENTS: usize = 6;
/// From one frequency to the next, a response changes by about this share.
const FINENESS: f64 = 0.07;
/// Once a dead time has turned the response by so many radians, any phase is taken to occur.
const FOLLOWED_TURN: f64 = 15.0;

#[derive(Clone, Copy)]
pub struct Limits {
    /// On both |1/(1 + L)| and |L/(1 + L)|.
    pub peak: f64,
    /// On the deviation of u, for white noise of deviation 1 on the sensor.
    pub noise_gain: f64,
    /// In samples.
    pub shortest_ti: f64,
}

/// The gain, for a record of so many samples. `None` if no law keeps the limits. The first model gives its sign.
pub fn fastest_law(models: &[ProcessModel], built: &Built, limits: Limits, samples: usize) -> Option<Vec<f64>> {
    // Under an unstable pole, the steady gain has the other sign than the first move.
    let sign = models[0].steady_gain().signum() * if models[0].lags.is_unstable() { -1.0 } else { 1.0 };
    let curves: Vec<_> = models.iter().map(|model| Curve::of(model, sign, samples)).collect();
    let ratios = if built.states.contains(&BuiltState::Derivative(0)) { &RATIOS[..] } else { &[0.0] };
    let at_ratio = |&ratio: &f64| {
        best_over_ti(limits.shortest_ti, LONGEST * samples as f64, |ti| firmest(&curves, ti, ratio * ti, limits))
    };
    let Shape { k, ti, td } = ratios.iter().filter_map(at_ratio).reduce(Shape::or_faster)?;

    let kp = sign * k;
    let entry =
        |state: &BuiltState| if state.is_integral() { kp / (ti * built.period) } else { -kp * td * built.period };
    Some(std::iter::once(-kp).chain(built.states.iter().map(entry)).collect())
}

#[derive(Clone, Copy)]
struct Shape {
    k: f64,
    ti: f64,
    td: f64,
}

impl Shape {
    fn or_faster(self, other: Self) -> Self {
        if other.k / other.ti > self.k / self.ti { other } else { self }
    }
}

/// The best often lies at an edge, beyond which there is no law at all.
fn best_over_ti(shortest: f64, longest: f64, at: impl Fn(f64) -> Option<Shape>) -> Option<Shape> {
    let times = std::iter::successors(Some(shortest), |ti| Some(ti * COARSE_STEP));
    let mut best = times.take_while(|&ti| ti < longest).filter_map(&at).reduce(Shape::or_faster)?;
    let mut step = COARSE_STEP;
    for _ in 0..REFINEMENTS {
        step = step.sqrt();
        best = [shortest.max(best.ti / step), best.ti * step].into_iter().filter_map(&at).fold(best, Shape::or_faster);
    }
    Some(best)
}

/// The largest k that keeps the limits, and every loop stable.
fn firmest(curves: &[Curve], ti: f64, td: f64, limits: Limits) -> Option<Shape> {
    let loops: Vec<_> = curves.iter().map(|curve| curve.under(ti, td)).collect();
    let mut forbidden = vec![[limits.noise_gain / libm::hypot(1.0 + td, td), f64::INFINITY]];
    for UnitLoop { followed, beyond, .. } in &loops {
        forbidden.extend(followed.iter().flat_map(|&gain| within_circles(gain, limits.peak)).flatten());
        forbidden.push([(1.0 - 1.0 / limits.peak).min(limits.peak / (1.0 + limits.peak)) / beyond, f64::INFINITY]);
    }
    forbidden.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));

    // Within a gap the curve never passes −1, so all of it is stable or none.
    let mut best = None;
    let mut reached = 0.0;
    for [low, high] in forbidden {
        if low > reached && loops.iter().all(|unit| unit.is_stable(low)) {
            best = Some(Shape { k: low, ti, td });
        }
        reached = high.max(reached);
    }
    best
}

/// The ranges of k in which |1/(1 + kL)|, and in which |kL/(1 + kL)|, is over the peak.
fn within_circles(gain: Pole, peak: f64) -> [Option<[f64; 2]>; 2] {
    // The roots of a·k² + 2·Re L·k + c.
    let roots = |a: f64, c: f64| {
        let discriminant = gain.re * gain.re - a * c;
        (gain.re < 0.0 && discriminant > 0.0).then(|| {
            let sum = discriminant.sqrt() - gain.re;
            [c / sum, sum / a]
        })
    };
    let share = 1.0 - 1.0 / (peak * peak);
    [roots(gain.norm_sqr(), share), roots(gain.norm_sqr() * share, 1.0)]
}

/// A model's frequency response, times the sign of the law.
struct Curve {
    points: Vec<Point>,
    /// How many of them are near enough together to follow the dead time.
    followed: usize,
    unstable_poles: i32,
}

/// The response under each of the law's three terms.
struct Point {
    proportional: Pole,
    integral: Pole,
    derivative: Pole,
}

/// L, at k = 1.
struct UnitLoop {
    followed: Vec<Pole>,
    /// The largest |L| at any higher frequency.
    beyond: f64,
    /// Where it crosses the negative real axis, and +1 if it turns anticlockwise there, or else −1.
    crossings: Vec<(f64, i32)>,
    unstable_poles: i32,
}

impl Curve {
    fn of(model: &ProcessModel, sign: f64, samples: usize) -> Self {
        let dead_time = model.dead_time as f64;
        let mut curve = Self { points: Vec::new(), followed: 0, unstable_poles: model.lags.is_unstable().into() };
        // Far below the slowest pole that a model may have, where only the integral turns the curve.
        let mut frequency = 1e-4 / samples as f64;
        while frequency < PI {
            let to_resonance = (frequency - model.lags.frequency).abs().max(model.lags.damping / 2.0);
            let mut scale = frequency.min(to_resonance);
            if frequency * dead_time < FOLLOWED_TURN {
                scale = scale.min(1.0 / (dead_time + 1.0));
                curve.followed += 1;
            }
            frequency = (frequency + FINENESS * scale).min(PI);
            let z = on_circle(frequency);
            let response = model.response_at(z) * sign;
            let point = Point {
                proportional: response,
                integral: response / (z - 1.0),
                derivative: response * (1.0 - z.conj()),
            };
            curve.points.push(point);
        }
        curve
    }

    fn under(&self, ti: f64, td: f64) -> UnitLoop {
        let gain = |point: &Point| point.proportional + point.integral / ti + point.derivative * td;
        let followed: Vec<_> = self.points[..self.followed].iter().map(gain).collect();
        let rest = self.points[self.followed..].iter().map(|point| gain(point).norm_sqr());
        // The curve is not followed past its end, so that must lie to the right of −1.
        let last = followed[followed.len() - 1];
        let beyond = rest.fold(0.0, f64::max).sqrt().max(if last.re < 0.0 { magnitude(last) } else { 0.0 });

        let mut crossings = Vec::new();
        for pair in followed.windows(2).filter(|pair| (pair[0].im < 0.0) != (pair[1].im < 0.0)) {
            let at = pair[0].re + (pair[1].re - pair[0].re) * pair[0].im / (pair[0].im - pair[1].im);
            crossings.push((at, if pair[1].im < 0.0 { 1 } else { -1 }));
        }
        UnitLoop { followed, beyond, crossings, unstable_poles: self.unstable_poles }
    }
}

impl UnitLoop {
    /// Nyquist's criterion: k·L passes to the left of −1 once for each unstable pole, anticlockwise.
    fn is_stable(&self, k: f64) -> bool {
        let beyond_minus_one = self.crossings.iter().filter(|(at, _)| k * at < -1.0);
        k.is_finite() && beyond_minus_one.map(|(_, way)| way).sum::<i32>() == self.unstable_poles
    }
}
