//! The smallest κ that happens to meet ε, found by trying.

use rayon::prelude::*;

use super::{Deviation, ErrorModel, Pair, Tolerance};
use crate::cfrit::{Circuit, DataScale, Factors, sums_without_overflow};
use crate::crypto::Gamma;
use crate::exact::Dyadic;

const STEPS_A_DECADE: u32 = 200;

/// The first γ on a fine axis that meets ε, and so the one with the smallest terms. The axis ends
/// at the certified γ, which always does.
pub fn measured_pair(
    model: &ErrorModel,
    tolerance: Tolerance,
    circuit: Circuit,
    scale: DataScale,
    last: &Gamma,
) -> Pair {
    let problem = model.problem;
    // A γ whose expected error is this many times ε is not tried. Each try reads all of W.
    let reach = Dyadic::whole(if problem.e().len() * problem.order() <= 20_000 { 1000 } else { 10 }).squared();
    let meets = |gamma: &Gamma| {
        tolerance.covers(&model.expected_square(scale, gamma), &reach) && {
            let factors = Factors::new(problem, circuit, scale, gamma);
            Deviation::new(problem, &sums_without_overflow(&factors), &factors.denominator()).is_within(tolerance)
        }
    };
    let steps = (last.log10() * f64::from(STEPS_A_DECADE)) as u32;
    let axis = (steps.saturating_sub(12 * STEPS_A_DECADE)..steps + 1).into_par_iter().by_uniform_blocks(64);
    let on_axis = |step: u32| Gamma::on_log_axis(1.0, f64::from(step) / f64::from(STEPS_A_DECADE)).ok();
    let gamma =
        axis.filter_map(on_axis).find_first(|gamma| gamma < last && meets(gamma)).unwrap_or_else(|| last.clone());
    Pair::holding(&Factors::new(problem, circuit, scale, &gamma).largest_term(), gamma)
}
