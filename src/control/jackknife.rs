//! How the solution of a regression moves when a tenth of the record is left out.

use std::ops::Range;

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::fit::solve;

pub const PARTS: usize = 10;

/// A part that is left out keeps this weight. What it alone tells of exact data, as a pulse does, then stays as it is.
const LEFT_OUT: f64 = 1e-6;

/// The correction to the solution without each part in turn.
///
/// `equations` gives both sides of the normal equations for a correction, summed over a range of the rows.
pub fn jackknife(
    rows: usize,
    equations: impl Fn(Range<usize>) -> (DMatrix<f64>, DMatrix<f64>) + Sync,
) -> Option<Vec<DMatrix<f64>>> {
    let range = |part: usize| part * rows / PARTS..(part + 1) * rows / PARTS;
    let parts: Vec<_> = (0..PARTS).into_par_iter().map(|part| equations(range(part))).collect();
    let mut corrections = Vec::new();
    for left_out in 0..PARTS {
        let (its_matrix, its_right) = &parts[left_out];
        let mut matrix = its_matrix * LEFT_OUT;
        let mut right = its_right * LEFT_OUT;
        for (_, (its_matrix, its_right)) in parts.iter().enumerate().filter(|(part, _)| *part != left_out) {
            matrix += its_matrix;
            right += its_right;
        }
        corrections.push(solve(matrix, &right)?);
    }
    Some(corrections)
}
