//! What a gain is judged on.

use super::Labels;
use crate::control::{Plant, Pole, Problem, Reference, Signals, Spectrum, Start};

/// A record, and the FRIT problem that was made of it.
pub struct Evidence<'a> {
    pub signals: &'a Signals,
    /// If it is unknown, what it may have added to the record is no misfit.
    pub start: Start,
    pub labels: &'a Labels,
    pub reference: &'a Reference,
    /// Those of the reference model, in z.
    pub poles: &'a [Pole],
    pub problem: &'a Problem,
    pub plant: KnownPlant<'a>,
    /// With a log and wanted poles: the placed gain with each tenth of the log left out.
    pub placed_gains: Option<Vec<Vec<f64>>>,
}

impl Evidence<'_> {
    /// The wanted response of every state.
    pub fn wanted(&self) -> Spectrum {
        let wanted = self.reference.spectrum().with_logged(self.signals.states.len());
        match self.plant {
            KnownPlant::Given(plant) | KnownPlant::Fitted(plant) => {
                wanted.completed_by(plant, &self.problem.frit_gain())
            }
            KnownPlant::Unknown => wanted,
        }
    }
}

/// The plant that the tuned loop is tried on.
#[derive(Clone, Copy)]
pub enum KnownPlant<'a> {
    Given(&'a Plant),
    Fitted(&'a Plant),
    /// The log determines none.
    Unknown,
}
