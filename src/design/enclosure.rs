//! The whole error at one γ, in ball arithmetic. It settles nearly every γ that the first order leaves open, in a small
//! part of the plain engine's time. The names follow "Trying every γ" in `docs/bound.md`.

use num_traits::Signed;

use super::Sensitivities;
use crate::control::MAX_ORDER;
use crate::exact::{Ball, Dyadic, Multiplier, Product};

/// Rows that are added up in plain doubles.
const BLOCK: usize = 64;
/// The rounding errors of a block's sum, as a share of what its terms could be.
const ERROR_OF_A_BLOCK: f64 = (BLOCK + 16) as f64 * f64::EPSILON;

/// For each row of Ψ, how rounding moves its entries and then that of S = WᵀE.
type Moves = Vec<Vec<Ball>>;

impl Sensitivities<'_> {
    /// Whether γ meets ε when nothing overflows. `None` if the error is too near ε, or Ψ̂ too near singular, to tell.
    pub fn meets(&self, gamma: &Multiplier, tolerance: Ball) -> Option<bool> {
        let order = self.order();
        let whole = Dyadic::from(&gamma.value);
        let step = |power: i64| Ball::quotient(&Dyadic::new(1, -power * (self.shift + self.log2_size)), &whole);
        let mut moves = self.moves_by_data(gamma, step(1));

        // D̂/D.
        let mut scaling = None;
        if let Some((inverse_determinant, gram)) = self.derived.split_last() {
            let delta = |value| {
                let centre = self.delta(gamma.times_ratio(value), value.is_negative());
                Ball { centre, radius: f64::EPSILON }
            };
            let step = step(2);
            let places = (0..order).flat_map(|row| (0..=row).map(move |column| (row, column)));
            for ((row, column), entry) in places.zip(gram) {
                moves[row][column] = delta(&entry.value) * step;
                moves[column][row] = moves[row][column];
            }
            let determinant = self.problem.determinant.shifted(2 * self.shift * order as i64);
            scaling = Some(Ball::from(1.0) + delta(&inverse_determinant.value) * Ball::quotient(&determinant, &whole));
        }

        let mut system = self.system(moves);
        let determinant = Ball::solve(&mut system);
        let rho = scaling.map(|scaling| scaling * determinant);
        let per_tolerance = tolerance.reciprocal();
        let square = |(row, &gain): (&Vec<Ball>, &Ball)| {
            let error = rho.map_or(row[order], |rho| rho * row[order] + (rho - 1.0.into()) * gain) * per_tolerance;
            error * error
        };
        system.iter().zip(&self.gain).map(square).sum::<Ball>().is_at_most_one()
    }

    /// γ·(x̂ − x), within 2⁻⁵².
    #[inline]
    fn delta(&self, product: Product, is_negative: bool) -> f64 {
        let delta = product.rounding() + f64::from(self.has_no_zero() & product.is_below_half());
        if is_negative { -delta } else { delta }
    }

    /// Under ElGamal, the data move S alone.
    fn moves_by_data(&self, gamma: &Multiplier, step: Ball) -> Moves {
        let order = self.order();
        let rows = self.problem.e().len();
        let first_partner = |row: usize| if self.has_no_zero() { order } else { row };
        let mut sums = vec![vec![Ball::default(); order + 1]; order];
        let mut values = [[0.0; BLOCK]; MAX_ORDER + 1];
        let mut deltas = [[0.0; BLOCK]; MAX_ORDER + 1];
        for start in (0..rows).step_by(BLOCK) {
            let length = BLOCK.min(rows - start);
            let mut masses = [0.0; MAX_ORDER + 1];
            for column in 0..=order {
                for (at, &value) in self.column(column)[start..start + length].iter().enumerate() {
                    values[column][at] = value * self.to_size;
                    deltas[column][at] = self.delta(gamma.times_double(value, self.shift), value < 0.0);
                    masses[column] += values[column][at].abs();
                }
                deltas[column][length..].fill(0.0);
            }
            for (a, sums) in sums.iter_mut().enumerate() {
                for b in first_partner(a)..=order {
                    let centre = product_moved([&values[a], &values[b]], [&deltas[a], &deltas[b]], step.centre, length);
                    let most = masses[a] + masses[b] + length as f64 * step.centre;
                    sums[b] =
                        sums[b] + Ball { centre, radius: ERROR_OF_A_BLOCK * most + 2.0 * length as f64 * step.radius };
                }
            }
        }
        let entry = |a: usize, b: usize| sums[a.min(b)][a.max(b)] * step;
        (0..order).map(|a| (0..=order).map(|b| entry(a, b)).collect()).collect()
    }

    /// (I + Ψ⁻¹·ΔΨ)·g = −Ψ⁻¹·(ΔS + ΔΨ·F*), with the right side as the last column.
    fn system(&self, mut moves: Moves) -> Moves {
        let order = self.order();
        for row in &mut moves {
            row[order] = -(row[order] + row.iter().zip(&self.gain).map(|(&moved, &gain)| moved * gain).sum());
        }
        let entry = |row: usize, column: usize| {
            let products =
                self.inverse[row * order..].iter().zip(&moves).map(|(&inverse, moved)| inverse * moved[column]);
            products.sum::<Ball>() + f64::from(row == column).into()
        };
        (0..order).map(|row| (0..=order).map(|column| entry(row, column)).collect()).collect()
    }
}

/// Σ(x̂ŷ − xy)/h over the rows of a block. Four sums run side by side, as each addition must wait for the one before.
fn product_moved([x, y]: [&[f64; BLOCK]; 2], [dx, dy]: [&[f64; BLOCK]; 2], step: f64, length: usize) -> f64 {
    let mut sums = [0.0; 4];
    for start in (0..length.min(BLOCK)).step_by(4) {
        for (lane, sum) in sums.iter_mut().enumerate() {
            let at = (start + lane) % BLOCK;
            *sum += dx[at] * (y[at] + step * dy[at]) + x[at] * dy[at];
        }
    }
    sums.iter().sum()
}
