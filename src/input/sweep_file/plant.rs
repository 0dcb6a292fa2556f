//! The `[plant]` table.

use serde::Deserialize;

use super::SweepFile;
use crate::control::{Plant, check_order};
use crate::error::{Error, Result, input};
use crate::input::maths::Matrix;
use crate::review::{Doubt, Warning, continuous_plant};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PlantKeys {
    #[serde(alias = "A")]
    a: Matrix,
    #[serde(alias = "B")]
    b: Matrix,
    initial_gain: Option<Matrix>,
    continuous: Option<bool>,
    pub sample_time: Option<f64>,
}

impl PlantKeys {
    /// The discrete plant and its initial gain.
    pub fn build(&self, file: &SweepFile) -> Result<(Plant, Vec<f64>)> {
        let order = self.order().map_err(file.blame("plant.a"))?;
        let b = self.b.per_state(order).map_err(file.blame("plant.b"))?;
        let gain = self.initial_gain.as_ref().map_or(Ok(vec![0.0; order]), |gain| gain.per_state(order));
        let gain = gain.map_err(file.blame("plant.initial_gain"))?;
        let plant = Plant::new(self.a.rows.clone(), b).map_err(file.blame("plant"))?;
        let plant = match (self.is_continuous(), self.sample_time) {
            (_, Some(period)) if !(period > 0.0 && period.is_finite()) => {
                Err(input!("it must be positive, not {period}"))
            }
            (true, None) => Err(input!("a continuous plant needs this key, in the time unit of a and b")),
            (true, Some(period)) => plant.sampled(period),
            (false, _) => Ok(plant),
        };
        Ok((plant.map_err(file.blame("plant.sample_time"))?, gain))
    }

    pub fn is_continuous(&self) -> bool {
        self.continuous == Some(true)
    }

    /// What may be wrong with a plant that can be simulated all the same.
    pub fn doubts(&self, file: &SweepFile, plant: &Plant, reference_is_in_s: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (key, matrix) in [("plant.a", &self.a), ("plant.b", &self.b)] {
            if matrix.lost_an_entry {
                warnings.push(file.warning(key, Doubt::LostEntry));
            }
        }
        if self.continuous.is_none()
            && let Some(doubt) = continuous_plant::check(plant, self.sample_time.is_some(), reference_is_in_s)
        {
            warnings.push(file.warning("plant.a", doubt));
        }
        warnings
    }

    /// Adds a likely cause to an error about stability.
    pub fn with_hint(&self, error: Error) -> Error {
        match error {
            Error::Input(text) if self.continuous.is_none() && text.contains("unstable") => {
                input!("{text}. If a and b are those of dx/dt, add continuous = true under [plant]")
            }
            other => other,
        }
    }

    fn order(&self) -> Result<usize> {
        let rows = &self.a.rows;
        if let Some(row) = rows.iter().position(|row| row.len() != rows.len()) {
            return Err(input!(
                "A must be square, but it has {} rows and row {} has {} values",
                rows.len(),
                row + 1,
                rows[row].len()
            ));
        }
        check_order(rows.len()).map(|()| rows.len())
    }
}
