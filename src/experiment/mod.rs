//! From what was read to a problem and its review: simulate or take a record, fit, filter and judge.
//!
//! The program and the library both come this way, through a [`Request`].

mod adviser;
mod attempt;
mod built;
mod by_peak;
mod envelope;
mod fits;
mod grid;
mod logged;
mod matrices;
mod modelled;
mod outcome;
mod proposals;
mod record;
mod request;
mod settings;
mod simulated;
mod speed;
mod target;
mod template;

pub use grid::grid_for;
pub use outcome::{Before, Experiment, ProcessResponses, Responses, StateResponses};
pub use request::Request;
pub use settings::{Overrides, Purpose, Reach};
pub use template::{example_log, template};
