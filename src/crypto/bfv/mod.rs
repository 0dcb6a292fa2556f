//! BFV, on the `fhe` crate, which no other folder names.

mod channel;
mod modulus;

pub use channel::{Channel, Ciphertext, DEGREE, FRESH_BYTES, KEY_BYTES, MODULI, PRODUCT_BYTES, SecretKey};
pub use modulus::{CHANNEL_BITS, PlainModulus};
