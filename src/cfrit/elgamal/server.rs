//! The server: it has the group and ciphertexts, and it only multiplies.

use super::Circuit;
use super::terms::{Block, Expansion, Minor, Permutation};
use crate::crypto::elgamal::Ciphertexts;
use crate::modular::Field;

/// Ψ row by row, then 1 / det Ψ, then a +1 and a −1 for each of the circuit's sign factors.
pub(super) struct EncryptedConstants {
    values: Ciphertexts,
    inverse_determinant: usize,
}

impl EncryptedConstants {
    pub fn new(values: Ciphertexts, gram_entries: usize) -> Self {
        Self { values, inverse_determinant: gram_entries }
    }

    pub fn count(order: usize, circuit: Circuit) -> usize {
        order * order + 1 + 2 * circuit.encrypted_signs() as usize
    }

    fn sign(&self, factor: usize, negative: bool) -> usize {
        self.inverse_determinant + 1 + 2 * factor + usize::from(negative)
    }
}

/// Each term of a block is one of these pairs times one of these coefficients.
pub(super) struct Parts {
    /// Eᵢ·Wᵢₗ, term by term.
    pairs: Ciphertexts,
    /// For each entry of the gain and each permutation, the product of the factors that all rows share.
    coefficients: Ciphertexts,
}

pub(super) struct Server<'a> {
    pub field: &'a Field,
    pub circuit: Circuit,
    pub expansion: &'a Expansion,
    pub constants: EncryptedConstants,
}

impl Server<'_> {
    /// Eᵢ·Wᵢₗ for a block of rows: the part of a term that all permutations and gain entries share.
    pub fn pairs(&self, e: &Ciphertexts, w: Ciphertexts) -> Ciphertexts {
        w.mult(e, self.field)
    }

    /// Lays out the two parts of a block's terms, once for all entries of the gain.
    pub fn parts(&self, block: &Block, pairs: &Ciphertexts) -> Parts {
        Parts { pairs: pairs.select(&block.row_of), coefficients: self.coefficients(block) }
    }

    /// One ciphertext for each term that the block has in one entry of the gain.
    pub fn terms(&self, block: &Block, entry: usize, parts: &Parts) -> Ciphertexts {
        let first = entry * block.permutations.len();
        let positions: Vec<_> = block.permutation_of.iter().map(|permutation| first + permutation).collect();
        parts.coefficients.select(&positions).mult(&parts.pairs, self.field)
    }

    fn coefficients(&self, block: &Block) -> Ciphertexts {
        let constants = &self.constants;
        let permutations = &self.expansion.permutations[block.permutations.clone()];
        let factor = |position: &dyn Fn(Minor, &Permutation) -> usize| {
            let of_entry = |entry| permutations.iter().map(move |sigma| position(block.minor(entry), sigma));
            constants.values.select(&(0..self.expansion.order).flat_map(of_entry).collect::<Vec<_>>())
        };
        let parity = || factor(&|_, sigma| constants.sign(0, sigma.is_odd));
        let cofactor = |negated: bool| factor(&|minor, _| constants.sign(1, minor.is_odd() ^ negated));
        let signs = match self.circuit {
            Circuit::Lean => vec![],
            Circuit::Published => vec![parity(), cofactor(true)],
            Circuit::Theorem => vec![parity(), cofactor(false), factor(&|_, _| constants.sign(2, true))],
        };
        let entries = self.expansion.rows().map(|xi| factor(&|minor, sigma| self.expansion.position(minor, sigma, xi)));
        let first = factor(&|_, _| constants.inverse_determinant);
        entries.chain(signs).fold(first, |product, next| product.mult(&next, self.field))
    }
}
