//! What a gain is judged on.

use super::Labels;
use crate::control::{Plant, Problem, Reference, Signals, Start};

/// A record, and the FRIT problem that was made of it.
pub struct Evidence<'a> {
    pub signals: &'a Signals,
    /// If it is unknown, what it may have added to the record is no misfit.
    pub start: Start,
    pub labels: &'a Labels,
    pub reference: &'a Reference,
    pub problem: &'a Problem,
    pub plant: KnownPlant<'a>,
    /// With a log and wanted poles: the placed gain with each tenth of the log left out.
    pub placed_gains: Option<Vec<Vec<f64>>>,
}

/// The plant that the tuned loop is tried on.
#[derive(Clone, Copy)]
pub enum KnownPlant<'a> {
    Given(&'a Plant),
    Fitted(&'a Plant),
    /// The log determines none.
    Unknown,
}
