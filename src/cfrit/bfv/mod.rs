//! CFRIT over BFV: the client encrypts E and W, the server forms the normal equations, and the client solves them.

mod client;
mod format1;
mod layout;
mod parties;
mod plain;
mod protocol;
mod server;
mod sums;
#[cfg(test)]
mod tests;

pub use client::Data;
pub use format1::Format1Parties;
pub use layout::Layout;
pub use parties::BfvParties;
pub use plain::{exact_sums, largest_sum, predict, solve};
pub use protocol::{rehearse, run_encrypted};
pub use sums::sums;
