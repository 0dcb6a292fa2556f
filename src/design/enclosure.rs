//! The whole error at one γ, in ball arithmetic. It settles nearly every γ that the first order leaves open, in a small
//! part of the plain engine's time. The names follow "Trying every γ" in `docs/bound.md`.

use num_traits::Signed;

use super::Sensitivities;
use crate::control::MAX_ORDER;
use crate::exact::{Ball, Multiplier, Ratio, rounding_of_product};
use crate::vector_unit::{Lanes, VectorUnit, Vectorized};

/// Rows that are added up in plain doubles, and how many sums run side by side over them.
const BLOCK: usize = 64;
const SIDE_BY_SIDE: usize = 8;
/// The rounding errors of a block's sum, as a share of what its terms could be.
const ERROR_OF_A_BLOCK: f64 = (BLOCK + 16) as f64 * f64::EPSILON;

/// n rows of n entries and a right side.
type System = [[Ball; MAX_ORDER + 1]; MAX_ORDER];

impl Sensitivities<'_> {
    /// Whether γ meets ε when nothing overflows. `None` if the error is too near ε, or Ψ̂ too near singular, to tell.
    pub fn meets(&self, gamma: &Multiplier, tolerance: Ball, unit: VectorUnit) -> Option<bool> {
        let order = self.order();
        let log2_scale = self.shift + self.log2_size;
        let step = gamma.dividing(-log2_scale);
        let mut moves = unit.run(MovesByData { values: self, gamma, in_a_double: self.as_double(gamma), step });

        // D̂/D.
        let mut scaling = None;
        if let Some((inverse_determinant, gram)) = self.derived.split_last() {
            let delta = |value: &Ratio| {
                let size = Ball { centre: gamma.times_ratio(value).rounding(1.0), radius: f64::EPSILON };
                if value.exact.is_negative() { -size } else { size }
            };
            let step = gamma.dividing(-2 * log2_scale);
            let places = (0..order).flat_map(|row| (0..=row).map(move |column| (row, column)));
            for ((row, column), entry) in places.zip(gram) {
                moves[row][column] = delta(&entry.value) * step;
                moves[column][row] = moves[row][column];
            }
            let log2_determinant = self.problem.determinant.binade() + 2 * self.shift * order as i64;
            let step = self.determinant * gamma.dividing(log2_determinant);
            scaling = Some(Ball::from(1.0) + delta(&inverse_determinant.value) * step);
        }

        let mut system = self.system(&mut moves);
        let determinant = Ball::solve(&mut system[..order]);
        let rho = scaling.map(|scaling| scaling * determinant);
        let per_tolerance = tolerance.reciprocal();
        let square = |(row, &gain): (&[Ball; MAX_ORDER + 1], &Ball)| {
            let error = rho.map_or(row[order], |rho| rho * row[order] + (rho - 1.0.into()) * gain) * per_tolerance;
            error * error
        };
        system.iter().zip(&self.gain).map(square).sum::<Ball>().is_at_most_one()
    }

    /// γ times the data scale, if E and W can be rounded exactly in doubles. That is several times as fast.
    pub fn as_double(&self, gamma: &Multiplier) -> Option<f64> {
        let largest = self.problem.norms.e_max.max(self.problem.norms.w_max);
        gamma.as_double(self.shift).filter(|gamma| gamma * largest < 1e15)
    }

    /// (I + Ψ⁻¹·ΔΨ)·g = −Ψ⁻¹·(ΔS + ΔΨ·F*), from ΔΨ with ΔS as its right side.
    fn system(&self, moves: &mut System) -> System {
        let order = self.order();
        for row in &mut moves[..order] {
            row[order] = -(row[order] + row.iter().zip(&self.gain).map(|(&moved, &gain)| moved * gain).sum());
        }
        let mut system = System::default();
        for (row, inverse) in self.inverse.chunks(order).enumerate() {
            for column in 0..=order {
                let products = inverse.iter().zip(&*moves).map(|(&inverse, moved)| inverse * moved[column]);
                system[row][column] = products.sum::<Ball>() + f64::from(row == column).into();
            }
        }
        system
    }
}

/// How rounding E and W moves S = WᵀE, and under BFV Ψ too.
struct MovesByData<'a> {
    values: &'a Sensitivities<'a>,
    gamma: &'a Multiplier,
    in_a_double: Option<f64>,
    /// h, in the units of the data.
    step: Ball,
}

/// Some rows of one column of E or W, and zeros after them.
#[derive(Clone, Copy)]
struct Block {
    values: [f64; BLOCK],
    /// (x̂ − x)/h.
    deltas: [f64; BLOCK],
    /// Σ|x|.
    mass: f64,
}

impl Vectorized for MovesByData<'_> {
    type Output = System;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> System {
        let Self { values, step, .. } = self;
        let order = values.order();
        let rows = values.problem.e().len();
        let mut sums = System::default();
        let mut blocks = [Block { values: [0.0; BLOCK], deltas: [0.0; BLOCK], mass: 0.0 }; MAX_ORDER + 1];
        for start in (0..rows).step_by(BLOCK) {
            let end = rows.min(start + BLOCK);
            for (column, block) in blocks.iter_mut().enumerate().take(order + 1) {
                self.round(&values.column(column)[start..end], block);
            }
            for (a, sums) in sums.iter_mut().enumerate().take(order) {
                for b in if values.has_no_zero() { order } else { a }..=order {
                    let most = blocks[a].mass + blocks[b].mass + BLOCK as f64 * step.centre;
                    let radius = ERROR_OF_A_BLOCK * most + 2.0 * BLOCK as f64 * step.radius;
                    sums[b] = sums[b] + Ball { centre: product_moved(&blocks[a], &blocks[b], step.centre), radius };
                }
            }
        }
        // ΔΨ is symmetric, so only its upper half was added up.
        let mut moves = System::default();
        for (a, row) in moves.iter_mut().enumerate().take(order) {
            for (b, moved) in row.iter_mut().enumerate().take(order + 1) {
                *moved = sums[a.min(b)][a.max(b)] * step;
            }
        }
        moves
    }
}

impl MovesByData<'_> {
    #[inline(always)]
    fn round(&self, data: &[f64], block: &mut Block) {
        let Sensitivities { shift, to_size, .. } = *self.values;
        let least = f64::from(self.values.has_no_zero());
        let signed = |delta: f64, value: f64| if value < 0.0 { -delta } else { delta };
        let deltas = block.deltas.iter_mut().zip(data);
        match self.in_a_double {
            Some(gamma) => {
                for (delta, &value) in deltas {
                    *delta = signed(rounding_of_product(gamma, value.abs(), least), value);
                }
            }
            None => {
                for (delta, &value) in deltas {
                    *delta = signed(self.gamma.times_double(value, shift).rounding(least), value);
                }
            }
        }
        for (sized, value) in block.values.iter_mut().zip(data) {
            *sized = value * to_size;
        }
        block.deltas[data.len()..].fill(0.0);
        block.values[data.len()..].fill(0.0);
        block.mass = sum_over_a_block(|row| block.values[row].abs());
    }
}

/// Σ(x̂ŷ − xy)/h.
#[inline(always)]
fn product_moved(x: &Block, y: &Block, step: f64) -> f64 {
    sum_over_a_block(|row| x.deltas[row] * (y.values[row] + step * y.deltas[row]) + x.values[row] * y.deltas[row])
}

#[inline(always)]
fn sum_over_a_block(term: impl Fn(usize) -> f64) -> f64 {
    let mut sums = [0.0; SIDE_BY_SIDE];
    for start in (0..BLOCK).step_by(SIDE_BY_SIDE) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            *sum += term(start + lane);
        }
    }
    sums.iter().sum()
}
