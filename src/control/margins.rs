//! How near a loop is to instability, from its Nyquist curve.
//!
//! The loop is opened at the plant's input. With F_u the part of F·G that comes from past inputs, its gain L has
//! 1 + L = (1 − F·G)/(1 − F_u).

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::poles::{on_circle, roots_in_z};
use super::{Law, Plant, Pole, magnitude};

/// The curve starts at this frequency, in radians a sample, far below any loop that a record can show.
const LOWEST: f64 = 1e-10;
/// A response at this frequency is the steady gain.
const STEADY: f64 = 1e-7;
/// The curve has so many points up to π, evenly spaced in their logarithm, and more wherever it moves fast.
const POINTS: usize = 100;
/// From one point to the next, it moves by no more than this share of its distance from −1.
const LONGEST_STEP: f64 = 0.05;
/// And a dead time turns it by no more than so many radians.
const LONGEST_TURN: f64 = 0.2;
/// Below this loop gain, the curve is not followed through each turn that a dead time gives it.
const NEGLIGIBLE: f64 = 0.02;
/// Above this one it is far from −1 however it moves, and an integrator may leave it nothing but rounding.
const VAST: f64 = 1e3;
/// A gap between two points is halved at most so often, and once more for each doubling of the dead time.
const HALVINGS: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margins {
    /// The largest |1/(1 + L)|.
    pub peak: f64,
    /// The factor on L that would make the loop unstable. Of several it is the one nearest to 1, so it may be below 1.
    pub gain: f64,
    /// The least shift of L's phase that would, in degrees.
    pub phase: f64,
}

impl Margins {
    pub const UNSTABLE: Self = Self { peak: f64::INFINITY, gain: 0.0, phase: 0.0 };
}

#[derive(Clone, Copy)]
struct Point {
    frequency: f64,
    /// 1 − F·G.
    difference: Pole,
    loop_gain: Pole,
}

/// L, from nearly zero to the Nyquist frequency.
pub struct Nyquist {
    points: Vec<Point>,
    has_integral: bool,
}

impl Nyquist {
    /// `plant` gives the responses of the logged states. `resonances` are the frequencies of peaks that may be narrow.
    pub fn trace(law: Law, plant: &dyn Fn(Pole) -> Vec<Pole>, resonances: &[f64], dead_time: usize) -> Self {
        let point_at = |frequency: f64| {
            let z = on_circle(frequency);
            let feedback = law.at(z);
            let difference = 1.0 - feedback.around(&plant(z));
            Point { frequency, difference, loop_gain: difference / (1.0 - feedback.on_input) - 1.0 }
        };
        let mut frequencies: Vec<_> =
            (0..=POINTS).map(|k| PI * libm::pow(LOWEST / PI, k as f64 / POINTS as f64)).collect();
        frequencies.extend(resonances.iter().filter(|frequency| (LOWEST..PI).contains(*frequency)));
        frequencies.sort_by(|a, b| b.total_cmp(a));

        let most_halvings = HALVINGS + (dead_time + 1).ilog2();
        // The lowest frequency is on top of the stack.
        let mut ahead: Vec<_> = frequencies.into_iter().map(|frequency| (point_at(frequency), 0)).collect();
        let mut points: Vec<Point> = Vec::new();
        while let Some((next, halvings)) = ahead.pop() {
            match points.last() {
                Some(last) if halvings < most_halvings && last.is_far_from(&next, dead_time) => {
                    let between = point_at(last.frequency.midpoint(next.frequency));
                    ahead.extend([(next, halvings + 1), (between, halvings + 1)]);
                }
                _ => points.push(next),
            }
        }
        Self { points, has_integral: law.built.has_integral() }
    }

    /// Nyquist's criterion, for a plant with so many unstable poles: 1 − F·G makes half a turn about zero for each, and
    /// a quarter for an integral.
    pub fn is_stable(&self, unstable_poles: usize) -> bool {
        let turn: f64 = self.points.windows(2).map(|pair| angle(pair[1].difference / pair[0].difference)).sum();
        let expected = PI * unstable_poles as f64 + FRAC_PI_2 * f64::from(self.has_integral);
        (turn - expected).abs() < FRAC_PI_4
    }

    /// For a loop that is stable.
    pub fn margins(&self) -> Margins {
        let peak = self.points.iter().map(|point| 1.0 / magnitude(1.0 + point.loop_gain)).fold(0.0, f64::max);

        // L is real at both ends of the curve, unless an integrator turns it there.
        let ends = [self.points[0].loop_gain, self.points[self.points.len() - 1].loop_gain];
        let mut on_the_axis = self.crossings(|gain| gain.im);
        on_the_axis
            .extend(ends.into_iter().filter(|gain| gain.im.abs() < 1e-3 * gain.re.abs() && magnitude(*gain) < VAST));
        let factors = on_the_axis.into_iter().filter(|gain| gain.re < 0.0).map(|gain| -1.0 / gain.re);
        let gain = factors.min_by(|a, b| a.max(1.0 / a).total_cmp(&b.max(1.0 / b))).unwrap_or(f64::INFINITY);

        let shifts = self.crossings(|gain| magnitude(gain) - 1.0).into_iter().map(|gain| angle(-gain).abs());
        Margins { peak, gain, phase: shifts.fold(f64::INFINITY, f64::min).to_degrees() }
    }

    /// L wherever this function of it changes sign.
    fn crossings(&self, function: fn(Pole) -> f64) -> Vec<Pole> {
        let mut crossings = Vec::new();
        for pair in self.points.windows(2) {
            let [from, to] = [pair[0].loop_gain, pair[1].loop_gain];
            let [before, after] = [function(from), function(to)];
            let is_traced = magnitude(from) < VAST && magnitude(to) < VAST;
            if is_traced && (before < 0.0) != (after < 0.0) {
                crossings.push(from + (to - from) * (before / (before - after)));
            }
        }
        crossings
    }
}

impl Point {
    fn is_far_from(&self, next: &Self, dead_time: usize) -> bool {
        let is_long_step =
            |from: Pole, to: Pole| magnitude(to - from) > LONGEST_STEP * magnitude(from).min(magnitude(to));
        let [here, there] = [self.loop_gain, next.loop_gain].map(magnitude);
        let turn = (next.frequency - self.frequency) * dead_time as f64;
        let moves_far =
            is_long_step(self.difference, next.difference) || is_long_step(1.0 + self.loop_gain, 1.0 + next.loop_gain);
        (here.max(there) > NEGLIGIBLE && turn > LONGEST_TURN) || (here.min(there) < VAST && moves_far)
    }
}

fn angle(value: Pole) -> f64 {
    libm::atan2(value.im, value.re)
}

impl Plant {
    /// The plant has the built states among its own.
    pub fn margins(&self, law: Law) -> Margins {
        if !self.is_stable_under(law.gain) {
            return Margins::UNSTABLE;
        }
        let resonances: Vec<_> = roots_in_z(self.characteristic(law.gain)).into_iter().map(angle).collect();
        // G = H/(1 + F·H). The closed loop has no pole near z = 1, where an integrator would leave G no digits.
        let open_loop = |z: Pole| {
            let closed = self.response_at(law.gain, z);
            let input = 1.0 + law.applied_to(&closed);
            closed.into_iter().map(|h| h / input).collect()
        };
        Nyquist::trace(law, &open_loop, &resonances, 0).margins()
    }

    /// That of the first state, where it is plain: an integrator's phase leaves its sign open.
    pub fn steady_gain(&self) -> Option<f64> {
        let response = self.response_at(&[], on_circle(STEADY))[0];
        (response.im.abs() < 0.01 * response.re.abs()).then_some(response.re)
    }
}
