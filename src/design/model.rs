//! The error of the gain as a function of γ: a proved worst case, and what to expect.
//!
//! The names follow `docs/bound.md`: F*_ι = −D·G, with D = 1 / det Ψ and G = det A, where A is Ψ
//! with column ι replaced by S = WᵀE.

use rayon::prelude::*;

use super::profile::{Profile, Tally};
use super::sensitivities::{Derived, Quantity, Sensitivities};
use crate::cfrit::DataScale;
use crate::control::Problem;
use crate::crypto::{Gamma, Progress};
use crate::exact::{Dyadic, Minors};

const ROWS_A_REPORT: usize = 4096;

/// What the error depends on, gathered once. After that, each γ and data scale costs microseconds.
pub struct ErrorModel<'a> {
    pub(super) problem: &'a Problem,
    /// D, rounded up.
    inverse_determinant: Dyadic,
    /// ‖E‖₁ plus the largest ‖Wₗ‖₁.
    mass: Dyadic,
    entries: Vec<Entry>,
}

/// How G moves, for one entry of the gain.
struct Entry {
    /// G.
    value: Dyadic,
    /// Its sensitivities to the values of E and W.
    data: Profile,
    /// Its sensitivities to the entries of Ψ, a mirrored pair counting as one.
    gram: Profile,
    /// ∂G/∂Sₗ, which is a row of Ψ⁻¹·det Ψ.
    to_correlation: Vec<Dyadic>,
    /// The sensitivities of `gram` one by one, for the lower triangle of Ψ.
    to_gram: Vec<Dyadic>,
    /// Σₗ|∂G/∂Sₗ|.
    cofactors: Dyadic,
    /// For k = 2..=n.
    higher: Vec<HigherOrder>,
}

/// k! times the sum of the |minors| of A of order n − k.
#[derive(Clone, Default)]
struct HigherOrder {
    /// Over those that keep column ι.
    keeping: Dyadic,
    /// Over those that lose it.
    losing: Dyadic,
}

/// The most that G moves by the terms that are linear in the roundings, and by all the others.
struct Moves {
    first_order: Dyadic,
    higher_orders: Dyadic,
}

/// 1/γ, rounded up, in the units of the unscaled E and W, of Ψ and of D.
struct Steps {
    data: Dyadic,
    gram: Dyadic,
    inverse_determinant: Dyadic,
}

impl<'a> ErrorModel<'a> {
    pub fn new(problem: &'a Problem, progress: &dyn Progress) -> Self {
        let mass = |values: &[f64]| values.iter().map(|value| Dyadic::from(value.abs())).sum::<Dyadic>();
        let tally = |column: &Vec<f64>| {
            let mut tally = Tally::default();
            column.iter().zip(problem.e()).for_each(|(&w, &e)| tally.add(&w.into(), &e.into()));
            (tally, mass(column))
        };
        // ∂Sₗ/∂Wᵢₗ = Eᵢ, whichever entry of the gain is in question.
        let (columns, masses): (Vec<_>, Vec<_>) = problem.w().par_iter().map(tally).unzip();
        Self {
            problem,
            inverse_determinant: problem.determinant.reciprocal_above(),
            mass: (masses.into_iter().fold(Dyadic::default(), Dyadic::max) + mass(problem.e())).rounded_outwards(),
            entries: (0..problem.order())
                .into_par_iter()
                .map(|entry| Entry::new(problem, entry, &columns, progress))
                .collect(),
        }
    }

    /// A bound on ‖F_E − F*‖₂² when nothing overflows. It never grows with γ.
    pub fn worst_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        self.square_of_each(scale, gamma, |entry, moves, inverse_error| {
            let moved = (moves.first_order + moves.higher_orders).rounded_outwards();
            &self.inverse_determinant * &moved + inverse_error * &(entry.value.abs() + moved)
        })
    }

    /// The same for what the first order leaves of F_E − F*.
    pub fn remainder_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        self.square_of_each(scale, gamma, |_, Moves { first_order, higher_orders }, inverse_error| {
            &self.inverse_determinant * &higher_orders + inverse_error * &(first_order + higher_orders)
        })
    }

    /// The sum of the squares of a bound on each entry. It is given how far G can move, and how far D can.
    fn square_of_each(
        &self,
        scale: DataScale,
        gamma: &Gamma,
        bound: impl Fn(&Entry, Moves, &Dyadic) -> Dyadic,
    ) -> Dyadic {
        let steps = self.steps(scale, gamma);
        let both_rounded = &steps.data.squared() * &Dyadic::whole(self.problem.e().len());
        let correlation_error = (&steps.data * &self.mass + both_rounded.clone()).rounded_outwards();
        let inverse_error = steps.inverse_determinant.shifted(if self.inverse_is_tiny(&steps) { 0 } else { -1 });

        let square = |entry: &Entry| {
            let first_order = entry.data.worst_case(&steps.data) + entry.gram.worst_case(&steps.gram);
            let mut higher_orders = &entry.cofactors * &both_rounded;
            let mut power = steps.gram.clone();
            for HigherOrder { keeping, losing } in &entry.higher {
                higher_orders += &(keeping * &steps.gram + losing * &correlation_error) * &power;
                power = (&power * &steps.gram).rounded_outwards();
            }
            bound(entry, Moves { first_order, higher_orders }, &inverse_error).rounded_outwards().squared()
        };
        self.entries.iter().map(square).sum()
    }

    /// The same sensitivities value by value, as vectors over the entries of the gain.
    pub fn sensitivities(&self, scale: DataScale) -> Sensitivities<'a> {
        let Problem { determinant, gain_numerators, .. } = self.problem;
        let of_gram = 2 * i64::from(scale.exponent());
        let one = Dyadic::whole(1);
        let mut derived = Vec::new();
        for (at, value) in lower_triangle(self.problem).enumerate() {
            let slope = self.entries.iter().map(|entry| -entry.to_gram[at].shifted(-of_gram)).collect();
            derived.push(Derived { quantity: Quantity::Gram, value: value.shifted(of_gram).over(&one).into(), slope });
        }
        let scaled = determinant.shifted(of_gram * self.problem.order() as i64);
        let slope = gain_numerators.iter().map(|numerator| numerator * &scaled).collect();
        derived.push(Derived { quantity: Quantity::InverseDeterminant, value: one.over(&scaled).into(), slope });
        let adjugate: Vec<_> = self.entries.iter().flat_map(|entry| entry.to_correlation.clone()).collect();
        Sensitivities::new(self.problem, scale, &adjugate, derived)
    }

    /// The mean of ‖F_E − F*‖₂² to first order, with roundings taken as independent and uniform.
    pub fn expected_square(&self, scale: DataScale, gamma: &Gamma) -> Dyadic {
        let steps = self.steps(scale, gamma);
        let inverse = &self.inverse_determinant;
        let (inverse_bias, inverse_variance) = if self.inverse_is_tiny(&steps) {
            (&steps.inverse_determinant - inverse, Dyadic::default())
        } else {
            (Dyadic::default(), &steps.inverse_determinant.squared() * &(1.0 / 12.0).into())
        };
        let mean_square = |Entry { value, data, gram, .. }: &Entry| {
            let bias = inverse * &(data.bias(&steps.data) + gram.bias(&steps.gram)) + value * &inverse_bias;
            let variance = data.variance(&steps.data) + gram.variance(&steps.gram);
            bias.squared() + &inverse.squared() * &variance + &value.squared() * &inverse_variance
        };
        self.entries.iter().map(mean_square).sum()
    }

    /// Scaling a value by 2^k before quantizing is the same as quantizing it with a step 2^k times finer.
    fn steps(&self, scale: DataScale, gamma: &Gamma) -> Steps {
        let step = Dyadic::from(gamma.value()).reciprocal_above();
        let shift = i64::from(scale.exponent());
        Steps {
            data: step.shifted(-shift),
            gram: step.shifted(-2 * shift),
            inverse_determinant: step.shifted(2 * shift * self.problem.order() as i64),
        }
    }

    /// By the rule for every other value, from a power of two just below D.
    fn inverse_is_tiny(&self, steps: &Steps) -> bool {
        -self.problem.determinant.binade() - 1 < steps.inverse_determinant.binade()
    }
}

impl Entry {
    fn new(problem: &Problem, entry: usize, columns: &[Tally], progress: &dyn Progress) -> Self {
        let order = problem.order();
        let mut matrix = Minors::with_column(&problem.gram, entry, &problem.correlation);
        let cofactors: Vec<_> = (0..order).map(|l| matrix.cofactor(l, entry)).collect();

        let to_gram = sensitivities_to_gram(order, entry, &mut matrix);
        let mut gram = Tally::default();
        lower_triangle(problem).zip(&to_gram).for_each(|(value, sensitivity)| gram.add(value, sensitivity));
        Self {
            value: matrix.determinant().rounded_outwards(),
            data: sensitivities_to_data(problem, &cofactors, columns, progress),
            gram: gram.finish(),
            cofactors: cofactors.iter().map(Dyadic::abs).sum::<Dyadic>().rounded_outwards(),
            higher: higher_orders(order, entry, &mut matrix),
            to_correlation: cofactors,
            to_gram,
        }
    }
}

/// `cofactors` are ∂G/∂Sₗ, and `columns` the sensitivities of each Sₗ to its column of W.
fn sensitivities_to_data(
    problem: &Problem,
    cofactors: &[Dyadic],
    columns: &[Tally],
    progress: &dyn Progress,
) -> Profile {
    let mut tally = Tally::default();
    for (row, &e) in problem.e().iter().enumerate() {
        let sensitivity = cofactors.iter().zip(problem.w()).map(|(cofactor, w)| cofactor * &w[row].into());
        tally.add(&e.into(), &sensitivity.sum());
        if (row + 1).is_multiple_of(ROWS_A_REPORT) {
            progress.advanced(ROWS_A_REPORT as u64);
        }
    }
    for (column, cofactor) in columns.iter().zip(cofactors) {
        tally.add_scaled(column, cofactor);
    }
    tally.finish()
}

/// `matrix` is A, whose column `entry` holds no entries of Ψ.
fn sensitivities_to_gram(order: usize, entry: usize, matrix: &mut Minors) -> Vec<Dyadic> {
    let mut sensitivities = Vec::new();
    for row in 0..order {
        for column in 0..=row {
            let mut sensitivity = Dyadic::default();
            if column != entry {
                sensitivity += matrix.cofactor(row, column);
            }
            if row != column && row != entry {
                sensitivity += matrix.cofactor(column, row);
            }
            sensitivities.push(sensitivity);
        }
    }
    sensitivities
}

/// Of Ψ, row by row.
fn lower_triangle(problem: &Problem) -> impl Iterator<Item = &Dyadic> {
    problem.gram.chunks(problem.order()).enumerate().flat_map(|(row, entries)| &entries[..=row])
}

fn higher_orders(order: usize, entry: usize, matrix: &mut Minors) -> Vec<HigherOrder> {
    let mut higher = vec![HigherOrder::default(); order - 1];
    // Each is a set, as bits.
    for rows in 0..=matrix.all() {
        for columns in 0..=matrix.all() {
            let k = order - rows.count_ones() as usize;
            if k < 2 || rows.count_ones() != columns.count_ones() {
                continue;
            }
            let size = matrix.minor(rows, columns).abs().rounded_outwards();
            let term = &size * &Dyadic::whole((1..=k).product::<usize>());
            if columns >> entry & 1 == 1 {
                higher[k - 2].keeping += term;
            } else {
                higher[k - 2].losing += term;
            }
        }
    }
    let rounded = |sums: &HigherOrder| HigherOrder {
        keeping: sums.keeping.rounded_outwards(),
        losing: sums.losing.rounded_outwards(),
    };
    higher.iter().map(rounded).collect()
}
