//! CFRIT: the circuits, the client and the server, and the plain predictor that checks them.

mod circuit;
mod client;
mod factors;
mod phases;
mod plain;
mod protocol;
mod scale;
mod server;
mod terms;
#[cfg(test)]
mod tests;
mod wrap;

pub use circuit::Circuit;
pub use factors::Factors;
pub use phases::{Phase, Phases};
pub use plain::{predict, sums_without_overflow};
pub use protocol::run_encrypted;
pub use scale::DataScale;
