//! A grid for a problem whose file names none: one that shows both of its boundaries.

use super::{LogRange, Plan};
use crate::crypto::{Gamma, Kappa};
use crate::error::Result;
use crate::exact::Dyadic;

/// From a decade below where the expected error crosses ε to a decade above the certified γ,
/// with a number of steps to go with that.
pub fn auto_gammas(plan: &Plan) -> Result<(LogRange, u64)> {
    let certified = plan.certified();
    certified.kappa()?;
    let top = certified.gamma.log10().ceil() as u32;
    let misses = |&decade: &u32| {
        Gamma::on_log_axis(1.0, decade.into())
            .is_ok_and(|gamma| !plan.setup.tolerance.covers(&plan.expected_square(&gamma), &Dyadic::whole(1)))
    };
    let bottom = (0..top).rev().find(misses).unwrap_or(0).saturating_sub(1);
    let steps = (5 * (top + 1 - bottom) + 1).min(41);
    Ok((LogRange { from: bottom.into(), to: (top + 1).into() }, steps.into()))
}

/// About twenty round key sizes, from one that overflows at every γ to one that never does.
pub fn auto_kappas(plan: &Plan, gammas: &[Gamma]) -> Vec<Kappa> {
    let bits = |gamma: Option<&Gamma>| gamma.map_or(0, |gamma| plan.term_bits(gamma));
    let least = bits(gammas.iter().min()).saturating_sub(4);
    let most = bits(gammas.iter().max()) + 4;
    let step = [1, 2, 4, 5, 8, 10, 20, 50, 100].into_iter().find(|step| step * 24 >= most - least).unwrap_or(200);
    (least / step..=most.div_ceil(step)).map(|multiple| Kappa::nearest(multiple * step)).collect()
}
