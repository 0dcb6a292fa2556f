//! The `[plant]` table.

use serde::Deserialize;

use super::places::Places;
use crate::control::{Plant, check_order};
use crate::error::{Result, input, require};
use crate::input::description::TypedPlant;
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
    sample_time: Option<f64>,
}

impl PlantKeys {
    pub fn plant(&self, places: &Places) -> Result<TypedPlant> {
        let order = self.order().map_err(places.blame("plant.a"))?;
        let b = self.b.per_state(order).map_err(places.blame("plant.b"))?;
        let gain = self.initial_gain.as_ref().map_or(Ok(vec![0.0; order]), |gain| gain.per_state(order));
        let initial_gain = gain.map_err(places.blame("plant.initial_gain"))?;
        let matrices = Plant::new(self.a.rows.clone(), b).map_err(places.blame("plant"))?;
        self.check_sample_time().map_err(places.blame("plant.sample_time"))?;
        let pasted = [("plant.a", &self.a), ("plant.b", &self.b)];
        for (key, matrix) in pasted {
            self.check_caption(matrix).map_err(places.blame(key))?;
        }
        let lost = pasted.into_iter().filter(|(_, matrix)| matrix.lost_an_entry);
        Ok(TypedPlant {
            matrices,
            initial_gain,
            is_continuous: self.continuous,
            sample_time: self.sample_time,
            keys_with_lost_entries: lost.map(|(key, _)| key).collect(),
        })
    }

    /// What was printed with a matrix must agree with the keys.
    fn check_caption(&self, Matrix { caption, .. }: &Matrix) -> Result<()> {
        if let Some(is_continuous) = caption.is_continuous {
            require!(
                is_continuous == self.continuous.unwrap_or(false),
                "it was printed as a {} model, so set continuous = {is_continuous}",
                if is_continuous { "continuous" } else { "discrete" }
            );
        }
        if let Some((printed, given)) = caption.sample_time.zip(self.sample_time) {
            require!(
                (printed / given - 1.0).abs() <= 0.01,
                "it was printed with a sample time of {printed}, but sample_time is {given}"
            );
        }
        Ok(())
    }

    fn check_sample_time(&self) -> Result<()> {
        match self.sample_time {
            Some(period) if !(period > 0.0 && period.is_finite()) => Err(input!("it must be positive, not {period}")),
            None if self.continuous == Some(true) => {
                Err(input!("a continuous plant needs this key, in the time unit of a and b"))
            }
            _ => Ok(()),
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
