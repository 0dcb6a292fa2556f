//! The independent roundings of a problem, gathered in one pass so that any γ then costs the same whatever N is.
//!
//! - A whole number is not rounded.
//! - Values of nearly one size round alike, so their slopes are added. A linear plant's W has many, as H*ⱼxₗ = H*ₗxⱼ.
//! - A value below half a step has a known rounding, which is a bias.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::control::MAX_ORDER;
use crate::design::sensitivities::{Quantity, Sensitivities, Size, Slope};

/// One rounding often outweighs the rest, so their sum is not Gaussian. So many are kept apart.
pub const LEADING: usize = 64;
/// Values that are within so many steps of each other round alike.
const ALIKE: f64 = 0.001;

type Vector = Slope<f64>;

/// Each kind of value's part of the mean square of the error. They add up to 1, unless nothing is rounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Budget {
    /// The values of E.
    pub e: f64,
    /// The values of W.
    pub w: f64,
    /// The entries of Ψ, which only ElGamal rounds.
    pub gram: f64,
    /// 1/det Ψ, which only ElGamal rounds.
    pub inverse_determinant: f64,
}

/// Values that round alike.
#[derive(Clone, Copy)]
struct Group {
    size: Size,
    slope: Vector,
}

/// Sums over the groups of one binade.
#[derive(Default)]
struct Sums {
    /// Σs·sᵀ.
    outer: [Vector; MAX_ORDER],
    /// Σs, and Σs times the mantissa of the size.
    plain: Vector,
    weighted: Vector,
}

pub(super) struct Roundings {
    order: usize,
    has_no_zero: bool,
    /// The largest first.
    leading: Vec<Group>,
    others: BTreeMap<i64, Sums>,
    pub budget: Budget,
}

/// γ times the error at one γ: a bias, a sum of uniform roundings on ±½, and a Gaussian.
pub(super) struct Mixture {
    pub bias: Vector,
    pub uniform: Vec<Vector>,
    pub covariance: [Vector; MAX_ORDER],
}

impl Roundings {
    /// What rounds alike, and what leads, is settled at γ = 2^`octave`.
    pub fn new(values: &Sensitivities, octave: i64) -> Self {
        let mut roundings = Self {
            order: values.order(),
            has_no_zero: values.has_no_zero(),
            leading: Vec::new(),
            others: BTreeMap::new(),
            budget: Budget::default(),
        };
        // For each quantity.
        let mut variances = [0.0; 4];
        let mut biases = [Vector::default(); 4];
        values.for_each_group(octave, ALIKE, |size, members| {
            let mut slopes = [Vector::default(); 4];
            for value in members.iter().map(|&value| value as usize) {
                add(&mut slopes[values.quantity(value) as usize], &values.slope(value), 1.0);
            }
            for (quantity, slope) in slopes.iter().enumerate() {
                match roundings.known_rounding(size, octave) {
                    Some(delta) => add(&mut biases[quantity], slope, delta),
                    None => variances[quantity] += square(slope) / 12.0,
                }
            }
            let group =
                Group { size, slope: std::array::from_fn(|entry| slopes.iter().map(|slope| slope[entry]).sum()) };
            if is_tiny(size.binade, octave) {
                roundings.add_to_others(group);
            } else {
                roundings.leading.push(group);
            }
            if roundings.leading.len() == 8 * LEADING {
                roundings.keep_the_largest();
            }
        });
        roundings.keep_the_largest();

        let parts: [f64; 4] = std::array::from_fn(|quantity| variances[quantity] + square(&biases[quantity]));
        let whole = parts.iter().sum::<f64>();
        let share = |quantity: Quantity| if whole.is_normal() { parts[quantity as usize] / whole } else { 0.0 };
        let [e, w, gram, inverse_determinant] =
            [Quantity::E, Quantity::W, Quantity::Gram, Quantity::InverseDeterminant].map(share);
        Self { budget: Budget { e, w, gram, inverse_determinant }, ..roundings }
    }

    /// At γ = 2^`octave`.
    pub fn at(&self, octave: i64) -> Mixture {
        let mut mixture = Mixture { bias: Vector::default(), uniform: Vec::new(), covariance: Default::default() };
        for group in &self.leading {
            match self.known_rounding(group.size, octave) {
                Some(delta) => add(&mut mixture.bias, &group.slope, delta),
                None => mixture.uniform.push(group.slope),
            }
        }
        for (&binade, sums) in &self.others {
            if is_tiny(binade, octave) {
                let steps = Size { binade, mantissa: 1.0, is_whole: false }.shifted(octave);
                add(&mut mixture.bias, &sums.plain, f64::from(self.has_no_zero));
                add(&mut mixture.bias, &sums.weighted, -steps);
            } else {
                mixture.covariance.iter_mut().zip(&sums.outer).for_each(|(sum, row)| add(sum, row, 1.0 / 12.0));
            }
        }
        mixture
    }

    /// A tiny value becomes one step under ElGamal, and none under BFV.
    fn known_rounding(&self, size: Size, octave: i64) -> Option<f64> {
        is_tiny(size.binade, octave).then(|| f64::from(self.has_no_zero) - size.shifted(octave))
    }

    fn keep_the_largest(&mut self) {
        self.leading.sort_by_cached_key(|group| std::cmp::Reverse(square(&group.slope).to_bits()));
        for group in self.leading.split_off(LEADING.min(self.leading.len())) {
            self.add_to_others(group);
        }
    }

    fn add_to_others(&mut self, Group { size, slope }: Group) {
        let sums = self.others.entry(size.binade).or_default();
        sums.outer.iter_mut().zip(&slope[..self.order]).for_each(|(row, &entry)| add(row, &slope, entry));
        add(&mut sums.plain, &slope, 1.0);
        add(&mut sums.weighted, &slope, size.mantissa);
    }
}

/// Whether γ·|x| < ½.
fn is_tiny(binade: i64, octave: i64) -> bool {
    binade + octave < -1
}

fn add(sum: &mut Vector, vector: &Vector, factor: f64) {
    sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += factor * entry);
}

pub(super) fn square(vector: &Vector) -> f64 {
    vector.iter().map(|entry| entry * entry).sum()
}
