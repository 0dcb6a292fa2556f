//! The client: it owns the data and the secret key.

use std::ops::Range;

use num_bigint::BigInt;

use super::terms::{Block, Expansion};
use super::{Circuit, Factors};
use crate::crypto::elgamal::{Ciphertexts, Plaintexts, PublicKey, SecretKey};
use crate::modular::Field;

/// The client before the server's turn.
pub(super) struct Encryptor<'a> {
    pub factors: &'a Factors<'a>,
    pub public: &'a PublicKey,
}

/// The client after the server's turn, when it needs no data.
pub(super) struct Decryptor<'a> {
    pub circuit: Circuit,
    pub expansion: &'a Expansion,
    pub field: &'a Field,
    pub secret: SecretKey,
}

impl Encryptor<'_> {
    /// Encrypts the factors that do not depend on the row.
    pub fn encrypt_constants(&self) -> Ciphertexts {
        let Factors { gram, inverse_determinant, gamma, circuit, .. } = self.factors;
        let one = BigInt::from((*gamma).clone());
        let signs = (0..circuit.encrypted_signs()).flat_map(|_| [one.clone(), -&one]);
        let values: Vec<_> = gram.iter().chain([inverse_determinant]).cloned().chain(signs).collect();
        self.public.encrypt(&values)
    }

    /// Encrypts some rows of E, or of one column of W.
    pub fn encrypt_rows(&self, column: &[f64], rows: Range<usize>) -> Ciphertexts {
        self.public.encrypt(&column[rows].iter().map(|&value| self.factors.datum(value)).collect::<Vec<_>>())
    }
}

impl Decryptor<'_> {
    /// Decrypts every term, from the secret key and that term's ciphertext alone.
    pub fn decrypt(&self, terms: Ciphertexts) -> Plaintexts {
        self.secret.decrypt(terms, self.field)
    }

    /// Decodes every term and adds them. In the lean circuit the public signs are applied here.
    pub fn sum(&self, block: &Block, entry: usize, terms: Plaintexts) -> BigInt {
        let permutations = &self.expansion.permutations[block.permutations.clone()];
        let lean = self.circuit == Circuit::Lean;
        let minor = block.minor(entry);
        let negated = block.permutation_of.iter().map(|&permutation| lean && minor.negates(&permutations[permutation]));
        terms.decode_and_sum(negated, self.field)
    }
}
