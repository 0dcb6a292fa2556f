//! The server: it has the public key and ciphertexts, and it only multiplies.

use super::Circuit;
use super::terms::{Block, Expansion, Permutation};
use crate::crypto::elgamal::{Ciphertexts, PublicKey};

/// Ψ row by row, then 1 / det Ψ, then a +1 and a −1 for each of the circuit's sign factors.
pub(super) struct EncryptedConstants {
    values: Ciphertexts,
    inverse_determinant: usize,
}

impl EncryptedConstants {
    pub fn new(values: Ciphertexts, gram_entries: usize) -> Self {
        Self { values, inverse_determinant: gram_entries }
    }

    fn sign(&self, factor: usize, negative: bool) -> usize {
        self.inverse_determinant + 1 + 2 * factor + usize::from(negative)
    }
}

pub(super) struct Server<'a> {
    pub public: &'a PublicKey,
    pub circuit: Circuit,
    pub expansion: &'a Expansion,
    pub constants: EncryptedConstants,
}

impl Server<'_> {
    /// Eᵢ·Wᵢₗ for a block of rows: the part of a term that all permutations and gain entries share.
    pub fn pairs(&self, e: &Ciphertexts, w: Ciphertexts) -> Ciphertexts {
        self.public.mult(w, e)
    }

    /// One ciphertext for each term of the block.
    pub fn terms(&self, block: &Block, pairs: &Ciphertexts) -> Ciphertexts {
        let (permutations, rows) = block.positions();
        self.public.mult(self.coefficients(block).select(&permutations), &pairs.select(&rows))
    }

    /// For each permutation, the product of the factors that all rows share.
    fn coefficients(&self, block: &Block) -> Ciphertexts {
        let (constants, minor) = (&self.constants, block.minor);
        let permutations = &self.expansion.permutations[block.permutations()];
        let factor = |position: &dyn Fn(&Permutation) -> usize| {
            constants.values.select(&permutations.iter().map(position).collect::<Vec<_>>())
        };
        let parity = || factor(&|sigma| constants.sign(0, sigma.is_odd));
        let fixed = |index: usize, negative: bool| factor(&|_| constants.sign(index, negative));
        let signs = match self.circuit {
            Circuit::Lean => vec![],
            Circuit::Published => vec![parity(), fixed(1, !minor.is_odd())],
            Circuit::Theorem => vec![parity(), fixed(1, minor.is_odd()), fixed(2, true)],
        };
        let entries = self.expansion.rows().map(|xi| factor(&|sigma| self.expansion.position(minor, sigma, xi)));
        let first = factor(&|_| constants.inverse_determinant);
        entries.chain(signs).fold(first, |product, next| self.public.mult(product, &next))
    }
}
