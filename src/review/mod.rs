//! How far a gain can be trusted. Each check is a file, and returns a typed [`Doubt`]; `wording` puts it in words.

pub mod continuous_plant;
mod doubt;
pub mod instability;
pub mod misfit;
pub mod plane;
pub mod poor_fit;
pub mod rounding;
pub mod unrest;
mod wording;

pub use doubt::{Disagreement, Doubt, Warning};
pub use wording::percent;
