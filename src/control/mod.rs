//! Plants, reference models, E and W, and exact FRIT.

mod excitation;
mod norms;
mod placement;
mod plant;
mod problem;
mod reference;
mod signals;
mod stability;
#[cfg(test)]
mod tests;
mod transfer;

pub use excitation::{Excitation, Noise};
pub use norms::Norms;
pub use placement::Pole;
pub use plant::Plant;
pub use problem::{MAX_ORDER, MAX_SAMPLES, Problem, check_order, check_samples};
pub use reference::Reference;
pub use signals::Signals;
pub use transfer::TransferFunction;
