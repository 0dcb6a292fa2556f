//! Groups, the quantizer and ElGamal.

pub mod elgamal;
mod encoding;
mod ffdhe;
mod gamma;
mod group;
mod kappa;
mod legendre;
mod progress;
mod quantizer;
mod search;
#[cfg(test)]
mod tests;

pub use encoding::{Plaintexts, reduce};
pub use ffdhe::StandardGroup;
pub use gamma::Gamma;
pub use group::Group;
pub use kappa::Kappa;
pub use progress::Progress;
pub use quantizer::Quantizer;
