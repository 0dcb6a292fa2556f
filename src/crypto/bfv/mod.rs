//! BFV, on the `fhe` crate.

mod channel;
mod decryption;
mod encryption;
mod modulus;
mod product;
mod randomness;
#[cfg(test)]
mod tests;

pub use channel::{Channel, Ciphertext, DEGREE, KEY_BYTES, SUITE, SecretKey, Suite};
pub use modulus::{CHANNEL_BITS, PlainModulus};
pub use product::{MAX_PRODUCTS, Products};
