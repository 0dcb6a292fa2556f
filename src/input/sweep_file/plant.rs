//! The `[plant]` table.

use serde::Deserialize;

use super::SweepFile;
use super::matrix::Matrix;
use crate::control::{Plant, check_order};
use crate::error::{Result, input};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PlantKeys {
    #[serde(alias = "A")]
    a: Matrix,
    #[serde(alias = "B")]
    b: Matrix,
    initial_gain: Option<Matrix>,
    #[serde(default)]
    pub continuous: bool,
    pub sample_time: Option<f64>,
}

impl PlantKeys {
    /// The discrete plant and its initial gain.
    pub fn build(&self, file: &SweepFile) -> Result<(Plant, Vec<f64>)> {
        let order = self.order().map_err(file.blame("plant.a"))?;
        let b = self.b.per_state(order).map_err(file.blame("plant.b"))?;
        let gain = self.initial_gain.as_ref().map_or(Ok(vec![0.0; order]), |gain| gain.per_state(order));
        let gain = gain.map_err(file.blame("plant.initial_gain"))?;
        let plant = Plant::new(self.a.0.clone(), b).map_err(file.blame("plant"))?;
        let plant = match (self.continuous, self.sample_time) {
            (_, Some(period)) if !(period > 0.0 && period.is_finite()) => {
                Err(input!("it must be positive, not {period}"))
            }
            (true, None) => Err(input!("a continuous plant needs this key, in the time unit of a and b")),
            (true, Some(period)) => plant.sampled(period),
            (false, _) => Ok(plant),
        };
        Ok((plant.map_err(file.blame("plant.sample_time"))?, gain))
    }

    fn order(&self) -> Result<usize> {
        let rows = &self.a.0;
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
