//! The grid, the classes of its points, and the parallel run.

mod auto_grid;
mod axis;
#[cfg(test)]
mod certification_tests;
mod class;
mod estimate;
mod grid;
mod guides;
mod point;
mod run;
mod shard;

pub use auto_grid::{auto_gammas, auto_kappas};
pub use axis::{GammaAxis, KappaAxis, LogRange, MAX_POINTS};
pub use class::Class;
pub use estimate::estimate_seconds;
pub use grid::Grid;
pub use guides::{Guides, Sample};
pub use point::{Engine, Point, Setup};
pub use run::run_points;
pub use shard::Shard;
