//! The client: it owns the data and the secret keys.

use num_bigint::BigInt;
use num_integer::Integer;
use zeroize::Zeroizing;

use super::layout::{Layout, Pair};
use super::sums::{Sum, sums};
use crate::cfrit::DataScale;
use crate::control::Problem;
use crate::crypto::bfv::{Ciphertext, DEGREE, PlainModulus, SecretKey};
use crate::crypto::{Gamma, Quantizer};
use crate::error::Result;

/// The columns of [Ŵ Ê] at one γ. They are quantized on demand, so this is small whatever N is.
pub struct Data<'a> {
    pub(super) columns: Vec<&'a [f64]>,
    quantizer: Quantizer<'a>,
    shift: i64,
}

impl<'a> Data<'a> {
    pub fn new(problem: &'a Problem, scale: DataScale, gamma: &'a Gamma) -> Self {
        Self {
            columns: problem.w().iter().map(Vec::as_slice).chain([problem.e()]).collect(),
            quantizer: Quantizer::keeping_zero(gamma),
            shift: scale.exponent().into(),
        }
    }

    pub(super) fn order(&self) -> usize {
        self.columns.len() - 1
    }

    pub fn quantized(&self, value: f64) -> BigInt {
        self.quantizer.double(value, self.shift)
    }

    /// The same, where it fits a machine word.
    pub(super) fn small(&self, value: f64) -> Option<i64> {
        self.quantizer.small(value, self.shift)
    }

    fn residue(&self, value: f64, prime: u64) -> u64 {
        match self.small(value) {
            // Most values are within the prime, and need no division.
            Some(z) if z.unsigned_abs() < prime => (z + (z >> 63 & prime as i64)) as u64,
            Some(z) => z.rem_euclid(prime as i64) as u64,
            None => self.quantized(value).mod_floor(&prime.into()).iter_u64_digits().next().unwrap_or(0),
        }
    }
}

/// The polynomials of a block of rows, encrypted.
pub(super) fn encrypt_block(data: &Data, layout: Layout, block: usize, key: &SecretKey) -> Result<Vec<Ciphertext>> {
    let prime = key.channel().prime();
    let mut polynomials: Vec<_> = (0..layout.polynomials()).map(|_| Zeroizing::new(vec![0; DEGREE])).collect();
    let (lefts, rights) = polynomials.split_at_mut(layout.lefts());
    for (column, values) in data.columns.iter().enumerate() {
        let left = &mut lefts[column / layout.left_columns][layout.left_degrees(column)];
        for (coefficient, &value) in left.iter_mut().zip(&values[layout.rows_of(block)]) {
            *coefficient = data.residue(value, prime);
        }
        if column < data.order() {
            let right = &mut rights[column / layout.right_columns][layout.right_degrees(column)];
            right.copy_from_slice(left);
            right.reverse();
        }
    }
    polynomials.iter().map(|polynomial| key.encrypt(polynomial)).collect()
}

/// The sums modulo one channel's prime, as far as they have been decrypted.
pub(super) struct Residues {
    values: Vec<u64>,
    prime: u64,
}

impl Residues {
    pub fn zero(order: usize, prime: u64) -> Self {
        Self { values: vec![0; sums(order).count()], prime }
    }

    /// What one pair of polynomials adds to the sums, over one run.
    pub fn of_total(layout: Layout, pair: Pair, total: &Ciphertext, key: &SecretKey) -> Result<Self> {
        let order = layout.size.order;
        let held: Vec<(usize, Sum)> = sums(order).enumerate().filter(|&(_, sum)| layout.pair_of(sum) == pair).collect();
        let values = key.decrypt_products(total, held.iter().map(|&(_, sum)| layout.degree_of(sum)))?;
        let mut residues = Self::zero(order, key.channel().prime());
        for (&(at, _), value) in held.iter().zip(values) {
            residues.values[at] = value;
        }
        Ok(residues)
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.values.iter_mut().zip(other.values).for_each(|(sum, value)| *sum = (*sum + value) % self.prime);
        self
    }
}

/// The sums, from their residues in every channel.
pub(super) fn decode(modulus: &PlainModulus, channels: &[Residues]) -> Vec<BigInt> {
    (0..channels[0].values.len()).map(|at| modulus.join(channels.iter().map(|residues| residues.values[at]))).collect()
}
