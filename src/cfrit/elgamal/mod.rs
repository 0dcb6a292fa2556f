//! The paper's CFRIT: the server multiplies the factors of every term, and the client decrypts and adds them.

mod circuit;
mod client;
mod factors;
mod parties;
mod plain;
mod protocol;
mod server;
mod terms;
#[cfg(test)]
mod tests;
mod wrap;

pub use circuit::Circuit;
pub use factors::Factors;
pub use parties::ElGamalParties;
pub use plain::{predict, sums_without_overflow};
pub use protocol::{run_encrypted, term_cost};
