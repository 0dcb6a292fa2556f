//! What an experiment ends in.

use std::sync::Arc;

use crate::control::{Built, Controller, Plant, Problem, Reference, WiderFit};
use crate::design::{Breach, Envelope};
use crate::review::{Figures, Review, Warning, tolerance};

/// A problem, and how far its gain can be trusted.
pub struct Experiment {
    pub problem: Problem,
    pub review: Review,
    /// What was read and done.
    pub notes: Vec<String>,
    /// E and W alone give none.
    pub responses: Option<Responses>,
    /// `None` unless some states are built.
    pub controller: Option<Controller>,
    /// That of the sweep file's table.
    pub envelope: Option<Envelope>,
    /// The limits of it that this record does not keep.
    pub breaches: Vec<Breach>,
}

impl Experiment {
    /// What speaks against a gain that is within ε of F*.
    pub fn doubt_about(&self, encrypted: &[f64]) -> Option<Warning> {
        let Responses { plant, reference, .. } = self.responses.as_ref()?;
        let exact = self.problem.frit_gain();
        tolerance::check(encrypted, &exact, &reference.spectrum().completed_by(plant, &exact)).map(Warning::from)
    }
}

/// An experiment that more warnings may still be added to.
pub(super) struct Prepared {
    pub problem: Problem,
    pub figures: Figures,
    pub warnings: Vec<Warning>,
    pub notes: Vec<String>,
    pub responses: Option<Responses>,
    pub controller: Option<Controller>,
}

/// What it takes to draw the responses of an experiment.
pub struct Responses {
    /// For a log, the one that is fitted to it.
    pub plant: Plant,
    pub before: Before,
    /// Of the states that are drawn, which are the logged ones.
    pub names: Vec<String>,
    pub excitation: Vec<f64>,
    pub reference: Reference,
    pub sample_time: Option<f64>,
}

/// The loop before it is tuned.
pub enum Before {
    Gain(Vec<f64>),
    /// The states of a log, and those of the fitted plant under the same input.
    Logged {
        states: Vec<Vec<f64>>,
        fitted: Vec<Vec<f64>>,
        built: Built,
        /// The wider fit, if it objects to the gain.
        objecting: Option<Arc<WiderFit>>,
    },
}
