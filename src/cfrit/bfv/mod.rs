//! CFRIT over BFV: the client encrypts E and W, the server forms the normal equations, and the client solves them.

mod client;
mod packing;
mod parties;
mod plain;
mod protocol;
mod server;
#[cfg(test)]
mod tests;

pub use client::Data;
pub use packing::Packing;
pub use parties::BfvParties;
pub use plain::{exact_sums, largest_sum, predict, solve};
pub use protocol::run_encrypted;
