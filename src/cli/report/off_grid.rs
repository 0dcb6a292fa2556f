//! Where a boundary lies that a sweep's grid does not show.

use super::wording::rounded;
use crate::store::SweepManifest;
use crate::sweep::{Class, Sample};

/// A line for each boundary that has no points on one of its sides.
pub fn unseen(manifest: &SweepManifest) -> Vec<String> {
    // A shard has only some of the points.
    if manifest.settings.shard.is_some() {
        return Vec::new();
    }
    let count = |class| manifest.counts.get(&class).copied().unwrap_or(0);
    let usable = count(Class::Feasible) + count(Class::TheoreticalInfeasibleButOk);
    let mut lines = Vec::new();
    if let Some(kappas) = overflow_boundary(manifest) {
        if count(Class::Overflow) == 0 {
            lines.push(format!("no point overflows; at these γ that begins below {kappas}"));
        } else if usable + count(Class::OverTolerance) == 0 {
            lines.push(format!("every point overflows; these γ need {kappas}"));
        }
    }
    match (tolerance_boundary(manifest), usable, count(Class::OverTolerance)) {
        (Some(gamma), 1.., 0) => {
            lines.push(format!("no point misses ε for too small a γ; expect that below γ ≈ {gamma}"))
        }
        (Some(gamma), 0, 1..) => lines.push(format!("no point meets ε; expect that from γ ≈ {gamma}")),
        _ => {}
    }
    lines
}

/// The κ that hold the largest term at the grid's first γ and at its last.
fn overflow_boundary(manifest: &SweepManifest) -> Option<String> {
    let gammas = &manifest.settings.grid.gammas;
    let bits_at = |log: f64| Some(manifest.guides.height_at(log, |sample| sample.term_bits)?.ceil());
    let first = bits_at(gammas.first()?.log10())?;
    let last = bits_at(gammas.last()?.log10())?;
    Some(if first == last { format!("κ ≈ {first}") } else { format!("κ ≈ {first} to {last}") })
}

/// The γ at which the expected error, which falls as 1/γ, is ε. `None` if that is below the least γ there is.
fn tolerance_boundary(manifest: &SweepManifest) -> Option<String> {
    let Sample { log10_gamma, log10_expected_error, .. } = manifest.guides.curves.last()?;
    let log = log10_gamma + log10_expected_error - manifest.settings.tolerance.value().log10();
    (0.0..300.0).contains(&log).then(|| rounded(10f64.powf(log), 1))
}
