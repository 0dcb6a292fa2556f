//! From a sweep file to E and W, by whichever of the three sources it names.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::SweepFile;
use super::plant::PlantKeys;
use super::reference::ReferenceKeys;
use crate::control::{Plant, Problem, Reference};
use crate::error::{Result, input};
use crate::input::log::{Wanted, read_log};
use crate::input::matrices::read_matrices;
use crate::input::table::{ColumnKey, Decimal, Table, TableOptions};
use crate::input::text::MAX_INPUT_BYTES;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DataKeys {
    signals: Option<PathBuf>,
    input: Option<ColumnKey>,
    states: Option<Vec<ColumnKey>>,
    #[serde(alias = "E")]
    e: Option<PathBuf>,
    #[serde(alias = "W")]
    w: Option<PathBuf>,
    decimal: Option<Decimal>,
    sheet: Option<String>,
}

/// A simulated experiment, kept so that its responses can be drawn.
pub struct Experiment {
    pub plant: Plant,
    pub initial_gain: Vec<f64>,
    pub excitation: Vec<f64>,
    pub reference: Reference,
    pub sample_time: Option<f64>,
}

pub struct Source {
    pub problem: Problem,
    pub experiment: Option<Experiment>,
    pub warnings: Vec<String>,
}

impl SweepFile {
    pub fn source(&self) -> Result<Source> {
        let refuse = |key: &str, cause: &str| Err(self.blame(key)(input!("{cause}")));
        let data = match (&self.keys.plant, &self.keys.data) {
            (Some(plant), None) => return self.simulated(plant),
            (None, Some(_)) if self.keys.excitation.is_some() => {
                return refuse("excitation", "this table goes with a [plant]");
            }
            (None, Some(data)) => data,
            (Some(_), Some(_)) => return refuse("data", "give either [plant] or [data], not both"),
            (None, None) => {
                return refuse(
                    "plant",
                    "the file needs a [plant] or a [data] table; cfrit-sweep init writes an example",
                );
            }
        };
        let options = TableOptions { decimal: data.decimal, sheet: data.sheet.clone() };
        match (&data.signals, &data.e, &data.w) {
            (Some(log), None, None) => self.logged(&self.beside(log), data, &options),
            (None, Some(_), Some(_)) if self.keys.reference.is_some() => {
                refuse("reference", "E and W already contain the reference model; remove this table")
            }
            (None, Some(e), Some(w)) if data.input.is_none() && data.states.is_none() => {
                let (problem, warnings) = read_matrices(&self.beside(e), &self.beside(w), &options)?;
                Ok(Source { problem, experiment: None, warnings })
            }
            _ => refuse("data", "give either signals (with input and states if need be), or both e and w"),
        }
    }

    fn reference_keys(&self) -> Result<&ReferenceKeys> {
        let missing = || self.blame("reference")(input!("this table is missing; it says what closed loop is wanted"));
        self.keys.reference.as_ref().ok_or_else(missing)
    }

    fn simulated(&self, keys: &PlantKeys) -> Result<Source> {
        let (plant, initial_gain) = keys.build(self)?;
        let missing = || self.blame("excitation")(input!("this table is missing; a plant needs a signal to excite it"));
        let excitation_keys = self.keys.excitation.as_ref().ok_or_else(missing)?;
        let excitation = excitation_keys.signal().map_err(self.blame("excitation"))?;
        let noise = excitation_keys.noise(plant.order()).map_err(self.blame("excitation.noise"))?;
        let (reference, _) = self.reference_keys()?.build(self, Some((keys, &plant)))?;

        let signals =
            plant.experiment(&initial_gain, &excitation, noise.as_ref()).map_err(self.blame("plant.initial_gain"))?;
        let problem = signals.problem(&reference).map_err(self.blame("excitation"))?;
        let experiment = Experiment { plant, initial_gain, excitation, reference, sample_time: keys.sample_time };
        Ok(Source { problem, experiment: Some(experiment), warnings: Vec::new() })
    }

    fn logged(&self, path: &Path, data: &DataKeys, options: &TableOptions) -> Result<Source> {
        let (reference, order) = self.reference_keys()?.build(self, None)?;
        if let Some(states) = data.states.as_ref().filter(|states| states.len() != order) {
            let cause =
                input!("there are {} states here, but the reference model has {order} numerators", states.len());
            return Err(self.blame("data.states")(cause));
        }
        let read = || {
            let wanted = Wanted::new(data.input.clone(), data.states.clone(), order);
            let log = read_log(&Table::open(path, MAX_INPUT_BYTES, options)?, &wanted)?;
            let warnings = log.warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect();
            Ok(Source { problem: log.signals.problem(&reference)?, experiment: None, warnings })
        };
        read().map_err(|error: crate::error::Error| error.at(path.display()))
    }
}
