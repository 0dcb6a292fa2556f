//! CFRIT: for each scheme a client, a server, and a plain predictor that checks them.

pub mod bfv;
pub mod elgamal;
mod outcome;
mod phases;
mod scale;
mod wire;

pub use elgamal::Circuit;
pub use outcome::{Gain, Prediction};
pub use phases::{Phase, Phases};
pub use scale::DataScale;
pub use wire::{Lengths, Parties, Sink, Source};
use wire::{in_runs, row_blocks};
