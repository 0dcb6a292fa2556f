//! The `[grid]` table, and the flags of the same names.

use serde::{Deserialize, Serialize, Serializer};

use super::typed::Count;
use crate::sweep::{GammaAxis, KappaAxis, LogRange};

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

    pub fn steps(&self) -> Option<u64> {
        self.gamma_steps.map(|steps| steps.0)
    }

    pub fn scale(&self) -> f64 {
        self.gamma_scale.unwrap_or(1.0)
    }
}
