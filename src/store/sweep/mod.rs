//! A sweep's results: a row for each point.

mod manifest;
mod rows;
mod saved;
#[cfg(test)]
mod tests;

pub use manifest::{SweepManifest, SweepSettings, Timings};
pub use saved::{PlottedPoint, read_points};
