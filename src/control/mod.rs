//! Plants, reference models, fits, E and W, and exact FRIT.

mod continuous;
mod excitation;
mod fit;
mod hold;
mod norms;
mod placement;
mod plant;
mod problem;
mod reference;
mod rest;
mod signals;
mod stability;
#[cfg(test)]
mod tests;
mod transfer;

pub use continuous::HeldFunction;
pub use excitation::{Excitation, Noise};
pub use norms::Norms;
pub use placement::Pole;
pub use plant::Plant;
pub use problem::{MAX_ORDER, MAX_SAMPLES, Problem, check_order, check_samples};
pub use reference::{Filter, Reference};
pub use rest::{MOVE, mean, reach};
pub use signals::Signals;
pub use transfer::TransferFunction;
