//! The grid, the classes of its points, and the parallel run.

mod auto_grid;
mod axis;
mod boundary;
#[cfg(test)]
mod certification_tests;
mod choice;
mod class;
mod engine;
mod envelope_plan;
#[cfg(test)]
mod envelope_tests;
mod estimate;
mod grid;
mod guides;
mod memory;
mod pairs;
mod plan;
mod point;
mod scheme;
mod search;
mod setup;
mod shard;
mod stopwatch;

pub use auto_grid::{auto_gammas, auto_kappas};
pub use axis::{GammaAxis, KappaAxis, LogRange, MAX_POINTS, STEP_IS_NO_COUNT};
pub use boundary::{Bin, Boundary, Chance};
pub use choice::{Choice, Design, Forecast};
pub use class::Class;
pub use engine::Engine;
pub use envelope_plan::{EnvelopePlan, Guarantee};
pub use grid::Grid;
pub use guides::{Guides, Sample};
pub use memory::MemoryNeed;
pub use plan::Plan;
pub use point::Point;
pub use scheme::Scheme;
pub(crate) use scheme::first_bfv_parties;
pub use search::STEPS as BOUNDARY_STEPS;
pub use setup::Setup;
pub use shard::Shard;
