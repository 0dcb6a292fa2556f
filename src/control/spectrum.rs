//! Frequency responses from v to each state, and distances between them that have no unit.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use super::jackknife::PARTS;
use super::poles::on_circle;
use super::{Plant, Pole, magnitude, slowest};

/// Frequencies between the lowest one and π, evenly spaced in their logarithm.
const FREQUENCIES: usize = 240;

/// The responses of the states, at each of some points of the unit circle.
pub struct Spectrum {
    points: Vec<Pole>,
    responses: Vec<Vec<Pole>>,
    /// How many of the states are logged. Two loops are compared on those alone.
    logged: usize,
}

impl Spectrum {
    /// At zero, at the resonances of these poles, and from far below the slowest up to the Nyquist frequency.
    pub(super) fn around(poles: &[Pole], response: impl Fn(Pole) -> Vec<Pole>) -> Self {
        let lowest = (slowest(poles).min(1.0) / 100.0).max(1e-12);
        let spaced = (0..=FREQUENCIES).map(|k| lowest * libm::pow(PI / lowest, k as f64 / FREQUENCIES as f64));
        let resonances = poles.iter().map(|pole| libm::atan2(pole.im, pole.re).abs());
        let points: Vec<_> = [0.0].into_iter().chain(spaced).chain(resonances).map(on_circle).collect();
        let responses: Vec<_> = points.iter().map(|&z| response(z)).collect();
        Self { logged: responses[0].len(), responses, points }
    }

    /// The same, where only the first so many states are logged.
    pub fn with_logged(self, logged: usize) -> Self {
        Self { logged, ..self }
    }

    /// A written model says nothing of the built states, so theirs are taken from a loop.
    pub fn completed_by(mut self, plant: &Plant, gain: &[f64]) -> Self {
        for (responses, &z) in self.responses.iter_mut().zip(&self.points) {
            if responses.len() < plant.order() {
                responses.extend_from_slice(&plant.response_at(gain, z)[responses.len()..]);
            }
        }
        self
    }

    /// That of a closed loop, at the same frequencies.
    pub fn of_loop(&self, plant: &Plant, gain: &[f64]) -> Self {
        Self {
            points: self.points.clone(),
            responses: self.points.iter().map(|&z| plant.response_at(gain, z)).collect(),
            logged: self.logged,
        }
    }

    /// Each point, with the response of every state there.
    pub fn points(&self) -> impl Iterator<Item = (Pole, &[Pole])> {
        self.points.iter().copied().zip(self.responses.iter().map(Vec::as_slice))
    }

    pub fn peak(&self, state: usize) -> f64 {
        largest(self.responses.iter().map(|own| magnitude(own[state])))
    }

    /// The real factor that brings the logged states' responses nearest to the other's, and this spectrum times it.
    pub fn scaled_to(&self, other: &Self) -> (f64, Self) {
        let mut along = 0.0;
        let mut square = 0.0;
        for state in 0..self.logged {
            let peak = self.peak(state).max(f64::MIN_POSITIVE);
            for (own, other) in self.responses.iter().zip(&other.responses) {
                along += ((own[state] / peak).conj() * (other[state] / peak)).re;
                square += (own[state] / peak).norm_sqr();
            }
        }
        let factor = along / square;
        let responses = self.responses.iter().map(|at| at.iter().map(|value| value * factor).collect()).collect();
        (factor, Self { points: self.points.clone(), responses, logged: self.logged })
    }

    /// For each logged state, the largest distance between the two responses, as a share of this one's peak.
    pub fn distances_to(&self, other: &Self) -> Vec<f64> {
        let distance = |state: usize| {
            let pairs = self.responses.iter().zip(&other.responses);
            let furthest = largest(pairs.map(|(own, other)| magnitude(own[state] - other[state])));
            if furthest == 0.0 { 0.0 } else { furthest / self.peak(state) }
        };
        (0..self.logged).map(distance).collect()
    }

    /// The jackknife's estimate of how far the loop gain F·H deviates, from the gains without each of k parts.
    ///
    /// With δ for their distances from their mean, it is the largest √((k − 1)/k · Σ |δ·H|²) over the frequencies.
    pub fn spread_of(&self, mut gains: Vec<Vec<f64>>) -> f64 {
        if gains.len() < PARTS {
            return f64::INFINITY;
        }
        let parts = PARTS as f64;
        for entry in 0..gains[0].len() {
            let mean = gains.iter().map(|gain| gain[entry]).sum::<f64>() / parts;
            gains.iter_mut().for_each(|gain| gain[entry] -= mean);
        }
        ((parts - 1.0) / parts).sqrt() * self.loop_gain(&gains)
    }

    /// How far apart two gains are: the largest |δ·H| of their difference δ. Below 1, one keeps the other's loop stable.
    pub fn distance(&self, gain: &[f64], other: &[f64]) -> f64 {
        self.loop_gain(&[gain.iter().zip(other).map(|(a, b)| a - b).collect()])
    }

    fn loop_gain(&self, changes: &[Vec<f64>]) -> f64 {
        let square = |change: &[f64], response: &[Pole]| {
            response.iter().zip(change).map(|(h, delta)| h * delta).sum::<Pole>().norm_sqr()
        };
        largest(self.responses.iter().map(|at| changes.iter().map(|change| square(change, at)).sum::<f64>().sqrt()))
    }
}

/// What is no number counts as infinite.
fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| if value.is_nan() { f64::INFINITY } else { value }).fold(0.0, f64::max)
}

impl Plant {
    /// (zI − A − BF)⁻¹B. An empty gain is zero.
    pub(super) fn response_at(&self, gain: &[f64], z: Pole) -> Vec<Pole> {
        let order = self.order();
        let closed = |i: usize, j: usize| self.a[i][j] + self.b[i] * gain.get(j).unwrap_or(&0.0);
        let matrix = DMatrix::from_fn(order, order, |i, j| z * f64::from(i == j) - closed(i, j));
        let response = matrix.lu().solve(&DVector::from_fn(order, |i, _| Pole::from(self.b[i])));
        response.map_or(vec![Pole::from(f64::INFINITY); order], |response| response.as_slice().to_vec())
    }
}
