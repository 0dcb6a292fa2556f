//! The grid of a sweep.

use crate::crypto::Gamma;
use crate::error::Result;
use crate::input::{GridKeys, check_size};
use crate::sweep::{Grid, Plan, auto_gammas, auto_kappas};

/// An axis that no key gives is chosen to suit the problems, of which there must then be one.
pub fn grid_for(keys: &GridKeys, plans: &[&Plan]) -> Result<Grid> {
    let gammas: Vec<Gamma> = match (&keys.gamma, keys.gamma_log) {
        (Some(axis), _) => axis.values(keys.steps()),
        (None, Some(range)) => range.values(keys.scale(), keys.steps())?,
        (None, None) => {
            let (range, steps) = auto_gammas(plans)?;
            range.values(keys.scale(), keys.steps().or(Some(steps)))?
        }
    };
    let kappas = keys.kappa.clone().map_or_else(|| auto_kappas(plans, &gammas), |axis| axis.0);
    check_size(kappas.len(), gammas.len() as u64)?;
    Ok(Grid::new(kappas, gammas))
}
