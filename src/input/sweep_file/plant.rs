//! The `[plant]` table.

use serde::Deserialize;

use super::SweepFile;
use crate::control::{Plant, check_order};
use crate::error::{Error, Result, input};
use crate::input::maths::Matrix;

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
    pub fn doubts(&self, file: &SweepFile, plant: &Plant, reference_is_in_s: bool) -> Vec<String> {
        let lost = [("plant.a", &self.a), ("plant.b", &self.b)].into_iter().filter(|(_, matrix)| matrix.lost_an_entry);
        let mut doubts: Vec<_> = lost.map(|(key, _)| file.warning(key, "an entry shows as 0.0000, so the common factor has left it no digits; paste it again after format long")).collect();
        if self.continuous.is_none() && plant.looks_continuous(self.sample_time.is_some(), reference_is_in_s) {
            doubts.push(file.warning(
                "plant.a",
                "this looks like a continuous plant, but is used as x(t+1) = Ax(t) + Bu(t); add continuous = true, or continuous = false if that is meant",
            ));
        }
        doubts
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
