//! The server: it has ciphertexts and no key of any kind. It multiplies the two of each block, and adds the products.

use crate::crypto::bfv::Ciphertext;

/// The sum of the products of some blocks in one channel.
#[derive(Default)]
pub(super) struct Total(Option<Ciphertext>);

impl Total {
    pub fn of_block([left, right]: &[Ciphertext; 2]) -> Self {
        Self(Some(left.mult(right)))
    }

    pub fn plus(self, other: Self) -> Self {
        Self([self.0, other.0].into_iter().flatten().reduce(|sum, next| sum.add(&next)))
    }

    pub fn finish(self) -> Ciphertext {
        self.0.expect("a problem has at least one block")
    }
}
