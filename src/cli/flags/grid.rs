//! The flags of a grid.

use clap::Args;

use super::commas::comma_warning;
use crate::input::{Count, GridKeys};
use crate::sweep::{GammaAxis, KappaAxis, LogRange};

#[derive(Args)]
pub struct GridArgs {
    /// Key sizes: a range 250..300, a range with a step 250..300:5, or a list 256,280
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, help_heading = "Grid")]
    kappa: Option<KappaAxis>,
    /// γ = scale × 10^e, for evenly spaced e in this range, such as 5..10
    #[arg(long, value_name = "FROM..TO", allow_hyphen_values = true, help_heading = "Grid")]
    gamma_log: Option<LogRange>,
    /// The scale of --gamma-log [default: 1; the paper's sweep sets 1.92]
    #[arg(long, value_name = "S", allow_negative_numbers = true, help_heading = "Grid")]
    gamma_scale: Option<f64>,
    /// How many values a range of γ has [default: ten a decade plus one]
    #[arg(long, value_name = "K", allow_negative_numbers = true, help_heading = "Grid")]
    gamma_steps: Option<Count>,
    /// Exact values 1.92e9,5e9, or a linear range 1e6..1e7, in place of --gamma-log
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true, conflicts_with_all = ["gamma_log", "gamma_scale"], help_heading = "Grid")]
    gamma: Option<GammaAxis>,
}

impl GridArgs {
    pub fn keys(&self) -> GridKeys {
        GridKeys {
            kappa: self.kappa.clone(),
            gamma: self.gamma.clone(),
            gamma_log: self.gamma_log,
            gamma_scale: self.gamma_scale,
            gamma_steps: self.gamma_steps,
        }
    }

    /// About the settled grid.
    pub fn warnings(&self, keys: &GridKeys) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.gamma_steps.is_some() && keys.has_idle_steps() {
            warnings.push("--gamma-steps has no effect, as γ has no range to divide".into());
        }
        if let Some(axis) = &keys.gamma {
            let about_gamma = [comma_warning(&axis.text), axis.skipped_decades(keys.steps()), axis.overlong_step()];
            warnings.extend(about_gamma.into_iter().flatten().map(|warning| format!("gamma: {warning}")));
        }
        warnings
    }
}
