//! How far a gain can be trusted. Each check is a file, and returns a typed [`Doubt`]; `wording` puts it in words.
//!
//! All of this runs on the client, in the clear. `docs/trust.md` gives the method.

pub mod biased_fit;
pub mod continuous_plant;
mod doubt;
mod evidence;
mod figures;
mod judge;
mod labels;
mod measures;
mod misfit;
pub mod operating_point;
mod opinion;
pub mod plane;
mod prediction;
mod report;
pub mod residual;
pub mod rounding;
mod spread;
pub mod suspects;
pub mod time_scale;
pub mod time_unit;
pub mod unrest;
mod wording;

pub use doubt::{Disagreement, Doubt, Fault, Warning};
pub use evidence::{Evidence, KnownPlant};
pub use figures::Figures;
pub use judge::judge;
pub use labels::Labels;
pub use measures::{Measure, measures};
pub use opinion::{Origin, Tuned, Verdict};
pub use report::Review;
pub use wording::{percent, rounded};
