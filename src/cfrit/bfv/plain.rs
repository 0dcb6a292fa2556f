//! The plain engine: the sums that the encrypted run must give, and the gain that any sums stand for.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::{Data, Packing};
use crate::cfrit::{Gain, Prediction, row_blocks};
use crate::crypto::Kappa;
use crate::crypto::bfv::PlainModulus;
use crate::exact::{Dyadic, Minors};

/// Rows that are quantized at a time.
const ROWS: usize = 4096;

/// The sums with no modulus, in machine words wherever they suffice.
pub fn exact_sums(data: &Data) -> Vec<BigInt> {
    let of_rows = |rows: std::ops::Range<usize>| -> Vec<BigInt> {
        let columns = || data.columns.iter().map(|column| &column[rows.clone()]);
        let words: Option<Vec<Vec<_>>> =
            columns().map(|column| column.iter().map(|&value| data.small(value)).collect()).collect();
        let in_words = words.and_then(|words| {
            let inner = |a: &[i64], b: &[i64]| {
                a.iter().zip(b).try_fold(0i128, |sum, (&a, &b)| sum.checked_add(i128::from(a) * i128::from(b)))
            };
            data.packing.sums().map(|(a, b)| inner(&words[a], &words[b]).map(BigInt::from)).collect()
        });
        in_words.unwrap_or_else(|| {
            let whole: Vec<Vec<_>> =
                columns().map(|column| column.iter().map(|&value| data.quantized(value)).collect()).collect();
            data.packing.sums().map(|(a, b)| whole[a].iter().zip(&whole[b]).map(|(a, b)| a * b).sum()).collect()
        })
    };
    let parts = row_blocks(data.columns[0].len(), ROWS).collect::<Vec<_>>().into_par_iter().map(of_rows);
    parts.reduce_with(|a, b| a.into_iter().zip(b).map(|(a, b)| a + b).collect()).unwrap_or_default()
}

/// The largest 2|s|, which T must exceed.
pub fn largest_sum(sums: &[BigInt]) -> BigUint {
    sums.iter().map(|sum| sum.magnitude() * 2u8).max().unwrap_or_default()
}

pub fn predict(data: &Data, kappa: Kappa) -> Prediction {
    let (exact, modulus) = (exact_sums(data), PlainModulus::new(kappa));
    let sums: Vec<_> = exact.iter().map(|sum| modulus.centred(sum)).collect();
    let overflowed_terms = sums.iter().zip(&exact).filter(|(decoded, exact)| decoded != exact).count() as u64;
    Prediction { sums, overflowed_terms, term_bits: largest_sum(&exact).bits() }
}

/// F_E = −ŜᵀΨ̂⁻¹ by Cramer's rule, unless Ψ̂ is singular.
pub fn solve(packing: Packing, sums: &[BigInt]) -> Option<Gain> {
    let order = packing.order;
    let (mut gram, mut correlation) = (vec![Dyadic::default(); order * order], Vec::new());
    for ((a, b), sum) in packing.sums().zip(sums.iter().cloned().map(Dyadic::whole)) {
        if a == order {
            correlation.push(sum);
        } else {
            (gram[a * order + b], gram[b * order + a]) = (sum.clone(), sum);
        }
    }
    let determinant =
        Some(Minors::new(order, gram.clone()).determinant().floor()).filter(|determinant| !determinant.is_zero())?;
    let numerator =
        |entry| -Minors::with_column(&gram, entry, &correlation).determinant().floor() * determinant.signum();
    Some(Gain { numerators: (0..order).map(numerator).collect(), denominator: determinant.magnitude().clone() })
}
