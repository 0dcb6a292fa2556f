//! The two kinds of randomness in a ciphertext, kept apart by their types.

use rand09::rngs::ThreadRng;
use rand09::{CryptoRng, Rng};

/// A generator that keys and errors may be drawn from. None that takes a seed is one, except in tests.
pub(super) trait SecretSource: CryptoRng {}

impl SecretSource for ThreadRng {}

#[cfg(test)]
impl SecretSource for rand_chacha::ChaCha8Rng {}

/// A CSPRNG that the operating system seeds, afresh for each thread.
pub(super) fn secret_source() -> impl SecretSource {
    rand09::rng()
}

/// What the polynomial a is expanded from. It is sent to the server.
#[derive(Clone, Copy)]
pub(super) struct PublicSeed(pub [u8; 32]);

impl PublicSeed {
    pub fn fresh() -> Self {
        Self(rand09::rng().random())
    }
}
