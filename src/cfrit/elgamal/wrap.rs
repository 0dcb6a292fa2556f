//! The plain engine where terms overflow: those wrap around p, and are worked out one by one.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Signed;
use rayon::prelude::*;

use super::Factors;
use super::terms::{Expansion, Minor};
use crate::cfrit::row_blocks;
use crate::crypto::elgamal::reduce;
use crate::crypto::{Group, Progress};
use crate::error::Result;
use crate::modular::{Backend, Batch, Field};

/// Rows that are held at a time.
const ROWS: usize = 2048;

/// The sums for each entry of the gain, and the number of terms that overflow.
pub(super) fn sums(factors: &Factors, group: Group, progress: &dyn Progress) -> Result<(Vec<BigInt>, u64)> {
    let (order, q) = (factors.problem.order(), group.order(progress));
    // Always this backend, whichever one the encrypted run has.
    let (p, field) = (group.modulus(), group.field(Backend::Portable)?);
    let expansion = Expansion::new(order);
    let gram: Vec<_> = factors.gram.iter().map(|entry| reduce(entry, q)).collect();
    let sign = reduce(&factors.gamma.clone().into(), q);
    let common =
        (factors.common(), reduce(&factors.inverse_determinant, q) * sign.pow(factors.circuit.encrypted_signs()));

    let mut totals = vec![(BigInt::ZERO, 0); order];
    for (rows, column) in row_blocks(factors.problem.e().len(), ROWS)
        .flat_map(|rows| (0..order).map(move |column| (rows.clone(), column)))
    {
        let (e, w) = (&factors.problem.e()[rows.clone()], &factors.problem.w()[column][rows]);
        let pairs = Pairs::new(e.iter().zip(w).map(|(&e, &w)| (factors.datum(e), factors.datum(w))), q, &p, &field);
        totals.par_iter_mut().enumerate().for_each(|(entry, (sum, overflowed))| {
            let minor = Minor { entry, column };
            for permutation in &expansion.permutations {
                let positions = || expansion.rows().map(|xi| expansion.position(minor, permutation, xi));
                let exact = positions().fold(common.0.clone(), |product, at| product * &factors.gram[at]);
                let exact = if minor.negates(permutation) { -exact } else { exact };
                let residue = || positions().fold(common.1.clone(), |product, at| product * &gram[at]) % &p;
                let (part, count) = pairs.times(&exact, residue, q, &field);
                *sum += part;
                *overflowed += count;
            }
        });
    }
    let (sums, counts): (_, Vec<u64>) = totals.into_iter().unzip();
    Ok((sums, counts.iter().sum()))
}

/// The products Eᵢ·Wᵢₗ of some rows, in order of size, so that those that overflow are a tail.
struct Pairs {
    values: Vec<BigInt>,
    /// The sum of the first k values, for k from 0.
    partial_sums: Vec<BigInt>,
    /// The same products, from factors reduced mod q, taken mod p.
    residues: Batch,
}

impl Pairs {
    fn new(factors: impl Iterator<Item = (BigInt, BigInt)>, q: &BigUint, p: &BigUint, field: &Field) -> Self {
        let mut products: Vec<_> = factors.map(|(e, w)| (&e * &w, reduce(&e, q) * reduce(&w, q) % p)).collect();
        products.sort_unstable_by(|a, b| a.0.magnitude().cmp(b.0.magnitude()));
        let (values, residues): (Vec<_>, Vec<_>) = products.into_iter().unzip();
        let mut partial_sums = vec![BigInt::ZERO];
        for (k, value) in values.iter().enumerate() {
            partial_sums.push(&partial_sums[k] + value);
        }
        Self { values, partial_sums, residues: field.batch(&residues) }
    }

    /// The sum of the decoded terms pair × coefficient, and how many of them overflow.
    fn times(&self, coefficient: &BigInt, residue: impl Fn() -> BigUint, q: &BigUint, field: &Field) -> (BigInt, u64) {
        let threshold = q.div_ceil(coefficient.magnitude());
        let fitting = self.values.partition_point(|value| *value.magnitude() < threshold);
        let mut sum = &self.partial_sums[fitting] * coefficient;
        let tail: Vec<_> = (fitting..self.values.len()).collect();
        if !tail.is_empty() {
            let mut terms = self.residues.select(&tail);
            field.mul(&mut terms, &field.batch(&[residue()]).select(&vec![0; tail.len()]));
            let negative = self.values[fitting..].iter().map(|value| value.is_negative() != coefficient.is_negative());
            sum += field.magnitudes(terms).signed_sum(negative);
        }
        (sum, tail.len() as u64)
    }
}
