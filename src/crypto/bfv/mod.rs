//! BFV, on the `fhe` crate.

mod channel;
mod encryption;
mod modulus;
mod product;
#[cfg(test)]
mod tests;

pub use channel::{Channel, Ciphertext, DEGREE, KEY_BYTES, SUITE, SecretKey, Suite};
pub use modulus::{CHANNEL_BITS, PlainModulus};
pub use product::{MAX_PRODUCTS, Products};
