//! Plants, reference models, fits, E and W, and exact FRIT.

mod basis;
mod built;
mod continuous;
mod controller;
mod excitation;
mod fit;
mod hold;
mod jackknife;
mod norms;
mod placement;
mod plant;
mod poles;
mod problem;
mod reference;
mod rest;
mod signals;
mod smoothing;
mod spectrum;
mod stability;
mod start;
mod statistics;
#[cfg(test)]
mod tests;
mod transfer;

pub use basis::Basis;
pub use built::{Built, BuiltState};
pub use continuous::HeldFunction;
pub use controller::{Controller, Pid};
pub use excitation::{Excitation, Noise};
pub use fit::{Allowance, FitMethod, Fitted, InstrumentalFit, Regression, WiderFit, WiderLoop};
pub use jackknife::jackknife;
pub use norms::Norms;
pub use plant::Plant;
pub use poles::{Pole, as_many_as, decay, magnitude, next_faster, roots, speed, value_at};
pub use problem::{MAX_ORDER, MAX_SAMPLES, Problem, Size, check_order, check_samples};
pub use reference::{Filter, Reference};
pub use rest::{MOVE, noise_band, starts_away};
pub use signals::Signals;
pub use smoothing::Smoothing;
pub use spectrum::Spectrum;
pub use start::Start;
pub use statistics::{deviation, inner, mean, median, noise, quantile, reach};
pub use transfer::TransferFunction;
