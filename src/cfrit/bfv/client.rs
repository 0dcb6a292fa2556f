//! The client: it owns the data and the secret keys.

use std::ops::Range;

use num_bigint::BigInt;
use num_integer::Integer;
use zeroize::Zeroizing;

use super::Packing;
use crate::cfrit::DataScale;
use crate::control::Problem;
use crate::crypto::bfv::{Ciphertext, DEGREE, PlainModulus, SecretKey};
use crate::crypto::{Gamma, Quantizer};
use crate::error::Result;

/// The columns of [Ŵ Ê] at one γ. They are quantized on demand, so this is small whatever N is.
pub struct Data<'a> {
    pub(super) packing: Packing,
    pub(super) columns: Vec<&'a [f64]>,
    quantizer: Quantizer<'a>,
    shift: i64,
}

impl<'a> Data<'a> {
    pub fn new(problem: &'a Problem, scale: DataScale, gamma: &'a Gamma) -> Self {
        Self {
            packing: Packing { order: problem.order(), length: problem.size().rows },
            columns: problem.w().iter().map(Vec::as_slice).chain([problem.e()]).collect(),
            quantizer: Quantizer::keeping_zero(gamma),
            shift: scale.exponent().into(),
        }
    }

    pub fn quantized(&self, value: f64) -> BigInt {
        self.quantizer.double(value, self.shift)
    }

    /// The same, where it fits a machine word.
    pub(super) fn small(&self, value: f64) -> Option<i64> {
        self.quantizer.small(value, self.shift)
    }

    fn residue(&self, value: f64, prime: u64) -> u64 {
        let large = || self.quantized(value).mod_floor(&prime.into()).iter_u64_digits().next().unwrap_or(0);
        self.small(value).map_or_else(large, |z| z.rem_euclid(prime as i64) as u64)
    }
}

/// The left and the right polynomial of a block of rows, encrypted.
pub(super) fn encrypt_block(data: &Data, rows: Range<usize>, key: &SecretKey) -> Result<[Ciphertext; 2]> {
    let (packing, [mut left, mut right]) = (data.packing, [0, 1].map(|_| Zeroizing::new(vec![0; DEGREE])));
    for (column, values) in data.columns.iter().enumerate() {
        for (row, &value) in values[rows.clone()].iter().enumerate() {
            let residue = data.residue(value, key.prime());
            left[packing.left_degree(column, row)] = residue;
            if column < packing.order {
                right[packing.right_degree(column, row)] = residue;
            }
        }
    }
    Ok([key.encrypt(&left)?, key.encrypt(&right)?])
}

/// The residues of the sums in one channel.
pub(super) fn decrypt_sums(packing: Packing, total: &Ciphertext, key: &SecretKey) -> Result<Vec<u64>> {
    let coefficients = key.decrypt(total)?;
    Ok(packing.sums().map(|(a, b)| coefficients[packing.left_degree(a, 0) + packing.right_degree(b, 0)]).collect())
}

/// The sums, from their residues in every channel.
pub(super) fn decode(modulus: &PlainModulus, channels: &[Vec<u64>]) -> Vec<BigInt> {
    (0..channels[0].len()).map(|at| modulus.join(channels.iter().map(|residues| residues[at]))).collect()
}
