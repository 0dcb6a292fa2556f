//! What an experiment ends in.

use std::sync::Arc;

use crate::control::{Built, Controller, Plant, Problem, ProcessLoop, Reference, WiderFit};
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
        let exact = self.problem.frit_gain();
        let wanted = match self.responses.as_ref()? {
            Responses::OfStates(StateResponses { plant, reference, .. }) => {
                reference.spectrum().completed_by(plant, &exact)
            }
            Responses::OfProcess(ProcessResponses { wanted, .. }) => wanted.spectrum(),
        };
        tolerance::check(encrypted, &exact, &wanted).map(Warning::from)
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
pub enum Responses {
    OfStates(StateResponses),
    /// Under `peak`.
    OfProcess(ProcessResponses),
}

impl Responses {
    /// Whether the plant is one that was fitted to a log.
    pub fn are_of_a_fit(&self) -> bool {
        !matches!(self, Self::OfStates(StateResponses { before: Before::Gain(_), .. }))
    }
}

pub struct ProcessResponses {
    /// The sensor's.
    pub name: String,
    pub logged: Vec<f64>,
    /// The same by the process model.
    pub fitted: Vec<f64>,
    pub wanted: ProcessLoop,
}

pub struct StateResponses {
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
