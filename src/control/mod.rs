//! Plants, reference models, fits, E and W, and exact FRIT.

mod basis;
mod built;
mod continuous;
mod controller;
mod excitation;
mod fit;
mod frit;
mod hold;
mod jackknife;
mod law;
mod margins;
mod norms;
mod placement;
mod plant;
mod poles;
mod problem;
mod process;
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
pub use fit::{Allowance, Fitted, InstrumentalFit, Regression, Simulated, WiderFit, WiderLoop};
pub use jackknife::jackknife;
pub use law::Law;
pub use margins::{Margins, Nyquist};
pub use norms::Norms;
pub use plant::Plant;
pub use poles::{Pole, as_many_as, decay, fastest, magnitude, next_faster, roots, slowest, sped_up, speed, value_at};
pub use problem::{MAX_ORDER, MAX_SAMPLES, Problem, Size, check_order, check_samples};
pub use process::{
    CostRatio, Explained, Limits, ProcessFit, ProcessLoop, ProcessModel, ProcessModels, fastest_law, margins_on,
};
pub use reference::{Filter, Reference};
pub use rest::{MOVE, noise_band, starts_away};
pub use signals::Signals;
pub use smoothing::Smoothing;
pub use spectrum::Spectrum;
pub use start::Start;
pub use statistics::{
    correlation_time, deviation, inner, is_white, mean, median, noise, quantile, reach, strongest_frequency,
};
pub use transfer::TransferFunction;
