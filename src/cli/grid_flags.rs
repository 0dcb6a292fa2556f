//! The flags of a grid.

use clap::Args;

use super::console;
use crate::error::{Result, require};
use crate::input::{Count, GridKeys, SweepFile, comma_warning};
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
    /// The flags of the grid, with the file's keys where they are silent.
    pub fn keys(&self, file: &mut SweepFile) -> Result<GridKeys> {
        let flags = GridKeys {
            kappa: self.kappa.clone(),
            gamma: self.gamma.clone(),
            gamma_log: self.gamma_log,
            gamma_scale: self.gamma_scale,
            gamma_steps: self.gamma_steps,
        };
        if flags.names_gammas() {
            // The file's other keys now go with the flags' γ, so its own must not make them look idle.
            file.keys.grid.gamma = None;
            file.keys.grid.gamma_log = None;
        }
        let keys = flags.over(&file.keys.grid);
        if let Err(error) = keys.check() {
            let is_in_file = file.keys.grid.check().is_err();
            return Err(if is_in_file { file.places.blame("grid")(error) } else { error });
        }
        require!(
            self.gamma_scale.is_none() || keys.gamma.is_none(),
            "--gamma-scale goes with --gamma-log, but the sweep file lists exact values of γ"
        );
        if self.gamma_steps.is_some() && keys.has_idle_steps() {
            console::warn("--gamma-steps has no effect, as γ has no range to divide");
        }
        if let Some(warning) = keys.gamma.as_ref().and_then(|axis| comma_warning(&axis.text)) {
            console::warn(format_args!("gamma: {warning}"));
        }
        Ok(keys)
    }
}
