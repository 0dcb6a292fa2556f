//! The spread of γ times the error, from a fixed set of draws.
//!
//! Draw i of each rounding is the fractional part of i·√p, for a prime p of its own. Such draws fill the space more
//! evenly than random ones do, and are the same on every machine.

use std::f64::consts::TAU;

use super::roundings::{LEADING, Mixture, square};
use crate::control::MAX_ORDER;
use crate::design::sensitivities::Slope;
use crate::vector_unit::{Lanes, VectorUnit, Vectorized};

const DRAWS: usize = 16_384;
/// A spread keeps the errors that divide the draws into so many equal parts.
const PARTS: usize = 1024;
/// A turn of a phase.
const TURN: f64 = (1u64 << 32) as f64;

pub(super) struct Draws {
    /// How far each uniform rounding moves from one draw to the next.
    steps: Vec<u32>,
    /// For each entry of the gain.
    gaussians: Vec<Vec<f32>>,
}

/// Errors in rising order, from the least that was drawn to the largest.
pub(super) struct Spread(Vec<f64>);

impl Draws {
    pub fn new(order: usize) -> Self {
        let primes = (2u32..).filter(|&number| (2..=number.isqrt()).all(|divisor| number % divisor > 0));
        let mut steps: Vec<_> =
            primes.take(LEADING + MAX_ORDER).map(|prime| (f64::from(prime).sqrt().fract() * TURN) as u32).collect();
        let mut gaussians = Vec::new();
        // Box and Muller's transform makes two Gaussians of two uniform draws.
        for pair in steps.split_off(LEADING).chunks(2).take(order.div_ceil(2)) {
            let of_draw = |draw: u32| {
                let [size, angle] = [0, 1].map(|at| (f64::from(draw.wrapping_mul(pair[at])) + 0.5) / TURN);
                let length = (-2.0 * libm::log(size)).sqrt();
                let (sine, cosine) = libm::sincos(TAU * angle);
                ((length * cosine) as f32, (length * sine) as f32)
            };
            let (first, second) = (1..=DRAWS as u32).map(of_draw).unzip();
            gaussians.extend([first, second]);
        }
        gaussians.truncate(order);
        Self { steps, gaussians }
    }

    pub fn spread_of(&self, mixture: &Mixture) -> Spread {
        let variance: f64 = mixture.covariance.iter().enumerate().map(|(entry, row)| row[entry]).sum();
        let size = (square(&mixture.bias) + mixture.uniform.iter().map(square).sum::<f64>() + variance).sqrt();
        if !size.is_normal() {
            return Spread(vec![if size < 1.0 { 0.0 } else { f64::INFINITY }; PARTS + 1]);
        }
        let mut squares = VectorUnit::widest().run(Drawing { draws: self, mixture, size });
        squares.sort_unstable_by_key(|square| square.to_bits());
        Spread((0..=PARTS).map(|part| size * f64::from(squares[part * (DRAWS - 1) / PARTS]).sqrt()).collect())
    }
}

/// Gives the squared length of each draw, in units of `size`.
struct Drawing<'a> {
    draws: &'a Draws,
    mixture: &'a Mixture,
    size: f64,
}

impl Vectorized for Drawing<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Vec<f32> {
        let Self { draws, mixture, size } = self;
        // What is too small to matter would be subnormal, and slow.
        let single = |value: f64| if value.abs() > 1e-9 * size { value / size } else { 0.0 };
        let factor = cholesky(mixture.covariance);
        let mut squares = vec![0.0; DRAWS];
        for (entry, factor) in factor.iter().enumerate().take(draws.gaussians.len()) {
            let mut errors = vec![single(mixture.bias[entry]) as f32; DRAWS];
            for (slope, &step) in mixture.uniform.iter().zip(&draws.steps) {
                let slope = (single(slope[entry]) / TURN) as f32;
                let mut phase = 0i32;
                for error in &mut errors {
                    phase = phase.wrapping_add_unsigned(step);
                    *error += slope * phase as f32;
                }
            }
            for (&weight, gaussian) in factor.iter().zip(&draws.gaussians) {
                let weight = single(weight) as f32;
                errors.iter_mut().zip(gaussian).for_each(|(error, draw)| *error += weight * draw);
            }
            squares.iter_mut().zip(errors).for_each(|(square, error)| *square += error * error);
        }
        squares
    }
}

/// The lower triangle L with L·Lᵀ = `matrix`. That may be singular, so a pivot that is only rounding is passed over.
fn cholesky(matrix: [Slope<f64>; MAX_ORDER]) -> [Slope<f64>; MAX_ORDER] {
    let mut factor = [Slope::default(); MAX_ORDER];
    for column in 0..MAX_ORDER {
        let pivot = matrix[column][column] - square(&factor[column]);
        if pivot > 1e-12 * matrix[column][column] {
            for row in column..MAX_ORDER {
                let known: f64 = (0..column).map(|earlier| factor[row][earlier] * factor[column][earlier]).sum();
                factor[row][column] = (matrix[row][column] - known) / pivot.sqrt();
            }
        }
    }
    factor
}

impl Spread {
    pub fn share_within(&self, limit: f64) -> f64 {
        match self.0.partition_point(|&error| error <= limit) {
            0 => 0.0,
            above @ ..=PARTS => {
                let between = (limit - self.0[above - 1]) / (self.0[above] - self.0[above - 1]);
                (above as f64 - 1.0 + between) / PARTS as f64
            }
            _ => 1.0,
        }
    }

    pub fn quantile(&self, share: f64) -> f64 {
        let place = share * PARTS as f64;
        let below = (place as usize).min(PARTS - 1);
        let between = place - below as f64;
        (1.0 - between) * self.0[below] + between * self.0[below + 1]
    }
}
