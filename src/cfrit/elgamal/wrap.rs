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

/// A sum of decoded terms, and how many of them overflow.
#[derive(Clone, Default)]
struct Total {
    sum: BigInt,
    overflowed_terms: u64,
}

/// The sums for each entry of the gain, and the number of terms that overflow.
pub(super) fn sums(factors: &Factors, group: Group, progress: &dyn Progress) -> Result<(Vec<BigInt>, u64)> {
    let problem = factors.problem;
    let order = problem.order();
    let q = group.order(progress);
    let p = group.modulus();
    // Always this backend, whichever one the encrypted run has.
    let field = group.field(Backend::Portable)?;
    let expansion = Expansion::new(order);

    // A term is needed twice: exactly, to tell whether it overflows, and as the group computes it if it does.
    let gram_residues: Vec<_> = factors.gram.iter().map(|entry| reduce(entry, q)).collect();
    let sign_residue = reduce(&factors.gamma.clone().into(), q);
    let common = factors.common();
    let common_residue = reduce(&factors.inverse_determinant, q) * sign_residue.pow(factors.circuit.encrypted_signs());

    let add_terms = |total: &mut Total, minor: Minor, pairs: &Pairs| {
        for permutation in &expansion.permutations {
            let positions = || expansion.rows().map(|xi| expansion.position(minor, permutation, xi));
            let exact = positions().fold(common.clone(), |product, at| product * &factors.gram[at]);
            let exact = if minor.negates(permutation) { -exact } else { exact };
            let residue = || positions().fold(common_residue.clone(), |product, at| product * &gram_residues[at]) % &p;
            let part = pairs.times(&exact, residue, q, &field);
            total.sum += part.sum;
            total.overflowed_terms += part.overflowed_terms;
        }
    };

    let mut totals = vec![Total::default(); order];
    for rows in row_blocks(problem.e().len(), ROWS) {
        for (column, w) in problem.w().iter().enumerate() {
            let quantized = rows.clone().map(|row| (factors.datum(problem.e()[row]), factors.datum(w[row])));
            let pairs = Pairs::new(quantized, q, &p, &field);
            totals
                .par_iter_mut()
                .enumerate()
                .for_each(|(entry, total)| add_terms(total, Minor { entry, column }, &pairs));
        }
    }
    let overflowed_terms = totals.iter().map(|total| total.overflowed_terms).sum();
    Ok((totals.into_iter().map(|total| total.sum).collect(), overflowed_terms))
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
        products.sort_unstable_by(|(a, _), (b, _)| a.magnitude().cmp(b.magnitude()));
        let (values, residues): (Vec<_>, Vec<_>) = products.into_iter().unzip();
        let mut partial_sums = vec![BigInt::ZERO];
        for (k, value) in values.iter().enumerate() {
            partial_sums.push(&partial_sums[k] + value);
        }
        Self { values, partial_sums, residues: field.batch(&residues) }
    }

    /// The total of the terms pair × coefficient. `residue` gives the coefficient as the group has it.
    fn times(&self, coefficient: &BigInt, residue: impl Fn() -> BigUint, q: &BigUint, field: &Field) -> Total {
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
        Total { sum, overflowed_terms: tail.len() as u64 }
    }
}
