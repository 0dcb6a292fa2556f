//! ElGamal over the squares modulo a safe prime.

mod ciphertexts;
mod encoding;
mod ffdhe;
mod group;
mod keys;
mod legendre;
mod search;
#[cfg(test)]
mod tests;

pub use ciphertexts::{Ciphertexts, element_bytes};
pub use encoding::{Plaintexts, reduce};
pub use ffdhe::StandardGroup;
pub use group::Group;
pub use keys::{PublicKey, SecretKey, keygen};
