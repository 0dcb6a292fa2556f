//! How far a gain can be trusted. Each check is a file, and returns a typed [`Doubt`]; `wording` puts it in words.
//! For a log, `examination` runs the checks, and `rule` says which doubt hides which. `verdict` has the
//! last word.
//!
//! All of this runs on the client, in the clear. `docs/checks.md` gives the method.

mod advice;
pub mod by_peak;
pub mod continuous_plant;
mod cure;
mod doubt;
mod evidence;
mod examination;
mod fragile;
mod judge;
mod kind;
mod labels;
mod measures;
mod misfit;
mod missing_states;
mod numbers;
mod only_feedback;
mod operating_point;
mod opinion;
pub mod plane;
mod prediction;
mod process;
mod reach;
mod report;
pub mod residual;
pub mod rounding;
mod rule;
#[cfg(test)]
mod rule_tests;
mod setpoint;
mod spread;
mod suspects;
pub mod time_scale;
pub mod time_unit;
pub mod tolerance;
mod uninformed;
pub mod unrest;
mod verdict;
mod wording;

pub use cure::{Cure, Lines};
pub use doubt::{Disagreement, Doubt, Fault, Warning};
pub use evidence::{Evidence, KnownPlant};
pub use examination::{Examined, LogFacts, examine, likely_cause};
pub use fragile::{ROBUST, Robustness};
pub use judge::judge;
pub use kind::DoubtKind;
pub use labels::Labels;
pub use measures::{Measure, measures};
pub use missing_states::WiderCheck;
pub use numbers::Figures;
pub use opinion::Origin;
pub use process::{LEAST_EXPLAINED, ProcessCheck};
pub use report::Review;
pub use rule::after_advice;
pub use suspects::Suspected;
pub use verdict::{Verdict, as_one_if_safe};
pub use wording::{dead_time, percent, rounded};
