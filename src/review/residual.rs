//! An E that the columns of W do not explain. E and W hold no record, so this is the one check that they allow.

use super::{Doubt, Figures};
use crate::control::Problem;

/// Noise in W that leaves this share of E shrinks the gain by about its square, a tenth.
pub(super) const LIMIT: f64 = 0.3;

pub fn judge(problem: &Problem) -> (Figures, Option<Doubt>) {
    let share = problem.relative_residual();
    let figures = Figures { relative_residual: Some(share), ..Figures::default() };
    (figures, (share > LIMIT).then_some(Doubt::Residual { share }))
}
