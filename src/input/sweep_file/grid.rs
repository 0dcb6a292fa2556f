//! The `[grid]` table, and the flags of the same names.

use serde::{Deserialize, Serialize, Serializer};

use super::typed::Count;
use crate::crypto::Gamma;
use crate::error::{Result, require};
use crate::sweep::{GammaAxis, KappaAxis, LogRange, MAX_POINTS};

const MAX_AXIS_DIGITS: f64 = 4e8;

#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GridKeys {
    pub kappa: Option<KappaAxis>,
    pub gamma: Option<GammaAxis>,
    pub gamma_log: Option<LogRange>,
    pub gamma_scale: Option<f64>,
    pub gamma_steps: Option<Count>,
}

/// As the keys would be typed, so that they are read back alike.
impl Serialize for GridKeys {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        let keys = serde_json::json!({
            "kappa": self.kappa.as_ref().map(|axis| &axis.0),
            "gamma": self.gamma.as_ref().map(|axis| &axis.text),
            "gamma_log": self.gamma_log.map(|range| range.to_string()),
            "gamma_scale": self.gamma_scale,
            "gamma_steps": self.steps(),
        });
        keys.serialize(to)
    }
}

impl GridKeys {
    /// These keys, with the file's where they are silent. Either way of giving γ replaces both of the file's.
    pub fn over(self, file: &Self) -> Self {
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
    pub fn left_by(&self, flags: &Self) -> Self {
        if flags.names_gammas() { Self { gamma: None, gamma_log: None, ..self.clone() } } else { self.clone() }
    }

    pub fn is_empty(&self) -> bool {
        self.kappa.is_none() && !self.names_gammas() && self.gamma_scale.is_none() && self.gamma_steps.is_none()
    }

    pub fn names_gammas(&self) -> bool {
        self.gamma.is_some() || self.gamma_log.is_some()
    }

    /// The keys that have no effect, each with the reason.
    pub fn idle(&self) -> Vec<(&'static str, &'static str)> {
        let mut idle = Vec::new();
        if self.gamma_scale.is_some() && self.gamma.is_some() {
            idle.push(("grid.gamma_scale", "gamma gives exact values; it goes with gamma_log"));
        }
        if self.has_idle_steps() {
            idle.push(("grid.gamma_steps", "γ has no range to divide"));
        }
        idle
    }

    /// Whether `gamma_steps` is given, though γ would have the same values with any other.
    pub fn has_idle_steps(&self) -> bool {
        let exact_has_range = self.gamma.as_ref().is_some_and(|axis| axis.count(Some(2)) != axis.count(Some(3)));
        let log_has_range = self.gamma_log.is_some_and(|range| range.count(Some(2)) > 1);
        self.gamma_steps.is_some() && self.names_gammas() && !exact_has_range && !log_has_range
    }

    /// Refuses what can be refused before any data are read.
    pub fn check(&self) -> Result<()> {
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

    pub fn steps(&self) -> Option<u64> {
        self.gamma_steps.map(|steps| steps.0)
    }

    pub fn scale(&self) -> f64 {
        self.gamma_scale.unwrap_or(1.0)
    }
}

pub fn check_size(kappas: usize, gammas: u64) -> Result<()> {
    require!(
        gammas.saturating_mul(kappas as u64) <= MAX_POINTS,
        "{kappas} values of κ by {gammas} of γ is over the limit of 10,000,000 grid points; \
         give κ a step, or use fewer --gamma-steps"
    );
    Ok(())
}
