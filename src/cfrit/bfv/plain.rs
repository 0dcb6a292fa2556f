//! The plain engine: the sums that the encrypted run must give, and the gain that any sums stand for.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use rayon::prelude::*;

use super::client::Data;
use super::sums::{Sum, sums};
use crate::cfrit::{Gain, Prediction, row_blocks};
use crate::crypto::Kappa;
use crate::crypto::bfv::PlainModulus;
use crate::exact::solve_whole;

/// Rows that are quantized at a time.
const ROWS: usize = 4096;

/// The sums with no modulus, in machine words wherever they suffice.
pub fn exact_sums(data: &Data) -> Vec<BigInt> {
    let blocks: Vec<_> = row_blocks(data.columns[0].len(), ROWS).collect();
    let parts =
        blocks.into_par_iter().map(|rows| sums_in_words(data, &rows).unwrap_or_else(|| sums_of_any_size(data, &rows)));
    parts.reduce_with(|a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect()).unwrap_or_default()
}

fn sums_in_words(data: &Data, rows: &Range<usize>) -> Option<Vec<BigInt>> {
    let mut columns = Vec::new();
    for column in &data.columns {
        let mut words = Vec::with_capacity(rows.len());
        for &value in &column[rows.clone()] {
            words.push(data.small(value)?);
        }
        columns.push(words);
    }
    let inner = |Sum { left, right }| {
        let mut products = columns[left].iter().zip(&columns[right]).map(|(&a, &b)| i128::from(a) * i128::from(b));
        products.try_fold(0, i128::checked_add).map(BigInt::from)
    };
    sums(data.order()).map(inner).collect()
}

fn sums_of_any_size(data: &Data, rows: &Range<usize>) -> Vec<BigInt> {
    let quantized = |column: &&[f64]| column[rows.clone()].iter().map(|&value| data.quantized(value)).collect();
    let columns: Vec<Vec<_>> = data.columns.iter().map(quantized).collect();
    sums(data.order())
        .map(|Sum { left, right }| columns[left].iter().zip(&columns[right]).map(|(a, b)| a * b).sum())
        .collect()
}

/// The largest 2|s|, which T must exceed.
pub fn largest_sum(sums: &[BigInt]) -> BigUint {
    sums.iter().map(|sum| sum.magnitude() * 2u8).max().unwrap_or_default()
}

pub fn predict(exact: &[BigInt], kappa: Kappa) -> Prediction {
    let modulus = PlainModulus::new(kappa);
    let sums: Vec<_> = exact.iter().map(|sum| modulus.centred(sum)).collect();
    let overflowed_terms = sums.iter().zip(exact).filter(|(decoded, exact)| decoded != exact).count() as u64;
    Prediction { sums, overflowed_terms, term_bits: largest_sum(exact).bits() }
}

/// F_E = −ŜᵀΨ̂⁻¹, unless Ψ̂ is singular.
pub fn solve(order: usize, values: &[BigInt]) -> Option<Gain> {
    let mut rows = vec![vec![BigInt::default(); order + 1]; order];
    for (Sum { left, right }, value) in sums(order).zip(values) {
        rows[right][left] = value.clone();
        if left < order {
            rows[left][right] = value.clone();
        }
    }
    let (solution, determinant) = solve_whole(rows)?;
    let numerators = solution.into_iter().map(|entry| -entry * determinant.signum()).collect();
    Some(Gain { numerators, denominator: determinant.magnitude().clone() })
}
