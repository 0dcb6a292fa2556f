//! The quantizer, and the two encryption schemes.

pub mod bfv;
pub mod elgamal;
mod gamma;
mod kappa;
mod progress;
mod quantizer;

pub use elgamal::{Group, StandardGroup};
pub use gamma::Gamma;
pub use kappa::Kappa;
pub use progress::Progress;
pub use quantizer::Quantizer;
