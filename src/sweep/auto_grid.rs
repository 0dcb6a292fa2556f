//! A grid for a problem whose file names none: one that lies around both of its boundaries, and the pairs that are marked.

use super::{LogRange, Plan};
use crate::crypto::{Gamma, Kappa};
use crate::design::Pair;
use crate::error::Result;
use crate::exact::Dyadic;

/// From a decade below where the expected error crosses ε to a decade above the certified γ,
/// with a number of steps to go with that.
pub fn auto_gammas(plans: &[&Plan]) -> Result<(LogRange, u64)> {
    let mut bottom = u32::MAX;
    let mut top = 0;
    for plan in plans {
        let certified = plan.certified();
        certified.kappa()?;
        let above = certified.gamma.log10().ceil() as u32;
        let below = (0..above).rev().find(|&decade| is_expected_to_miss(plan, decade)).unwrap_or(0);
        bottom = bottom.min(below.saturating_sub(1));
        top = top.max(above + 1);
        for pair in marked_pairs(plan) {
            bottom = bottom.min(pair.gamma.log10().floor() as u32);
            top = top.max(pair.gamma.log10().ceil() as u32);
        }
    }
    let steps = (5 * (top - bottom) + 1).min(41);
    Ok((LogRange { from: bottom.into(), to: top.into() }, steps.into()))
}

/// The paper's pair and the envelope's, if there are such and they can be run.
fn marked_pairs(plan: &Plan) -> Vec<Pair> {
    let mut pairs = Vec::from_iter(plan.of_envelope().map(|envelope| envelope.pair()));
    if plan.setup.scheme.facts().has_papers_sets {
        pairs.push(plan.theoretical());
    }
    pairs.retain(|pair| pair.is_within_reach());
    pairs
}

fn is_expected_to_miss(plan: &Plan, decade: u32) -> bool {
    Gamma::on_log_axis(1.0, decade.into())
        .is_ok_and(|gamma| !plan.setup.tolerance.covers(&plan.expected_square(&gamma), &Dyadic::whole(1)))
}

/// About twenty round key sizes, from one that overflows at every γ to one that never does.
pub fn auto_kappas(plans: &[&Plan], gammas: &[Gamma]) -> Vec<Kappa> {
    let ends = gammas.iter().min().into_iter().chain(gammas.iter().max());
    let mut bits: Vec<_> = ends.flat_map(|gamma| plans.iter().map(|plan| plan.term_bits(gamma))).collect();
    let is_in_range = |pair: &Pair| {
        gammas.iter().any(|gamma| *gamma <= pair.gamma) && gammas.iter().any(|gamma| *gamma >= pair.gamma)
    };
    bits.extend(plans.iter().flat_map(|plan| marked_pairs(plan)).filter(is_in_range).map(|pair| pair.bits));
    let least = bits.iter().min().map_or(0, |bits| bits.saturating_sub(4));
    let most = bits.iter().max().map_or(0, |bits| bits + 4);
    let step = [1, 2, 4, 5, 8, 10, 20, 50, 100].into_iter().find(|step| step * 24 >= most - least).unwrap_or(200);
    (least / step..=most.div_ceil(step)).map(|multiple| Kappa::nearest(multiple * step)).collect()
}
