//! Sampling dx/dt = Ax + Bu with a zero-order hold: exp([A B; 0 0]·T) = [A_d B_d; 0 1].

use nalgebra::SMatrix;

use super::MAX_ORDER;
use crate::error::{Result, input};

const SIZE: usize = MAX_ORDER + 1;

/// A fixed size keeps nalgebra off CPU-specific kernels.
type Square = SMatrix<f64, SIZE, SIZE>;

/// A_d row by row, and B_d.
pub(super) fn sampled(a: &[Vec<f64>], b: &[f64], period: f64) -> Result<(Vec<Vec<f64>>, Vec<f64>)> {
    let order = b.len();
    let generator = Square::from_fn(|i, j| match (i < order, j) {
        (true, j) if j < order => a[i][j] * period,
        (true, j) if j == order => b[i] * period,
        _ => 0.0,
    });
    let exponents = balancing(generator, order);
    let scaled = |matrix: &Square, sign: i32| {
        Square::from_fn(|i, j| libm::ldexp(matrix[(i, j)], sign * (exponents[j] - exponents[i])))
    };
    let balanced = exponential(scaled(&generator, 1)).map(|held| (scaled(&held, -1), held));
    // Stored results rest on the last bits of the matrix as it was typed, so that one counts wherever it is accurate.
    let is_accurate =
        |direct: &Square| balanced.is_none_or(|(_, held)| (scaled(direct, 1) - held).amax() <= 1e-8 * held.amax());
    let held = exponential(generator).filter(is_accurate).or(balanced.map(|(held, _)| held)).filter(is_finite);
    let held = held.ok_or_else(|| {
        input!("the model diverges within one sample, or is too stiff for doubles; shorten sample_time")
    })?;
    Ok((
        (0..order).map(|i| (0..order).map(|j| held[(i, j)]).collect()).collect(),
        (0..order).map(|i| held[(i, order)]).collect(),
    ))
}

fn is_finite(matrix: &Square) -> bool {
    matrix.iter().all(|entry| entry.is_finite())
}

/// nalgebra scales by the norms of the matrix's powers, and then panics if the 27th power of its absolute values overflows.
fn exponential(matrix: Square) -> Option<Square> {
    let growth = |matrix: Square| libm::pow((0..3).fold(matrix, |power, _| power * power).amax(), 1.0 / 8.0);
    let is_tame = is_finite(&matrix) && matrix.amax() < 1e15 && growth(matrix.abs()) < 1e7 * growth(matrix).max(1.0);
    is_tame.then(|| matrix.exp()).filter(is_finite)
}

/// Powers of two for the states that make each row about as large as its column (Osborne, 1960), and B no larger than A.
fn balancing(mut matrix: Square, order: usize) -> [i32; SIZE] {
    let mut exponents = [0; SIZE];
    for state in (0..order).cycle().take(50 * order) {
        let others = || (0..order).filter(|&other| other != state);
        let [row, column] =
            [others().map(|j| matrix[(state, j)].abs()).sum::<f64>(), others().map(|i| matrix[(i, state)].abs()).sum()];
        // A state that nothing drives, or that drives nothing, is scaled towards 1.
        let ratio = if row == 0.0 {
            column.max(1.0).powi(-2)
        } else if column == 0.0 {
            row.max(1.0).powi(2)
        } else {
            row / column
        };
        let shift = if ratio.is_normal() { libm::ilogb(ratio) / 2 } else { 0 };
        exponents[state] += shift;
        matrix.row_mut(state).apply(|entry| *entry = libm::ldexp(*entry, -shift));
        matrix.column_mut(state).apply(|entry| *entry = libm::ldexp(*entry, shift));
    }
    let input = matrix.column(order).amax();
    exponents[order] = if input.is_normal() { -libm::ilogb(input) } else { 0 };
    exponents
}
