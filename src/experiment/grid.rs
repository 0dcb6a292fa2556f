//! The grid of a sweep: its keys settled with the flags, its limits, and the axes that no key gives.

use crate::crypto::Gamma;
use crate::error::{Result, require};
use crate::input::GridKeys;
use crate::sweep::{GammaAxis, Grid, MAX_POINTS, Plan, STEP_IS_NO_COUNT, auto_gammas, auto_kappas};

const MAX_AXIS_DIGITS: f64 = 4e8;

impl GridKeys {
    /// These keys, with the file's where they are silent. Either way of giving γ replaces both of the file's.
    pub(super) fn over(self, file: &Self) -> Self {
        let gammas = if self.names_gammas() { &self } else { file };
        Self {
            gamma: gammas.gamma.clone(),
            gamma_log: gammas.gamma_log,
            gamma_scale: self.gamma_scale.or(file.gamma_scale),
            gamma_steps: self.gamma_steps.or(file.gamma_steps),
            kappa: self.kappa.or_else(|| file.kappa.clone()),
        }
    }

    /// These keys of a file, less the γ that the flags replace. The others then go with the flags' γ.
    pub(super) fn left_by(&self, flags: &Self) -> Self {
        if flags.names_gammas() { Self { gamma: None, gamma_log: None, ..self.clone() } } else { self.clone() }
    }

    /// Refuses what can be refused before any data are read.
    pub(super) fn check(&self) -> Result<()> {
        require!(self.gamma.is_none() || self.gamma_log.is_none(), "give either gamma or gamma_log, not both");
        require!(self.steps() != Some(0), "gamma_steps must be at least 1");
        let scale = self.scale();
        require!(scale > 0.0 && scale < 1e300, "gamma_scale must be a positive number, not {scale}");
        let listed = self.gamma.as_ref().map(|axis| axis.count(self.steps()));
        let gammas = listed.or(self.gamma_log.map(|range| range.count(self.steps()))).or(self.steps());
        let largest = self
            .gamma
            .as_ref()
            .map(GammaAxis::log10_largest)
            .or(self.gamma_log.map(|range| range.log10_largest(scale)));
        Gamma::check_digits(largest.unwrap_or(0.0))?;
        check_size(self.kappa.as_ref().map_or(1, |axis| axis.0.len()), gammas.unwrap_or(1))?;
        require!(
            gammas.unwrap_or(1) as f64 * largest.unwrap_or(0.0) <= MAX_AXIS_DIGITS,
            "{} values of γ with up to {:.0} digits are over the limit of 400,000,000 digits on an axis; use fewer --gamma-steps",
            gammas.unwrap_or(1),
            largest.unwrap_or(0.0).floor() + 1.0
        );
        self.gamma_log.map_or(Ok(()), |range| range.values(scale, Some(1)).map(drop))
    }
}

fn check_size(kappas: usize, gammas: u64) -> Result<()> {
    require!(
        gammas.saturating_mul(kappas as u64) <= MAX_POINTS,
        "{kappas} values of κ by {gammas} of γ is over the limit of 10,000,000 grid points; \
         give κ a step, or use fewer --gamma-steps; {STEP_IS_NO_COUNT}"
    );
    Ok(())
}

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
